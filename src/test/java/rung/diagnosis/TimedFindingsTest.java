package rung.diagnosis;

import static org.assertj.core.api.Assertions.assertThat;
import static rung.diagnosis.Stage.words;

import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import rung.testing.Loopback;
import rung.testing.PeerDigest;
import rung.testing.PeerMessage;
import rung.testing.Reply;
import rung.testing.ScriptedPeer;
import rung.testing.TestCertificates;
import rung.testing.TestRung;
import tools.jackson.databind.JsonNode;

/** Faults that need a Rung of their own: one whose timers run fast and that trusts the tests' CA. */
class TimedFindingsTest {
    private static TestRung rung;

    private final ScriptedPeer peer = ScriptedPeer.udp();
    private final Stage stage = new Stage(rung, peer);

    @BeforeAll
    static void start() {
        rung = TestRung.start("rung.sip.t1=30ms", "rung.sip.min-session-expires=2s", TestCertificates.trustSetting());
    }

    @AfterAll
    static void stop() {
        rung.close();
    }

    @AfterEach
    void close() {
        stage.close();
    }

    @Test
    void noResponse() {
        JsonNode finding = stage.failure(stage.invite(), 504, "no-response");
        assertThat(words(finding))
                .startsWith("error")
                .contains("INVITE to " + peer.hostPort() + " over UDP", " times and got no response");
        assertThat(stage.pointedAt(finding)).startsWith("INVITE");
    }

    @Test
    void retransmissions() {
        CompletableFuture<Reply> register = stage.register();
        PeerMessage request = peer.awaitRequest("REGISTER");
        for (int i = 0; i < 3; i++) {
            peer.awaitRetransmission(request);
        }
        peer.respond(request, 200);
        register.join().ok();
        assertThat(words(stage.awaitFinding(request, "retransmissions")))
                .startsWith("warning")
                .containsPattern("[3-9] by Rung and 0 by the other side");
    }

    @Test
    void ackMissingFromTheCaller() {
        stage.set("answer", "auto");
        PeerMessage invite = peer.request("INVITE", stage.uri()).sdp().send();
        PeerMessage ok = peer.awaitResponse(200, "INVITE");
        peer.respond(peer.awaitRequest("BYE"), 200);
        rung.get("/api/calls/latest?state=ended&wait=5s").ok();
        JsonNode finding = stage.awaitFinding(invite, "ack-missing");
        assertThat(words(finding)).startsWith("error").contains("so it hung up", ok.header("Contact"));
        assertThat(stage.pointedAt(finding)).contains("200");
    }

    @Test
    void unreachableContactSwallowsOurAckAndOurBye() {
        try (ScriptedPeer hidden = ScriptedPeer.udp()) {
            CompletableFuture<Reply> invite = stage.invite();
            PeerMessage ok = peer.response(peer.awaitRequest("INVITE"), 200)
                    .set("Contact", "<" + hidden.uri("inside") + ">")
                    .sdp()
                    .send();
            Reply call = invite.join().ok();
            hidden.awaitRequest("ACK");
            for (int i = 0; i < 3; i++) {
                peer.resend(ok);
            }
            assertThat(words(stage.awaitFinding(ok, "ack-missing"))).contains("3 times", hidden.hostPort());
            assertThat(words(stage.awaitFinding(ok, "unreachable-contact")))
                    .contains(peer.hostPort(), hidden.uri("inside"), "the ACK");
            stage.failure(stage.act(call, "bye", Map.of("timeout", "200ms")), 504, "unreachable-contact");
        }
    }

    @Test
    void unreachableContactThatRefusesConnections() {
        String contact = "sip:inside@127.0.0.1:" + Loopback.freePort() + ";transport=tcp";
        Reply call = stage.receive(peer.request("INVITE", stage.uri()).set("Contact", "<" + contact + ">"));
        assertThat(words(Stage.pick(stage.act(call, "bye", null).join().expect(502), "unreachable-contact")))
                .contains(contact, "could not be sent");
    }

    @Test
    void sessionExpiredBecauseThePeerNeverRefreshed() {
        Reply call = stage.receive(peer.request("INVITE", stage.uri())
                .header("Supported", "timer")
                .header("Session-Expires", "2;refresher=uac")
                .header("Min-SE", "2"));
        peer.respond(peer.awaitRequest("BYE"), 200);
        JsonNode finding = stage.awaitFinding(call.text("flow"), "session-expired");
        assertThat(words(finding)).contains(stage.phone + " hung up", "Session-Expires was 2 s");
        assertThat(stage.pointedAt(finding)).startsWith("BYE");
    }

    @Test
    void sessionExpiredAtThePeer() {
        stage.establish();
        PeerMessage bye = peer.dialog(peer.received().get(0))
                .request("BYE")
                .header("Reason", "SIP;cause=408;text=\"Session timeout\"")
                .send();
        assertThat(words(stage.awaitFinding(bye, "session-expired"))).contains(peer.hostPort() + " hung up");
    }

    @Test
    void tlsFailedSaysWhichCheck() {
        Map.of(
                        TestCertificates.EXPIRED, "Renew the certificate",
                        TestCertificates.WRONG_NAME, "a name that the certificate lists",
                        TestCertificates.UNTRUSTED, "Add the CA")
                .forEach((identity, advice) -> {
                    try (ScriptedPeer server = ScriptedPeer.tls(identity.context())) {
                        stage.set("server", server.hostPort(), "transport", "tls");
                        assertThat(words(stage.failure(stage.register(), 502, "tls-failed")))
                                .contains(advice, server.hostPort());
                    }
                });
    }

    @Test
    void aRedirectOffTlsIsRefusedWithAFinding() {
        try (ScriptedPeer server = ScriptedPeer.tls(TestCertificates.SERVER.context())) {
            stage.set("server", server.hostPort(), "transport", "tls");
            CompletableFuture<Reply> invite = stage.command("invite", Map.of("to", "far"));
            server.response(server.awaitRequest("INVITE"), 302)
                    .header("Contact", "<" + peer.uri("far") + ";transport=udp>")
                    .send();

            Reply problem = invite.join().expect(502);
            assertThat(words(Stage.pick(problem, "downgrade-refused"))).contains("allowDowngrade");
            assertThat(words(stage.awaitFinding(problem.text("flow"), "downgrade-refused")))
                    .contains("transport=udp");
        }
    }

    /** The server takes the connection that a large request is moved to, and ignores it. */
    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aRequestThatCredentialsPushOntoTcp(boolean answeredOnUdp) {
        try (ScriptedPeer server = ScriptedPeer.udpAndTcp()) {
            stage.set("password", "secret");
            server.onRequest(request -> {
                if (request.header("Proxy-Authorization") == null) {
                    server.response(request, 407)
                            .header("Proxy-Authenticate", PeerDigest.challenge("pbx", "n".repeat(1000), "MD5", "auth"))
                            .send();
                } else if (answeredOnUdp && request.transport().equals("UDP")) {
                    server.respond(request, 200);
                }
            });
            CompletableFuture<Reply> options =
                    stage.command("requests", Map.of("method", "OPTIONS", "to", server.uri("far")));

            if (answeredOnUdp) {
                assertThat(stage.complaints(options.join().ok().text("flow"))).isEmpty();
            } else {
                assertThat(words(stage.failure(options, 504, "no-response")))
                        .containsPattern("At \\d+ bytes")
                        .contains("moved to TCP", "over UDP");
            }
        }
    }
}
