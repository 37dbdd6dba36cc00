package rung.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Other tests take this peer's word for what crossed the wire. */
class ScriptedPeerTest {
    static Stream<Supplier<ScriptedPeer>> transports() {
        return Stream.of(
                ScriptedPeer::udp, ScriptedPeer::tcp, () -> ScriptedPeer.udp(Loopback.V6, Loopback.freePort()));
    }

    @ParameterizedTest
    @MethodSource("transports")
    void twoPeersRecordTheSameBytesOfACall(Supplier<ScriptedPeer> transport) {
        try (ScriptedPeer caller = transport.get();
                ScriptedPeer callee = transport.get()) {
            PeerMessage sent = caller.request("INVITE", callee.uri("zoë")).sdp().send();
            caller.resend(sent);
            PeerMessage invite = callee.awaitRequest("INVITE");
            callee.awaitRetransmission(invite);
            callee.respond(invite, 200);
            PeerMessage ok = caller.awaitFinal(sent);
            caller.ack(ok).send();
            assertThat(callee.awaitRequest("ACK").toTag()).isNotNull().isEqualTo(ok.toTag());
            callee.dialog(invite).bye();
            PeerMessage bye = caller.awaitRequest("BYE");
            caller.respond(bye, 200);
            callee.awaitResponse(200, "BYE");

            assertThat(List.of(bye.fromTag(), bye.toTag())).containsExactly(ok.toTag(), sent.fromTag());
            assertThat(caller.record().stream().map(PeerMessage::text))
                    .hasSize(6)
                    .containsExactlyElementsOf(
                            callee.record().stream().map(PeerMessage::text).toList());
        }
    }

    @Test
    void verifiesTheDigestOfRfc2617() {
        try (ScriptedPeer peer = ScriptedPeer.udp()) {
            PeerMessage request = peer.request("GET", "/dir/index.html")
                    .header(
                            "Authorization",
                            "Digest username=\"Mufasa\", realm=\"testrealm@host.com\", uri=\"/dir/index.html\", "
                                    + "nonce=\"dcd98b7102dd2f0e8b11d0f600bfb0c093\", qop=auth, nc=00000001, "
                                    + "cnonce=\"0a4f113b\", response=\"6629fae49393a05397450978507c4ef1\"")
                    .to(peer.port())
                    .send();
            assertThat(PeerDigest.verify(request, "Circle Of Life")).isTrue();
            assertThat(PeerDigest.verify(request, "Circle of Life")).isFalse();
        }
    }

    @Test
    void sendsToLoopbackOnly() {
        assertThatIllegalArgumentException().isThrownBy(() -> Loopback.address("rung.test", 5060));
    }
}
