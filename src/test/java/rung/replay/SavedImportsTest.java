package rung.replay;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import rung.source.Wiretap;
import rung.testing.PeerMessage;
import rung.testing.Reply;
import rung.testing.ScriptedPeer;

/** Somebody else's call is saved as one of the user's phone's, to that phone's server. */
class SavedImportsTest {
    private static final String OFFER = Wiretap.sdp(
            Wiretap.CALLER,
            "RTP/SAVP 18 8 0 101",
            "a=rtpmap:101 telephone-event/8000",
            "a=crypto:1 AES_CM_128_HMAC_SHA1_80 inline:hush0123456789012345678901234567890123456");

    @AutoClose
    private final ScriptedPeer server = ScriptedPeer.udp();

    @AutoClose
    private final RoundTrip trip = new RoundTrip();

    private final String desk = trip.phone("server", server.hostPort());
    private final Wiretap tap = new Wiretap();
    private final Wiretap.Dialog call = tap.dialog("a", Wiretap.CALLER, Wiretap.PBX);

    private Reply saved(String query) {
        String source = trip.rung.post("/api/imports", tap.pcap()).ok().text("id");
        Reply scenario = trip.rung.get("/api/flows/latest/scenario.yml?source=" + source + query);
        trip.rung.delete("/api/imports/" + source).ok();
        return scenario;
    }

    /** The INVITE that the scenario sends, once the refusal has made it pass. */
    private PeerMessage refusing(String scenario, int status) {
        CompletableFuture<Reply> report = trip.run(scenario);
        PeerMessage invite = server.awaitRequest("INVITE");
        server.respond(invite, status);
        report.join().ok();
        return invite;
    }

    @Test
    void sendsTheSameNumberHeadersAndCodecs() {
        call.between("+4930123", "*21%23")
                .with("P-Asserted-Identity: \"Zoë #1\" <sip:+4930123@example.com>")
                .with("Diversion: <sip:007@example.com>;reason=unconditional")
                .with("Route: <sip:192.0.2.7;lr>")
                .with("Alert-Info: <http://192.0.2.7/ring.wav>")
                .with("X-Via: <sip:a@example.com;maddr=192.0.2.7>")
                .with("Proxy-Authorization: Digest username=\"a\", response=\"hush1\"")
                .with("X-Auth: hush2")
                .refused(0, OFFER, "486 Busy Here");

        String scenario = saved("&caller=" + desk).ok().body();

        assertThat(scenario)
                .contains("also offered G729", "expect: 486", "X-Auth is left out")
                .doesNotContain("192.0.2.", "hush");
        PeerMessage invite = refusing(scenario, 486);
        assertThat(invite.requestUri()).isEqualTo("sip:*21%23@127.0.0.1");
        assertThat(invite.uri("From")).isEqualTo("sip:+4930123@127.0.0.1");
        assertThat(new String(invite.bytes(), UTF_8))
                .contains(
                        "P-Asserted-Identity: \"Zoë #1\" <sip:+4930123@example.com>\r\nDiversion: <sip:007@example.com>;");
        assertThat(invite.sdpLine("m=audio")).contains("RTP/SAVP 8 0 101");
    }

    @Test
    void offersCodecsThatRungLacksWithNoAddress() {
        call.between(desk, "100")
                .refused(0, Wiretap.sdp(Wiretap.CALLER, "RTP/AVP 18 96", "a=rtpmap:96 AMR-WB/16000"), "488 No");

        String scenario = saved("").ok().body();

        assertThat(scenario).contains("# Rung chose the phone " + desk).doesNotContain("192.0.2.");
        assertThat(refusing(scenario, 488).body())
                .contains("c=IN IP4 0.0.0.0", "RTP/AVP 18 96\r\na=rtpmap:96 AMR-WB/16000\r\n");
    }

    @Test
    void offersTheOriginalsWidebandCodecs() {
        call.between(desk, "100")
                .refused(0, Wiretap.sdp(Wiretap.CALLER, "RTP/AVP 96 18 9", "a=rtpmap:96 opus/48000/2"), "488 No");

        assertThat(refusing(saved("").ok().body(), 488).sdpLine("m=audio")).endsWith("RTP/AVP 111 9 110 101");
    }

    @ParameterizedTest
    @ValueSource(strings = {"192.0.2.7", "200-1", "a;maddr=b"})
    void aUserThatLooksLikeSomethingElseStaysAUser(String user) {
        call.between("a", user).refused(0, OFFER, "404 Not Found");

        assertThat(refusing(saved("&phone=" + desk).ok().body(), 404).requestUri())
                .isEqualTo("sip:" + user + "@127.0.0.1");
    }

    @Test
    void refusesAUserThatHidesAHost() {
        call.between("a", "bob%40192.0.2.7").refused(0, OFFER, "404 Not Found");

        assertThat(saved("&caller=" + desk).expect(409).detail()).contains("Request-URI");
    }

    @Test
    void expectsTheSoundThatTheCaptureShows() {
        call.between("a", "echo")
                .answered(0, Wiretap.sdp(Wiretap.at(Wiretap.CALLER, 4000)), Wiretap.sdp(Wiretap.at(Wiretap.PBX, 4000)));
        tap.stream(Wiretap.at(Wiretap.PBX, 4000), Wiretap.at(Wiretap.CALLER, 4000))
                .send(100, 50);

        assertThat(trip.passes(saved("&caller=" + trip.phone()).ok().body()))
                .contains("to: echo", "heardAfterAnswer: true");
    }
}
