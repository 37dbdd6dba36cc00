package rung.call;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntSupplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import rung.testing.Draft;
import rung.testing.PeerMessage;
import rung.testing.Reply;
import rung.testing.ScriptedPeer;
import rung.testing.TestRung;

/** A phone of the test's own and a scripted peer. After each test, nothing of the phone's calls may be left. */
@ExtendWith(OutputCaptureExtension.class)
abstract class CallFixture {
    static final Duration A_MOMENT = Duration.ofMillis(100);

    private static final AtomicInteger PHONES = new AtomicInteger();

    final TestRung rung;
    final ScriptedPeer peer = ScriptedPeer.udp();
    final String name = newName();

    private final List<String> phones = new ArrayList<>();

    /** A call, and the message from Rung that made its dialog: the INVITE of an outgoing one, else the 200. */
    record Leg(String id, PeerMessage origin) {}

    /** An outgoing call whose INVITE the peer has, and whose command still waits. */
    record Dialled(String id, PeerMessage invite, CompletableFuture<Reply> command) {
        Reply reply() {
            return command.join();
        }
    }

    CallFixture() {
        this(TestRung.shared());
    }

    CallFixture(TestRung rung) {
        this.rung = rung;
    }

    @BeforeEach
    void createPhone() {
        phone(Map.of());
    }

    @AfterEach
    void leaveNothingBehind() {
        try (peer) {
            peer.onRequest(request -> {
                if (request.method().equals("BYE")) {
                    peer.respond(request, 200);
                }
            });
            phones.forEach(phone -> rung.delete("/api/phones/" + phone).ok());
            Switchboard board = rung.bean(Switchboard.class);
            awaitNone("dialogs", () -> (int) board.calls().stream()
                    .filter(call -> phones.contains(call.phone.name()))
                    .count());
        }
    }

    @AfterEach
    void logNoError(CapturedOutput output) {
        assertThat(output.getAll()).doesNotContain("could not be handled");
    }

    static void awaitNone(String what, IntSupplier count) {
        long deadline = System.nanoTime() + Duration.ofSeconds(15).toNanos();
        while (count.getAsInt() > 0 && System.nanoTime() < deadline) {
            LockSupport.parkNanos(5_000_000);
        }
        assertThat(count.getAsInt()).as(what + " left over").isZero();
    }

    static String newName() {
        return "caller" + PHONES.incrementAndGet();
    }

    /** Gives the test's phone these fields. */
    void phone(Map<String, ?> fields) {
        phone(name, fields);
    }

    String phone(String phone, Map<String, ?> fields) {
        Map<String, Object> body = new HashMap<>(Map.of("address", "sip:" + phone + "@calls.test", "audio", "off"));
        body.putAll(fields);
        rung.put("/api/phones/" + phone, body).ok();
        if (!phones.contains(phone)) {
            phones.add(phone);
        }
        return phone;
    }

    String uri() {
        return uri(name);
    }

    String uri(String user) {
        return "sip:" + user + "@127.0.0.1:" + rung.sipPort();
    }

    CompletableFuture<Reply> invite(String phone, Map<String, ?> body) {
        return rung.postAsync("/api/phones/" + phone + "/invite", body);
    }

    Dialled dial() {
        return dial(Map.of());
    }

    Dialled dial(Map<String, ?> fields) {
        Map<String, Object> body = new HashMap<>(Map.of("to", peer.uri("bob")));
        body.putAll(fields);
        CompletableFuture<Reply> command = invite(name, body);
        PeerMessage invite = peer.awaitRequest("INVITE");
        return new Dialled(newest(name), invite, command);
    }

    /** Rung calls, and the peer answers. */
    Leg outgoing() {
        Dialled call = dial();
        return established(call, peer.response(call.invite(), 200).sdp());
    }

    Leg established(Dialled call, Draft ok) {
        ok.send();
        peer.awaitRequest("ACK");
        call.reply().ok();
        return new Leg(call.id(), call.invite());
    }

    /** An INVITE from the peer, with an offer. */
    Draft offer() {
        return peer.request("INVITE", uri()).sdp();
    }

    /** Waits until the phone rings, and returns the call's id. */
    String ringing() {
        peer.awaitResponse(180, "INVITE");
        return newest(name, "&state=ringing&direction=incoming");
    }

    /** The peer calls, and Rung answers. */
    Leg incoming() {
        return incoming(offer());
    }

    Leg incoming(Draft invite) {
        invite.send();
        return answer(ringing());
    }

    Leg answer(String id) {
        CompletableFuture<Reply> answer = command(id, "answer");
        PeerMessage ok = peer.awaitResponse(200, "INVITE");
        peer.ack(ok).send();
        answer.join().ok();
        return new Leg(id, ok);
    }

    Leg leg(boolean outgoing) {
        return outgoing ? outgoing() : incoming();
    }

    /** The peer's next request in the call. */
    Draft request(Leg call, String method) {
        return peer.dialog(call.origin()).request(method);
    }

    /** Sends a request of the peer's, asserts its final status, and sends any ACK that is due. */
    PeerMessage exchange(Draft request, int status) {
        return concluded(request.send(), status);
    }

    PeerMessage concluded(PeerMessage request, int status) {
        PeerMessage response = peer.awaitFinal(request);
        assertThat(response.status()).as(response.text()).isEqualTo(status);
        if (request.method().equals("INVITE")) {
            peer.ack(response).send();
        }
        return response;
    }

    /** Waits for a request of Rung's and answers it. */
    PeerMessage respond(String method, int status) {
        PeerMessage request = peer.awaitRequest(method);
        peer.respond(request, status);
        return request;
    }

    /** Returns once Rung has dealt with all that the peer has sent. */
    void settle() {
        exchange(peer.request("OPTIONS", uri()), 200);
    }

    List<PeerMessage> received(String method) {
        return peer.received().stream()
                .filter(message -> message.isRequest() && method.equals(message.method()) && !message.retransmission())
                .toList();
    }

    CompletableFuture<Reply> command(String id, String verb) {
        return command(id, verb, null);
    }

    CompletableFuture<Reply> command(String id, String verb, Object body) {
        return rung.postAsync("/api/calls/" + id + "/" + verb, body);
    }

    Reply call(String id) {
        return rung.get("/api/calls/" + id).ok();
    }

    Reply await(String id, String state) {
        return rung.get("/api/calls/" + id + "?wait=10s&state=" + state).ok();
    }

    String newest(String phone) {
        return newest(phone, "");
    }

    String newest(String phone, String filters) {
        return rung.get("/api/calls?wait=10s&phone=" + phone + filters).ok().text("items.0.id");
    }

    Reply assertEnded(String id, String by, String reason) {
        Reply call = await(id, "ended");
        assertThat(call.text("endedBy") + " " + call.text("endReason")).isEqualTo(by + " " + reason);
        return call;
    }

    void assertState(String id, String state) {
        settle();
        assertThat(call(id).text("state")).isEqualTo(state);
    }

    static long version(PeerMessage withSdp) {
        return Long.parseLong(withSdp.sdpLine("o=").split(" ")[2]);
    }

    static Draft reliable(Draft provisional, int rseq) {
        return provisional.header("Require", "100rel").header("RSeq", rseq);
    }

    Draft prack(PeerMessage provisional) {
        return peer.dialog(provisional)
                .request("PRACK")
                .header("RAck", provisional.header("RSeq") + " " + provisional.header("CSeq"));
    }

    /** SDP whose only codec Rung does not have. */
    String g729() {
        return peer.sdp().replace("RTP/AVP 0 ", "RTP/AVP 18 ").replace("0 PCMU", "18 G729");
    }
}
