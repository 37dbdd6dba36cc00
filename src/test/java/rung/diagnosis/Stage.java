package rung.diagnosis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import rung.sip.SipService;
import rung.testing.Draft;
import rung.testing.PeerDigest;
import rung.testing.PeerMessage;
import rung.testing.Reply;
import rung.testing.ScriptedPeer;
import rung.testing.TestRung;
import rung.wire.FlowId;
import tools.jackson.databind.JsonNode;

/** A phone of its own in a running Rung, facing a scripted peer. */
public final class Stage implements AutoCloseable {
    private static final AtomicInteger COUNT = new AtomicInteger();

    public final TestRung rung;
    public final ScriptedPeer peer;
    public final String phone = "staged" + COUNT.incrementAndGet();

    public Stage(TestRung rung, ScriptedPeer peer) {
        this.rung = rung;
        this.peer = peer;
        set();
    }

    /** Replaces the phone with one that has these names and values beside its address. */
    public void set(Object... fields) {
        Map<Object, Object> body = new HashMap<>(Map.of("address", peer.uri(phone), "audio", "off"));
        for (int i = 0; i < fields.length; i += 2) {
            body.put(fields[i], fields[i + 1]);
        }
        rung.put("/api/phones/" + phone, body).ok();
    }

    public CompletableFuture<Reply> command(String name, Object body) {
        return rung.postAsync("/api/phones/" + phone + "/" + name, body);
    }

    public CompletableFuture<Reply> register() {
        return command("register", null);
    }

    CompletableFuture<Reply> invite() {
        return command("invite", Map.of("to", peer.uri("far")));
    }

    CompletableFuture<Reply> options(String user) {
        return command("requests", Map.of("method", "OPTIONS", "to", peer.uri(user)));
    }

    /** Calls the peer, which answers, and returns the call. */
    Reply establish() {
        CompletableFuture<Reply> call = invite();
        peer.respond(peer.awaitRequest("INVITE"), 200);
        return call.join().ok();
    }

    /** Sends the peer's INVITE to the phone, set to answer by itself, and returns the established call. */
    Reply receive(Draft invite) {
        set("answer", "auto");
        invite.sdp().send();
        peer.ack(peer.awaitResponse(200, "INVITE")).send();
        Reply calls = rung.get("/api/calls?state=established&wait=5s&phone=" + phone);
        return rung.get("/api/calls/" + calls.ok().text("items.0.id"));
    }

    CompletableFuture<Reply> act(Reply call, String action, Object body) {
        return rung.postAsync("/api/calls/" + call.text("id") + "/" + action, body);
    }

    void hangUp(Reply call) {
        CompletableFuture<Reply> bye = act(call, "bye", null);
        peer.respond(peer.awaitRequest("BYE"), 200);
        bye.join().ok();
    }

    String uri() {
        return "sip:" + phone + "@127.0.0.1:" + rung.bean(SipService.class).port();
    }

    public void challenge(PeerMessage request, int status, String algorithm) {
        peer.response(request, status)
                .header(
                        status == 401 ? "WWW-Authenticate" : "Proxy-Authenticate",
                        PeerDigest.challenge("pbx", "nonce" + request.cseq(), algorithm, "auth"))
                .send();
    }

    /** The finding in a failed command's problem document, which must also be on the flow if it has a message. */
    JsonNode failure(CompletableFuture<Reply> command, int status, String code) {
        Reply problem = command.join().expect(status);
        JsonNode finding = pick(problem, code);
        if (!finding.path("seq").isNull()) {
            assertThat(awaitFinding(problem.text("flow"), code).path("seq")).isEqualTo(finding.path("seq"));
        }
        return finding;
    }

    JsonNode awaitFinding(PeerMessage inFlow, String code) {
        return awaitFinding(FlowId.of(inFlow.callId()), code);
    }

    JsonNode awaitFinding(String flow, String code) {
        await().pollDelay(Duration.ZERO).untilAsserted(() -> pick(rung.get("/api/flows/" + flow), code));
        return pick(rung.get("/api/flows/" + flow), code);
    }

    /** The start line of the message that a finding points at. */
    String pointedAt(JsonNode finding) {
        return rung.get("/api/messages?limit=1&after=" + (finding.path("seq").asLong() - 1))
                .text("items.0.raw")
                .split("\r\n")[0];
    }

    /** The flow's warnings and errors. */
    List<JsonNode> complaints(String flow) {
        return rung.get("/api/flows/" + flow)
                .ok()
                .at("findings")
                .valueStream()
                .filter(finding -> !finding.path("severity").asString().equals("info"))
                .toList();
    }

    /** A finding as one string: severity, detail and advice. */
    static String words(JsonNode finding) {
        return finding.path("severity").asString() + ": "
                + finding.path("detail").asString() + " "
                + finding.path("advice").asString();
    }

    static JsonNode pick(Reply reply, String code) {
        return reply.at("findings")
                .valueStream()
                .filter(finding -> finding.path("code").asString().equals(code))
                .findFirst()
                .orElseThrow(() -> new AssertionError("No " + code + " in " + reply));
    }

    /** The peer agrees to whatever deleting the phone takes. */
    @Override
    public void close() {
        peer.onRequest(request -> {
            if (!request.method().equals("ACK")) {
                peer.respond(request, 200);
            }
        });
        rung.delete("/api/phones/" + phone);
        peer.close();
    }
}
