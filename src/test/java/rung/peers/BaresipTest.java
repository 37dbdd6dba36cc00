package rung.peers;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import rung.testing.Baresip;
import rung.testing.Kamailio;
import rung.testing.TestRung;
import rung.testing.Tones;

/** Hold and transfer with baresip, every party registered at Kamailio. */
class BaresipTest {
    private Handset phone;

    @AutoClose
    private Baresip carol;

    @AutoClose
    private Kamailio server;

    @BeforeEach
    void start() {
        server = new Kamailio();
        carol = Baresip.behind(server, "carol");
        phone = Handset.registered(TestRung.shared(), server, "udp");
    }

    /** While the server is still there to answer. */
    @AfterEach
    void unregister() {
        if (phone != null) {
            phone.close();
        }
    }

    @Test
    void rungHoldsAndResumes() {
        Leg call = phone.call("carol");
        call.awaitAudioWith(carol);

        assertThat(call.post("hold").text("localHold")).isEqualTo("true");
        assertThat(lastAnswer(call, "< 200")).containsPattern("a=(recvonly|inactive)");
        assertThat(call.post("resume").text("localHold")).isEqualTo("false");
        assertThat(lastAnswer(call, "< 200")).contains("a=sendrecv");

        awaitMorePackets(call, "Received");
        call.post("bye");
        carol.awaitEvent("CALL_CLOSED");
        call.assertHealthy();
    }

    @Test
    void baresipHoldsAndResumes() {
        carol.command("dial " + phone.name());
        Leg call = phone.answer();
        call.awaitAudioWith(carol);

        carol.command("hold");
        call.awaitField("remoteHold", true);
        Leg.eventually(() -> assertThat(Leg.arrows(call.messages())).endsWith("< ACK", "< INVITE", "> 200", "< ACK"));
        assertThat(lastAnswer(call, "> 200")).contains("a=recvonly");
        carol.command("resume");
        call.awaitField("remoteHold", false);

        awaitMorePackets(call, "Sent");
        carol.command("hangup");
        call.awaitEndedBy("remote");
        call.assertHealthy();
    }

    @Test
    void rungTransfersBaresipBlind() throws Exception {
        try (Baresip dave = Baresip.behind(server, "dave")) {
            Leg call = phone.call("carol");

            call.post("transfer", Map.of("to", "dave"));

            assertThat(dave.awaitEvent("CALL_ESTABLISHED").path("peeruri").asString())
                    .startsWith("sip:carol@");
            call.awaitView("state=ended");
            Leg.eventually(() -> assertThat(Tones.frequency(dave.recording())).isEqualTo(Baresip.TONE_HERTZ));
        }
    }

    @Test
    void aTransferToNobodyFailsWithTheStatusOfTheLastNotify() {
        Leg call = phone.call("carol");

        var refusal = phone.rung().post("/api/calls/" + call.id() + "/transfer", Map.of("to", "nobody"));

        assertThat(refusal.expect(502).text("sipStatus")).isEqualTo("404");
        assertThat(call.view().text("state")).isEqualTo("established");
    }

    @Test
    void baresipTransfersRungBlind() throws Exception {
        try (Baresip dave = Baresip.behind(server, "dave")) {
            carol.command("dial " + phone.name());
            Leg first = phone.answer();

            carol.command("transfer sip:dave@" + server.hostPort());

            Leg second = phone.awaitCall("direction=outgoing&state=established");
            second.awaitAudioWith(dave);
            assertThat(carol.awaitEvent("CALL_CLOSED").path("param").asString()).contains("transfer");
            first.awaitView("state=ended");
        }
    }

    /**
     * baresip 1.0 garbles a Refer-To that has Replaces, so it can only be the target. It takes the INVITE as a new call;
     * {@link KamailioTest} has a target that acts on the header.
     */
    @Test
    void rungTransfersACallToBaresipAttended() {
        try (Handset customer = Handset.registered(phone.rung(), server, "udp")) {
            Leg before = customer.dial(phone.name());
            Leg first = phone.answer();
            before.awaitView("state=established");
            first.post("hold");
            Leg consultation = phone.call("carol");

            first.post("transfer", Map.of("call", consultation.id()));

            before.awaitView("state=ended");
            Leg joined = customer.awaitCall("state=established");
            assertThat(joined.awaitView("heard=true").text("to")).startsWith("sip:carol");
            assertThat(carol.output())
                    .contains("Replaces: " + consultation.view().text("callId"));
        }
    }

    private static String lastAnswer(Leg call, String arrow) {
        return call.messages().stream()
                .filter(message -> Leg.arrow(message).equals(arrow))
                .reduce((earlier, later) -> later)
                .orElseThrow()
                .path("body")
                .asString();
    }

    private static void awaitMorePackets(Leg call, String which) {
        long before = call.view().at("audio.packets" + which).asLong();
        Leg.eventually(() ->
                assertThat(call.view().at("audio.packets" + which).asLong()).isGreaterThan(before + 5));
    }
}
