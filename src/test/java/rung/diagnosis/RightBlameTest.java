package rung.diagnosis;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import rung.testing.PeerDigest;
import rung.testing.PeerMessage;
import rung.testing.Reply;
import rung.testing.ScriptedPeer;
import rung.testing.TestRung;
import rung.wire.FlowId;

/** Signalling in which the obvious culprit is the wrong one. */
class RightBlameTest {
    private final ScriptedPeer peer = ScriptedPeer.udp();
    private final Stage stage = new Stage(TestRung.shared(), peer);

    @AfterEach
    void close() {
        stage.close();
    }

    @ParameterizedTest
    @ValueSource(ints = {407, 302, 422})
    void aCancelThatCrossesAResponseWhichItWouldHaveFollowedUp(int status) {
        stage.set("password", "secret");
        Reply call = stage.command("invite?async=true", Map.of("to", peer.uri("far")))
                .join();
        PeerMessage invite = peer.awaitRequest("INVITE");
        peer.respond(invite, 100);
        CompletableFuture<Reply> cancel = stage.act(call, "cancel", null);
        PeerMessage crossing = peer.awaitRequest("CANCEL");
        peer.response(invite, status)
                .header("Proxy-Authenticate", PeerDigest.challenge("pbx", "n", "MD5", "auth"))
                .header("Contact", "<" + peer.uri("mobile") + ">")
                .header("Min-SE", 1800)
                .send();
        peer.respond(crossing, 481);
        cancel.join().ok();
        stage.rung.get("/api/messages?status=481&wait=5s&phone=" + stage.phone).ok();

        assertThat(stage.rung.get("/api/flows/" + call.text("flow")).at("findings"))
                .isEmpty();
    }

    @Test
    void aForbiddenRegisterMayHaveTheRightPassword() {
        stage.set("password", "secret");
        CompletableFuture<Reply> register = stage.register();
        stage.challenge(peer.awaitRequest("REGISTER"), 401, "MD5");
        peer.respond(peer.awaitRequest("REGISTER"), 403);

        assertThat(register.join().expect(502).at("findings").valueStream().map(Stage::words))
                .isNotEmpty()
                .allSatisfy(words -> assertThat(words).contains("max_contacts").doesNotContain("caller ID", "barred"));
    }

    @Test
    void anOfferWithAKeyMayBeRefusedForTheKey() {
        stage.set("srtp", "optional");
        CompletableFuture<Reply> invite = stage.invite();
        peer.respond(peer.awaitRequest("INVITE"), 488);

        assertThat(invite.join().expect(502).text("findings.0.advice"))
                .containsSubsequence("set srtp to off", "codecs");
    }

    @ParameterizedTest
    @CsvSource({"CSeq, 2 ACK, 'CSeq 2, where the INVITE has 1'", "From, <sip:peer@127.0.0.1>;tag=other, From tag other"
    })
    void anAckWithAMistakeIsNotTheNetworksFault(String header, String value, String mistake) {
        stage.set("answer", "auto");
        PeerMessage invite = peer.request("INVITE", stage.uri()).sdp().send();
        PeerMessage ok = peer.awaitResponse(200, "INVITE");
        peer.ack(ok).set(header, value).send();

        assertThat(Stage.words(stage.awaitFinding(invite, "ack-mismatch")))
                .startsWith("warning")
                .contains(mistake)
                .doesNotContain("NAT");
        peer.ack(ok).send();
    }

    @ParameterizedTest
    @CsvSource({
        "INVITE, Require, precondition, 420",
        "BYE, To, <sip:x@127.0.0.1>;tag=other, 481",
        "INFO, CSeq, 0 INFO, 500"
    })
    void aRequestThatWeRefuseInALiveCallIsAWarning(String method, String header, String value, int status) {
        Reply call = stage.receive(peer.request("INVITE", stage.uri()));
        PeerMessage ok = peer.received().stream()
                .filter(message -> message.status() == 200)
                .findFirst()
                .orElseThrow();
        PeerMessage refusal = peer.awaitFinal(
                peer.dialog(ok).request(method).set(header, value).send());

        assertThat(Stage.words(stage.awaitFinding(call.text("flow"), "refused")))
                .startsWith("warning")
                .contains(method, "with " + status);
        assertThat(refusal.status()).isEqualTo(status);
    }

    @Test
    void aCancelThatMissesItsInviteIsAWarning() {
        PeerMessage invite = peer.request("INVITE", stage.uri()).sdp().send();
        peer.awaitResponse(180, "INVITE");
        peer.cancel(invite)
                .set("Via", invite.header("Via").replace("z9hG4bK", "z9hG4bKx"))
                .send();

        assertThat(Stage.words(stage.awaitFinding(invite, "refused")))
                .startsWith("warning")
                .contains("CANCEL", "branch");
    }

    @Test
    void aResponseThatMatchesNothingIsNotSilence() {
        CompletableFuture<Reply> options =
                stage.command("requests", Map.of("method", "OPTIONS", "to", peer.uri("far"), "timeout", "400ms"));
        PeerMessage request = peer.awaitRequest("OPTIONS");
        peer.response(request, 200)
                .set("Via", request.header("Via").replace("z9hG4bK", "z9hG4bKx"))
                .send();

        assertThat(Stage.words(stage.failure(options, 504, "no-response")))
                .contains("200 OK did come")
                .doesNotContain("firewall");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "Reason | SIP;cause=604;text=\"MEDIA_TIMEOUT\" | warning",
                "Reason | Q.850;cause=16;text=\"MEDIA_TIMEOUT\" | warning",
                "Reason | Q.850;cause=41 | warning",
                "X-Asterisk-HangupCauseCode | 58 | warning",
                "Reason | SIP;cause=601;text=\"ATTENDED_TRANSFER\" | info",
                "Reason | Q.850;cause=16;text=\"NORMAL_CLEARING\" | ",
                "Reason | SIP;cause=200;text=\"Call completed elsewhere\" | "
            })
    void aByesCauseIsQuotedUnlessItIsNormal(String header, String value, String severity) {
        String flow = stage.establish().text("flow");
        peer.awaitFinal(peer.dialog(peer.received().get(0))
                .request("BYE")
                .header(header, value)
                .send());

        List<String> found = stage.rung
                .get("/api/flows/" + flow + "?state=finished&wait=5s")
                .ok()
                .at("findings")
                .valueStream()
                .map(Stage::words)
                .toList();
        assertThat(found)
                .hasSize(severity == null ? 0 : 1)
                .allSatisfy(words -> assertThat(words).startsWith(severity).contains(value));
    }

    @Test
    void aBadRequestNamesTheHeaderThatAStrictParserRefuses() {
        peer.lenient().onRequest(request -> peer.respond(request, 400));
        Function<Map<String, String>, String> refusal = headers -> Stage.words(stage.failure(
                stage.command("requests", Map.of("method", "OPTIONS", "to", peer.uri("far"), "headers", headers)),
                502,
                "refused"));

        assertThat(refusal.apply(Map.of("P-Asserted-Identity", "<sip:+49 30@x")))
                .contains("refuses the P-Asserted-Identity header");
        assertThat(refusal.apply(Map.of("Subject", "fine"))).contains("strict parser accepts");
    }

    @Test
    void aNumberThatIsNotFoundMayNeedItsBareHash() {
        CompletableFuture<Reply> invite = stage.command("invite", Map.of("to", "21#"));
        peer.respond(peer.awaitRequest("INVITE"), 404);

        assertThat(Stage.words(stage.failure(invite, 502, "refused"))).contains("escaped as %23", "escapeHash");
    }

    @Test
    void aStrangerWhoAsksForTheDigestIsNamed() {
        stage.set("password", "secret", "answer", "auto");
        try (ScriptedPeer stranger = ScriptedPeer.udp()) {
            PeerMessage invite = stranger.request("INVITE", stage.uri()).sdp().send();
            stranger.ack(stranger.awaitResponse(200, "INVITE")).send();
            String id = stage.rung
                    .get("/api/calls?state=established&wait=5s&phone=" + stage.phone)
                    .ok()
                    .text("items.0.id");
            CompletableFuture<Reply> bye = stage.rung.postAsync("/api/calls/" + id + "/bye");
            stranger.response(stranger.awaitRequest("BYE"), 407)
                    .header("Proxy-Authenticate", PeerDigest.challenge("pbx", "n", "MD5", "auth"))
                    .send();

            assertThat(Stage.words(stage.failure(bye, 502, "credentials-withheld")))
                    .contains(stranger.hostPort(), "trustedHosts");
            assertThat(stage.complaints(FlowId.of(invite.callId()))).hasSize(1);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "AVP 0, AVP 18, codec-mismatch",
        "m=audio \\d+, m=audio 0, media-failed",
        "RTP/AVP, RTP/SAVP, media-failed"
    })
    void anAnswerThatCannotBeUsedIsBlamedAndNotTheByeThatFollows(String right, String wrong, String code) {
        CompletableFuture<Reply> invite = stage.invite();
        peer.response(peer.awaitRequest("INVITE"), 200)
                .sdp(peer.sdp().replaceFirst(right, wrong))
                .send();

        assertThat(invite.join()
                        .expect(502)
                        .at("findings")
                        .valueStream()
                        .map(found -> found.path("code").asString()))
                .containsExactly(code);
    }

    @Test
    void aReliable183WithNoCommonCodecIsBlamedWhenThe200IsBare() {
        CompletableFuture<Reply> call = stage.invite();
        PeerMessage invite = peer.awaitRequest("INVITE");
        peer.response(invite, 183)
                .header("Require", "100rel")
                .header("RSeq", 1)
                .sdp(peer.sdp().replace("AVP 0", "AVP 18"))
                .send();
        peer.respond(peer.awaitRequest("PRACK"), 200);
        peer.response(invite, 200).send();

        assertThat(stage.pointedAt(stage.failure(call, 502, "codec-mismatch"))).contains("183");
    }

    @Test
    void anOfferWhoseStreamIsDisabledIsCalledThat() {
        PeerMessage invite = peer.request("INVITE", stage.uri())
                .sdp(peer.sdp().replaceFirst("audio \\d+", "audio 0"))
                .send();
        peer.ack(peer.awaitResponse(488, "INVITE")).send();

        assertThat(Stage.words(stage.awaitFinding(invite, "refused"))).contains("disabled");
    }

    @Test
    void aCallThatNeverGetsItsStreamHasNoAudio() {
        stage.set("answer", "auto");
        PeerMessage invite = peer.request("INVITE", stage.uri())
                .sdp(peer.sdp().split("m=")[0])
                .send();
        PeerMessage ok = peer.awaitResponse(200, "INVITE");
        peer.ack(ok).send();
        assertThat(Stage.words(stage.awaitFinding(invite, "no-audio"))).startsWith("info");

        peer.awaitFinal(peer.dialog(ok).bye());
        stage.rung
                .get("/api/flows/" + FlowId.of(invite.callId()) + "?state=finished&wait=5s")
                .ok();
        assertThat(Stage.words(stage.awaitFinding(invite, "no-audio")))
                .startsWith("warning")
                .contains("ended without one");
    }
}
