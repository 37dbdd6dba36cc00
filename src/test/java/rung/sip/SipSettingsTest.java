package rung.sip;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import rung.testing.PeerLink;
import rung.testing.PeerMessage;
import rung.testing.ScriptedPeer;
import rung.testing.TestRung;

/** Rung with an advertised address and small limits. */
class SipSettingsTest extends PeerTest {
    private static TestRung configured;

    SipSettingsTest() {
        super(configured);
    }

    @BeforeAll
    static void start() {
        configured = TestRung.start(
                "rung.sip.advertised-address=203.0.113.9:5999",
                "rung.limits.sip-message=2KB",
                "rung.limits.tcp-connections=2");
    }

    @AfterAll
    static void stop() {
        configured.close();
    }

    @Test
    void advertisedAddressGoesIntoViaContactAndSdpWhateverTheServerSees() {
        ScriptedPeer server = server(ScriptedPeer.udp());
        server.onRequest(request -> server.response(request, 200)
                .edit(text -> text.replace(";rport", ";rport=1;received=203.0.113.1"))
                .send());
        assertThat(run("register").ok().text("registration.contact")).endsWith("@203.0.113.9:5999");
        agreeable(server);
        rung.post("/api/calls/" + run("invite", "to", "bob").ok().text("id") + "/hold")
                .ok();

        assertThat(List.of(server.awaitRequest("INVITE"), server.awaitRequest("INVITE")))
                .allSatisfy(invite -> {
                    assertThat(invite.header("Via")).startsWith("SIP/2.0/UDP 203.0.113.9:5999;");
                    assertThat(invite.uri("Contact")).endsWith("@203.0.113.9:5999");
                    assertThat(invite.sdpLine("c=")).isEqualTo("IN IP4 203.0.113.9");
                });
    }

    @Test
    void labIsStillReachedOnLoopback() {
        assertThat(rung.post("/api/phones/alice/register").ok().text("registration.contact"))
                .contains("@127.0.0.1:");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void messageOverTheLimitGets513AndIsTraced(boolean tcp) {
        phone();
        ScriptedPeer peer = peer(tcp ? ScriptedPeer.tcp() : ScriptedPeer.udp());
        assertThat(peer.awaitFinal(message(peer, 1500)).status()).isEqualTo(200);
        PeerMessage large = message(peer, 2048);
        PeerMessage refusal = peer.awaitFinal(large);

        assertThat(refusal.status()).isEqualTo(513);
        assertThat(refusal.header("Warning")).contains("rung.limits.sip-message");
        rung.get("/api/messages?wait=5s&direction=in&callId=" + large.callId()).ok();
        eventually(() -> assertThat(large.link().isOpen()).isEqualTo(!tcp));
    }

    @Test
    void strangersWhoFillTheConnectionLimitDoNotKeepUsFromOurServer() {
        agreeable(server(ScriptedPeer.tcp()));
        PeerLink first = admitted();
        admitted();
        PeerLink third = peer(ScriptedPeer.tcp()).linkTo(rung.sipPort());
        eventually(() -> assertThat(third.isOpen()).isFalse());
        run("register").ok();
        first.drop();
        admitted();
    }

    @Test
    void connectionsThatWeMakeAreLimitedToo() {
        phone();
        for (int i = 0; i < 2; i++) {
            ScriptedPeer callee = agreeable(peer(ScriptedPeer.tcp()));
            eventually(() -> options(callee.uri("bob")).ok());
        }
        assertThat(options(peer(ScriptedPeer.tcp()).uri("bob")).expect(502).detail())
                .contains("rung.limits.tcp-connections");
    }

    /** Tries again while a connection that has just closed still counts. */
    private PeerLink admitted() {
        ScriptedPeer peer = peer(ScriptedPeer.tcp()).patience(Duration.ofMillis(500));
        AtomicReference<PeerLink> link = new AtomicReference<>();
        await().pollDelay(Duration.ZERO)
                .ignoreExceptions()
                .untilAsserted(() -> link.set(peer.awaitFinal(message(peer, 1)).link()));
        return link.get();
    }

    private PeerMessage message(ScriptedPeer peer, int length) {
        return peer.request("MESSAGE", uri())
                .body("text/plain", "x".repeat(length))
                .send();
    }
}
