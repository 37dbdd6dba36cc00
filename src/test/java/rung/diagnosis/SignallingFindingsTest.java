package rung.diagnosis;

import static org.assertj.core.api.Assertions.assertThat;
import static rung.diagnosis.Stage.words;

import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import rung.testing.Loopback;
import rung.testing.PeerMessage;
import rung.testing.Reply;
import rung.testing.ScriptedPeer;
import rung.testing.TestRung;
import rung.wire.FlowId;
import tools.jackson.databind.JsonNode;

/** Faults that show at once, each staged against a running Rung. */
class SignallingFindingsTest {
    /** IANA's list from 300 up, less 401, 407 and 423, which have findings of their own. */
    private static final List<Integer> REGISTERED = List.of(
            300, 301, 302, 305, 380, 400, 402, 403, 404, 405, 406, 408, 410, 412, 413, 414, 415, 416, 417, 420, 421,
            422, 424, 425, 428, 429, 430, 433, 436, 437, 438, 439, 440, 469, 470, 480, 481, 482, 483, 484, 485, 486,
            487, 488, 489, 491, 493, 494, 500, 501, 502, 503, 504, 505, 513, 555, 580, 600, 603, 604, 606, 607, 608);

    private final ScriptedPeer peer = ScriptedPeer.udp();
    private final Stage stage = new Stage(TestRung.shared(), peer);

    @AfterEach
    void close() {
        stage.close();
    }

    @Test
    void connectionRefused() {
        String closed = "127.0.0.1:" + Loopback.freePort();
        stage.set("server", closed, "transport", "tcp");
        assertThat(words(stage.failure(stage.register(), 502, "connection-refused")))
                .startsWith("error")
                .contains(closed);
    }

    @Test
    void dnsFailed() {
        stage.set("server", "pbx.rung.test");
        assertThat(words(stage.failure(stage.register(), 502, "dns-failed"))).contains("pbx.rung.test");
    }

    @Test
    void credentialsMissing() {
        peer.onRequest(request -> stage.challenge(request, 401, "MD5"));
        JsonNode finding = stage.failure(stage.register(), 502, "credentials-missing");
        assertThat(words(finding)).contains("realm \"pbx\"", "Set password on " + stage.phone);
        assertThat(stage.pointedAt(finding)).contains("401");
    }

    @Test
    void credentialsRejectedByAnotherChallenge() {
        stage.set("password", "hunter2", "authUser", "4711");
        peer.onRequest(request -> stage.challenge(request, 401, "SHA-256"));
        assertThat(words(stage.failure(stage.register(), 502, "credentials-rejected")))
                .contains("user \"4711\"", "realm \"pbx\"")
                .doesNotContain("hunter2");
    }

    @Test
    void credentialsRejectedOutright() {
        stage.set("password", "hunter2");
        CompletableFuture<Reply> register = stage.register();
        stage.challenge(peer.awaitRequest("REGISTER"), 401, "MD5");
        peer.respond(peer.awaitRequest("REGISTER"), 403);
        assertThat(stage.pointedAt(stage.failure(register, 502, "credentials-rejected")))
                .contains("403");
    }

    @Test
    void unsupportedDigest() {
        stage.set("password", "hunter2");
        peer.onRequest(request -> stage.challenge(request, 407, "AKAv1-MD5"));
        assertThat(words(stage.failure(stage.register(), 502, "unsupported-digest")))
                .contains("algorithm=AKAv1-MD5");
    }

    @Test
    void intervalTooBriefIsInformationOnceItIsMet() {
        CompletableFuture<Reply> register = stage.command("register", Map.of("expires", 60));
        PeerMessage first = peer.awaitRequest("REGISTER");
        peer.response(first, 423).header("Min-Expires", 1800).send();
        peer.respond(peer.awaitRequest("REGISTER"), 200);
        register.join().ok();
        assertThat(words(stage.awaitFinding(first, "interval-too-brief")))
                .startsWith("info")
                .contains("60 s", "1800 s");
    }

    @Test
    void intervalTooBriefWithNoMinimumIsAnError() {
        peer.onRequest(request -> peer.respond(request, 423));
        assertThat(words(stage.failure(stage.register(), 502, "interval-too-brief")))
                .startsWith("error")
                .contains("names no minimum");
    }

    @Test
    void refusedQuotesThePeersOwnAccount() {
        CompletableFuture<Reply> invite = stage.invite();
        peer.response(peer.awaitRequest("INVITE"), 404)
                .header("Reason", "Q.850;cause=1")
                .header("Warning", "399 pbx \"No route for $1\"")
                .send();
        assertThat(words(stage.failure(invite, 502, "refused")))
                .contains("404 Not Found", "Q.850;cause=1", "No route for $1", peer.uri("far"), "E.164");
    }

    @Test
    void refusedExplainsEveryRegisteredStatusInItsOwnWords() {
        peer.onRequest(request ->
                peer.respond(request, Integer.parseInt(request.requestUri().substring(4, 7))));
        List<CompletableFuture<Reply>> replies =
                REGISTERED.stream().map(status -> stage.options("" + status)).toList();
        assertThat(replies.stream().map(reply -> reply.join().expect(502).text("findings.0.advice")))
                .doesNotHaveDuplicates()
                .allSatisfy(advice -> assertThat(advice).doesNotContain("{", "manual"));
        assertThat(stage.options("499").join().text("findings.0.detail")).contains("counts as a 400");
    }

    @Test
    void aFailureThatWasOvercomeIsNoComplaint() {
        CompletableFuture<Reply> first = stage.register();
        peer.respond(peer.awaitRequest("REGISTER"), 200);
        first.join().ok();
        CompletableFuture<Reply> refused = stage.register();
        peer.respond(peer.awaitRequest("REGISTER"), 500);
        String flow = refused.join().expect(502).text("flow");
        peer.respond(peer.awaitRequest("REGISTER"), 200);
        stage.rung
                .get("/api/phones/" + stage.phone + "?state=registered&wait=5s")
                .ok();
        stage.rung.get("/api/flows/" + flow + "?state=ok&wait=5s").ok();
        assertThat(words(stage.awaitFinding(flow, "refused")))
                .startsWith("info")
                .contains("A later REGISTER succeeded.");
    }

    @Test
    void aCallForNobodyIsRefusedWithAWarning() {
        PeerMessage invite = peer.request("INVITE", stage.uri().replace(stage.phone, "5550199"))
                .sdp()
                .send();
        peer.ack(peer.awaitResponse(404, "INVITE")).send();
        assertThat(words(stage.awaitFinding(invite, "refused")))
                .startsWith("warning")
                .contains("sip:5550199@");
    }

    @Test
    void codecMismatchOnOurOffer() {
        CompletableFuture<Reply> invite = stage.invite();
        peer.response(peer.awaitRequest("INVITE"), 488).sdp(only("18")).send();
        assertThat(words(stage.failure(invite, 502, "codec-mismatch"))).contains("has PCMU, PCMA", "has G729");
    }

    @Test
    void codecMismatchWhereThePeerKeepsItsListToItself() {
        CompletableFuture<Reply> invite = stage.invite();
        peer.respond(peer.awaitRequest("INVITE"), 488);
        assertThat(words(stage.failure(invite, 502, "codec-mismatch")))
                .contains("offered PCMU, PCMA", "without listing", "SRTP");
    }

    @Test
    void codecMismatchOnThePeersOffer() {
        stage.set("codecs", List.of("PCMU"));
        PeerMessage invite =
                peer.request("INVITE", stage.uri()).sdp(only("9 8")).send();
        peer.ack(peer.awaitResponse(488, "INVITE")).send();
        assertThat(words(stage.awaitFinding(invite, "codec-mismatch")))
                .contains(stage.phone + " has PCMU,", "has G722, PCMA", "Add G722, PCMA");
    }

    /** FreeSWITCH offers an encrypted line and a plain one, and a line that is declined keeps only its first codec. */
    @Test
    void aDeclinedLineIsNoCodecMismatch() {
        stage.set("answer", "auto");
        String encrypted = "m=audio 4000 RTP/SAVP 102 0\r\na=rtpmap:102 opus/48000/2\r\n";
        PeerMessage invite = peer.request("INVITE", stage.uri())
                .sdp(peer.sdp().replace("m=audio", encrypted + "m=audio"))
                .send();
        PeerMessage ok = peer.awaitResponse(200, "INVITE");
        peer.ack(ok).send();
        stage.rung
                .get("/api/messages?method=ACK&wait=5s&callId=" + invite.callId())
                .ok();

        assertThat(ok.body()).contains("m=audio 0 RTP/SAVP 102\r\n");
        assertThat(stage.complaints(FlowId.of(invite.callId()))).isEmpty();
    }

    @Test
    void codecMismatchWhereTheRefusalListsItsCodecsUnderPortZero() {
        CompletableFuture<Reply> invite = stage.invite();
        peer.response(peer.awaitRequest("INVITE"), 488)
                .sdp(only("18").replaceFirst("audio \\d+", "audio 0"))
                .send();

        assertThat(words(stage.failure(invite, 502, "codec-mismatch"))).contains("has G729");
    }

    @Test
    void aRefusalOverSrtpIsNoCodecMismatch() {
        stage.set("srtp", "required");
        PeerMessage invite = peer.request("INVITE", stage.uri()).sdp().send();
        peer.ack(peer.awaitResponse(488, "INVITE")).send();
        assertThat(stage.awaitFinding(invite, "refused").path("detail").asString())
                .containsIgnoringCase("srtp");
        assertThat(stage.rung.get("/api/flows/" + FlowId.of(invite.callId())).body())
                .doesNotContain("codec-mismatch");
    }

    @Test
    void behindNat() {
        peer.onRequest(request -> peer.response(request, 200)
                .set("Via", request.header("Via").replace(";rport", "") + ";received=127.0.0.77;rport=40123")
                .send());
        String flow = stage.options("far").join().ok().text("flow");
        assertThat(words(stage.awaitFinding(flow, "behind-nat")))
                .contains("127.0.0.77:40123", "rung.sip.advertised-address to 127.0.0.77");
    }

    @Test
    void aPeerBehindNat() {
        PeerMessage options = peer.request("OPTIONS", stage.uri())
                .set("Via", "SIP/2.0/UDP 127.0.0.78:" + peer.port() + ";branch=z9hG4bKnat;rport")
                .send();
        assertThat(words(stage.awaitFinding(options, "behind-nat"))).contains("127.0.0.78:", peer.hostPort());
    }

    @Test
    void malformedMessage() {
        PeerMessage broken = peer.request("OPTIONS", stage.uri())
                .edit(text -> text.replace("Max-Forwards:", "Max-Forwards"))
                .send();
        assertThat(words(stage.awaitFinding(broken, "malformed-message")))
                .startsWith("error")
                .contains("line 3", peer.hostPort());
    }

    @Test
    void noAnswer() {
        CompletableFuture<Reply> call = stage.command("invite", Map.of("to", peer.uri("far"), "timeout", "300ms"));
        PeerMessage invite = peer.awaitRequest("INVITE");
        peer.respond(invite, 180);
        peer.respond(peer.awaitRequest("CANCEL"), 200);
        peer.respond(invite, 487);
        assertThat(words(stage.failure(call, 504, "no-answer"))).contains("180 Ringing");
    }

    private String only(String formats) {
        return peer.sdp().replace("AVP 0 ", "AVP " + formats + " ").replace("a=rtpmap:0 PCMU/8000\r\n", "");
    }
}
