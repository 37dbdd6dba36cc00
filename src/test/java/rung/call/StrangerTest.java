package rung.call;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.util.Map;
import org.junit.jupiter.api.Test;
import rung.testing.DnsServer;
import rung.testing.Loopback;
import rung.testing.PeerMessage;
import rung.testing.ScriptedPeer;
import rung.testing.TestRung;

/** What a host that is nobody's server can make Rung do. */
class StrangerTest extends CallFixture {
    StrangerTest() {
        super(Hasty.RUNG);
    }

    @Test
    void aRequestForNobodyIsAnsweredOnceAndForgotten() {
        PeerMessage invite = peer.request("INVITE", uri("nobody")).sdp().send();
        PeerMessage refusal = peer.awaitResponse(404, "INVITE");
        PeerMessage reinvite =
                peer.request("INVITE", uri()).toTag("unknown").sdp().send();
        assertThat(peer.awaitFinal(reinvite).status()).isEqualTo(481);
        peer.expectNo("INVITE", A_MOMENT.multipliedBy(2));
        assertThat(peer.received()).hasSize(2);

        peer.resend(invite);
        peer.awaitRetransmission(refusal);
    }

    @Test
    void aPhoneCanTakeCallsFromItsServerAndTrustedHostsOnly() {
        try (ScriptedPeer server = ScriptedPeer.udp()) {
            phone(Map.of("server", server.hostPort(), "serverOnly", true, "answer", 486));
            PeerMessage refusal = peer.awaitFinal(offer().send());
            assertThat(refusal.status()).isEqualTo(403);
            assertThat(refusal.header("Warning")).contains("serverOnly");
            assertThat(rung.get("/api/calls?phone=" + name).items()).isEmpty();
            assertThat(statusFor(server, uri())).isEqualTo(486);

            phone(Map.of(
                    "server", server.hostPort(), "serverOnly", true, "answer", 486, "trustedHosts", peer.hostPort()));
            exchange(offer(), 486);
        }
    }

    @Test
    void itsServerMayBeANameAndMayCallOnAConnectionOfItsOwn() throws IOException {
        InetAddress elsewhere = InetAddress.getByName("127.0.0.7");
        try (DnsServer dns = new DnsServer().a("pbx.test", "127.0.0.1");
                TestRung named = TestRung.start("rung.dns.server=" + dns.hostPort());
                ScriptedPeer server = ScriptedPeer.tcp();
                ScriptedPeer stranger = ScriptedPeer.udp(elsewhere, Loopback.freePort())) {
            named.put("/api/phones/desk", Map.of("address", "sip:desk@pbx.test", "serverOnly", true, "answer", 486))
                    .ok();
            String desk = "sip:desk@127.0.0.1:" + named.sipPort();
            for (int i = 0; i < 2; i++) {
                assertThat(statusFor(server, desk)).isEqualTo(486);
                assertThat(statusFor(stranger, desk)).isEqualTo(403);
            }
        }
    }

    private static int statusFor(ScriptedPeer caller, String uri) {
        PeerMessage response =
                caller.awaitFinal(caller.request("INVITE", uri).sdp().send());
        caller.ack(response).send();
        return response.status();
    }
}
