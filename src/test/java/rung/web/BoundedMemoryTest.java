package rung.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.Socket;
import java.net.SocketException;
import java.net.http.WebSocketHandshakeException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.IntSupplier;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rung.base.Budget;
import rung.base.Memory;
import rung.media.Wavs;
import rung.testing.Events;
import rung.testing.Loopback;
import rung.testing.PeerMessage;
import rung.testing.RawHttp;
import rung.testing.ScriptedPeer;
import rung.testing.TestRung;

/** Fills each share of a small pool: the answer is a result or a clear refusal, and the room comes back. */
class BoundedMemoryTest {
    private static final String NEVER = "GET /api/calls?phone=nobody&wait=1h";
    private static TestRung rung;
    private static Memory memory;

    @BeforeAll
    static void start() {
        int ports = Loopback.freePorts(121);
        ports += ports % 2;
        rung = TestRung.start(
                "rung.limits.memory=6MB", "rung.sip.t1=25ms", "rung.rtp.ports=" + ports + "-" + (ports + 119));
        memory = rung.bean(Memory.class);
    }

    @AfterAll
    static void stop() {
        rung.close();
    }

    @AfterEach
    void everyRequestGivesItsMemoryBack() {
        for (Budget budget : List.of(
                memory.commands, memory.reads, memory.replies, memory.bodies, memory.clips, memory.socketClients)) {
            await().until(() -> budget.used() == 0);
        }
    }

    @Test
    void waitsAreBoundedByMemoryAndThoseOfClientsThatLeftMakeRoom() throws IOException {
        try (RawHttp clients = new RawHttp(rung.port())) {
            for (int i = 0; i < 60; i++) {
                clients.send(NEVER, "", "");
            }
            await().untilAsserted(() -> assertThat(rung.get("/api/calls?phone=nobody&wait=1ms")
                            .expect(503)
                            .detail())
                    .contains("no memory left", "-Xmx"));
            assertThat(memory.waits.used()).isLessThanOrEqualTo(memory.waits.limit());
            rung.get("/api/phones?wait=1s").ok();
            rung.post("/api/phones/alice/invite", Map.of("to", "486", "expect", 486))
                    .ok();
        }
        await().untilAsserted(() -> rung.get("/api/calls?phone=nobody&wait=1ms").expect(504));
        await().until(() -> memory.waits.used() < memory.waits.limit() / 2);
    }

    @Test
    void clipsAreCountedWhileTheyPlay() {
        String first = call();
        String second = call();
        byte[] long3MB = wav(3 << 20);
        rung.post(first + "/play?async=true", long3MB).expect(202);
        assertThat(rung.post(second + "/play?async=true", long3MB).expect(503).detail())
                .contains("those that are playing");
        rung.post(first + "/bye").ok();
        await().until(() -> memory.clips.used() == 0);
        assertThat(rung.post(second + "/play", wav(5 << 20)).expect(413).detail())
                .contains("play it in parts");
        rung.post(second + "/play?async=true", long3MB).expect(202);
        rung.post(second + "/bye").ok();
    }

    @Test
    void bodiesThatAreBeingReadAreCountedTogether() throws IOException {
        String large = "{\"address\": \"" + "x".repeat(900_000) + "\"}";
        try (RawHttp clients = new RawHttp(rung.port())) {
            clients.send("PUT /api/phones/big", "Content-Length: 1000000\r\n", large);
            await().until(() -> memory.bodies.used() > 1_700_000);
            assertThat(rung.put("/api/phones/big", large).expect(503).detail()).contains("those that are being read");
            rung.put("/api/phones/small", Map.of("address", "sip:small@rung.test"))
                    .ok();
        }
        await().untilAsserted(() -> rung.put("/api/phones/big", large).expect(400));
    }

    @Test
    void socketClientsAreCounted() {
        List<Events> clients = new ArrayList<>();
        assertThatThrownBy(() -> IntStream.range(0, 20).forEach(i -> clients.add(rung.events(""))))
                .cause()
                .isInstanceOfSatisfying(
                        WebSocketHandshakeException.class,
                        refusal ->
                                assertThat(refusal.getResponse().statusCode()).isEqualTo(503));
        assertThat(clients).hasSizeGreaterThan(2);
        clients.forEach(Events::close);
    }

    @Test
    void largeTransactionsAreCountedUntilTheyEnd() {
        try (ScriptedPeer peer = ScriptedPeer.udp()) {
            String alice = "sip:alice@127.0.0.1:" + rung.sipPort();
            IntSupplier options = () -> peer.awaitFinal(peer.request("OPTIONS", alice)
                            .set("Call-ID", UUID.randomUUID() + "x".repeat(55_000))
                            .send())
                    .status();
            assertThat(IntStream.generate(options).limit(200).anyMatch(status -> status == 503))
                    .isTrue();
            await().until(() -> memory.transactions.used() < 100_000);
            assertThat(options.getAsInt()).isEqualTo(200);
        }
    }

    @Test
    void aConnectionThatSendsOnlyKeepAlivesLosesItsPlace() throws IOException {
        try (Socket socket = new Socket(Loopback.V4, rung.sipPort())) {
            socket.setSoTimeout(5000);
            await().until(() -> memory.sipConnections.used() > 0);
            await().pollInterval(Duration.ofMillis(100)).until(() -> {
                try {
                    socket.getOutputStream().write("\r\n\r\n".getBytes(UTF_8));
                    return socket.getInputStream().readNBytes(2).length == 0;
                } catch (SocketException reset) {
                    return true;
                }
            });
        }
        await().until(() -> memory.sipConnections.used() == 0);
    }

    @ParameterizedTest
    @CsvSource({"off, 55000, no memory left for another incoming call", "tone, 1, kept for outgoing calls"})
    void incomingCallsLeaveRoomForOurOwn(String audio, int padding, String refusal) {
        try (ScriptedPeer peer = ScriptedPeer.udp()) {
            rung.put("/api/phones/rings", Map.of("address", "sip:rings@rung.test", "audio", audio))
                    .ok();
            Supplier<PeerMessage> ring = () -> {
                PeerMessage invite = peer.request("INVITE", "sip:rings@127.0.0.1:" + rung.sipPort())
                        .header("X-Pad", "x".repeat(padding))
                        .sdp()
                        .send();
                return peer.await(
                        "a response",
                        each -> each.status() > 100 && invite.branch().equals(each.branch()));
            };
            PeerMessage ringing = ring.get();
            assertThat(Stream.generate(ring)
                            .limit(100)
                            .dropWhile(response -> response.status() == 180)
                            .findFirst()
                            .orElseThrow()
                            .header("Warning"))
                    .contains(refusal);
            rung.post(call() + "/bye").ok();

            PeerMessage huge = peer.dialog(ringing)
                    .request("INFO")
                    .header("a", Collections.nCopies(10_000, "b").toArray())
                    .send();
            assertThat(peer.awaitFinal(huge).status()).isEqualTo(audio.equals("off") ? 500 : 200);
            rung.delete("/api/phones/rings").ok();
            await().until(() -> memory.calls.used() == 0);
        }
    }

    private static String call() {
        return "/api/calls/"
                + rung.post("/api/phones/alice/invite", Map.of("to", "echo"))
                        .ok()
                        .text("id");
    }

    /** With no size in its header, as from a pipe. */
    private static byte[] wav(int bytes) {
        return ByteBuffer.wrap(Arrays.copyOf(Wavs.tone(440, "PCM_SIGNED", 8000, 16, 1), bytes))
                .putInt(40, 0)
                .array();
    }
}
