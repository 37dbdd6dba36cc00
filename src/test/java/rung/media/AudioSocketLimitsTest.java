package rung.media;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static rung.media.SocketSound.awaitNote;
import static rung.media.SocketSound.note;
import static rung.media.stream.EngineFixture.until;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import rung.base.Memory;
import rung.testing.Events;
import rung.testing.FarAudio;
import rung.testing.Loopback;
import rung.testing.TestRung;

class AudioSocketLimitsTest extends PhoneFixture {
    private static final long CLIENT_BYTES = 512 << 10;
    private static TestRung limited;

    AudioSocketLimitsTest() {
        super(limited);
    }

    @BeforeAll
    static void start() {
        limited = TestRung.start("rung.limits.socket-clients=2");
    }

    @AfterAll
    static void stop() {
        limited.close();
    }

    @BeforeEach
    void nothingIsLeftOver() {
        until(() -> held() == 0);
        createPhone(Map.of());
    }

    private long held() {
        return rung.bean(Memory.class).socketClients.used();
    }

    private void hangUp(String call) {
        rung.postAsync(call + "/bye");
        sip.respond(sip.awaitRequest("BYE"), 200);
    }

    @Test
    void bothSocketsShareOneLimit() {
        String call = callPeer();
        try (Events events = rung.events("");
                Events audio = rung.socket(call + "/audio")) {
            assertThat(rung.get(call + "/audio").expect(503).detail()).contains("rung.limits.socket-clients");

            audio.leave();
            events.leave();
            until(() -> held() == 0);
        }
    }

    @Test
    void aFloodIsHeldBackWhileTheCallKeepsItsPace() {
        String call = callPeer();
        long halfAMinute = 30 * 16_000;
        try (Events flood = rung.socket(call + "/audio?rate=8000")) {
            CompletableFuture<?> sent = flood.send(note(1000, 8000, 2_000_000));
            until(() -> held() > CLIENT_BYTES + halfAMinute - 50_000);

            List<RtpPeer.Packet> packets = rtp.next(50, packet -> true);

            assertThat(packets.get(49).timestamp() - packets.get(0).timestamp()).isEqualTo(49 * 160);
            assertThat(held()).isLessThan(CLIENT_BYTES + halfAMinute);
            assertThat(sent).isNotDone();
            hangUp(call);
            flood.next("ended");
        }
        until(() -> held() == 0);
    }

    @Test
    void moreThanTheQueueHoldsIsReadOnceThereIsRoom() {
        try (Events speaker = rung.socket(callPeer() + "/audio?rate=48000")) {
            speaker.send(note(1000, 48_000, 30_500)).join();
            speaker.send("{\"type\": \"clear\"}");
            speaker.send("{\"type\": \"mark\"}");

            speaker.next("mark");

            assertThat(held()).isEqualTo(CLIENT_BYTES);
        }
    }

    @Test
    void whatADepartedClientQueuedEndsWithTheCall() {
        String call = callPeer();
        Events speaker = rung.socket(call + "/audio");
        speaker.send(note(1000, 16_000, 25_000)).join();
        speaker.leave();
        until(() -> held() > CLIENT_BYTES && held() < 25 * 32_000);

        hangUp(call);

        until(() -> held() == 0);
    }

    @Test
    void aStalledClientLosesTheOldestAndIsToldSoWhileAnotherHearsOn() {
        String call = callPeer();
        try (Events stalled = rung.socket(call + "/audio?rate=48000");
                Events listener = rung.socket(call + "/audio");
                FarAudio far = new FarAudio().aimAt(invite)) {
            jam(stalled);
            far.send(FarAudio.Mode.SOUND);

            awaitNote(listener, 1000, 16_000);
            assertThat(held()).isEqualTo(2 * CLIENT_BYTES);
            stalled.resume();
            assertThat(stalled.next("dropped").path("events").asInt()).isPositive();
            awaitNote(stalled, 1000, 48_000);
        }
    }

    @Test
    void aStalledClientDoesNotOutlastItsCall() {
        String call = callPeer();
        try (Events stalled = rung.socket(call + "/audio")) {
            jam(stalled);

            hangUp(call);

            until(() -> held() == 0
                    && Thread.getAllStackTraces().keySet().stream()
                            .noneMatch(thread -> thread.getName().equals("audio-client")));
        }
    }

    /** Rung's complaints fill the connection's buffers far sooner than sound would. */
    private static void jam(Events client) {
        client.stall();
        for (int i = 0; i < 50_000; i++) {
            client.send("?");
        }
    }

    @Test
    void compressionIsDeclined() throws IOException {
        try (Socket socket = new Socket()) {
            socket.connect(new InetSocketAddress(Loopback.V4, rung.port()));
            socket.setSoTimeout((int) TimeUnit.SECONDS.toMillis(10));
            socket.getOutputStream()
                    .write(("GET " + callPeer() + "/audio HTTP/1.1\r\nHost: localhost\r\nConnection: Upgrade\r\n"
                                    + "Upgrade: websocket\r\nSec-WebSocket-Version: 13\r\n"
                                    + "Sec-WebSocket-Key: dGhlIHNhbXBsZSBub25jZQ==\r\n"
                                    + "Sec-WebSocket-Extensions: permessage-deflate\r\n\r\n")
                            .getBytes(US_ASCII));

            List<String> head = new BufferedReader(new InputStreamReader(socket.getInputStream(), US_ASCII))
                    .lines()
                    .takeWhile(line -> !line.isEmpty())
                    .toList();

            assertThat(head.get(0)).contains("101");
            assertThat(head).noneMatch(line -> line.contains("deflate"));
        }
    }
}
