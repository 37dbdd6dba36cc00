package rung.diagnosis;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import rung.testing.PeerMessage;
import rung.testing.Reply;
import rung.testing.ScriptedPeer;
import rung.testing.TestRung;

/** The ordinary turns of a call raise no warning and no error. */
class HealthyFlowsTest {
    private final ScriptedPeer peer = ScriptedPeer.udp();
    private final Stage stage = new Stage(TestRung.shared(), peer);

    @AfterEach
    void nothingWasFoundWrong() {
        try (stage) {
            assertThat(stage.rung.get("/api/flows?phone=" + stage.phone).items())
                    .isNotEmpty()
                    .allSatisfy(
                            flow -> assertThat(stage.complaints(flow.path("id").asString()))
                                    .isEmpty());
        }
    }

    @Test
    void challengesThatAreAnswered() {
        stage.set("password", "secret");
        peer.onRequest(request -> {
            boolean signed = request.text().contains("Authorization:");
            if (!request.method().equals("ACK") && signed) {
                peer.respond(request, 200);
            } else if (!request.method().equals("ACK")) {
                stage.challenge(request, request.method().equals("REGISTER") ? 401 : 407, "MD5");
            }
        });
        stage.register().join().ok();
        stage.act(stage.invite().join().ok(), "bye", null).join().ok();
        stage.command("unregister", null).join().ok();
    }

    @Test
    void aRedirectThatIsFollowed() {
        CompletableFuture<Reply> call = stage.invite();
        PeerMessage first = peer.awaitRequest("INVITE");
        peer.response(first, 302)
                .header("Contact", "<" + peer.uri("mobile") + ">")
                .send();
        peer.respond(peer.awaitRequest("INVITE"), 200);
        stage.hangUp(call.join().ok());
        assertThat(Stage.words(stage.awaitFinding(first, "redirected"))).contains(peer.uri("mobile"));
    }

    @Test
    void aCancelByTheUser() {
        Reply call = stage.command("invite?async=true", Map.of("to", peer.uri("far")))
                .join();
        PeerMessage invite = peer.awaitRequest("INVITE");
        peer.respond(invite, 180);
        CompletableFuture<Reply> cancel = stage.act(call, "cancel", null);
        peer.respond(peer.awaitRequest("CANCEL"), 200);
        peer.respond(invite, 487);
        cancel.join().ok();
    }

    @Test
    void aHoldThatMeetsGlareAndIsRetried() {
        Reply call = stage.receive(peer.request("INVITE", stage.uri()));
        CompletableFuture<Reply> hold = stage.act(call, "hold", null);
        peer.respond(peer.awaitRequest("INVITE"), 491);
        stage.rung
                .get("/api/messages?status=491&wait=5s&flow=" + call.text("flow"))
                .ok();
        assertThat(stage.complaints(call.text("flow"))).isEmpty();
        peer.response(peer.awaitRequest("INVITE"), 200)
                .sdp(peer.sdp("recvonly"))
                .send();
        stage.hangUp(hold.join().ok());
    }

    @Test
    void aCallTooShortForAudio() {
        stage.set("audio", "tone");
        stage.hangUp(stage.establish());
    }

    @Test
    void byesThatCross() {
        CompletableFuture<Reply> bye = stage.act(stage.establish(), "bye", null);
        PeerMessage ours = peer.awaitRequest("BYE");
        peer.awaitFinal(peer.dialog(peer.received().get(0)).bye());
        peer.respond(ours, 481);
        bye.join();
        stage.rung.get("/api/messages?status=481&wait=5s&phone=" + stage.phone).ok();
    }
}
