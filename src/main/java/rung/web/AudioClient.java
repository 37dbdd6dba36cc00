package rung.web;

import jakarta.websocket.CloseReason;
import jakarta.websocket.CloseReason.CloseCodes;
import jakarta.websocket.RemoteEndpoint;
import jakarta.websocket.Session;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import org.springframework.web.socket.WebSocketMessage;
import rung.base.Budget;
import rung.media.codec.Pcm;
import rung.media.codec.Resampler;
import rung.media.live.LiveAudio;
import rung.media.live.VoiceQueue;
import tools.jackson.databind.json.JsonMapper;

/** One client of a call's audio socket. Its own thread resamples for it, so a listener costs the media thread little. */
final class AudioClient extends SocketClient {
    /** With a full outbox, and the socket's buffers. */
    static final long BYTES = LiveAudio.LISTENING_BYTES + VoiceQueue.UNCOUNTED_BYTES + (320 << 10);

    /** How long a stalled client keeps its place when there is nothing more to hear. */
    private static final Executor AFTER_GRACE = CompletableFuture.delayedExecutor(3, TimeUnit.SECONDS, Runnable::run);

    private static final CloseReason CALL_ENDED = new CloseReason(CloseCodes.NORMAL_CLOSURE, "The call has ended.");

    record Hello(String type, String call, int rate) {}

    private final Hello hello;
    private final LiveAudio audio;
    private final JsonMapper json;
    private final AudioOutbox outbox = new AudioOutbox(this::wake, () -> closeFor(CALL_ENDED));
    private final AudioIntake intake;
    private final CompletableFuture<CloseReason> closing = new CompletableFuture<>();
    private final Resampler resampler = Resampler.live();
    private final Pcm sound = new Pcm();

    AudioClient(String call, int rate, LiveAudio audio, Budget budget, JsonMapper json) {
        super("audio-client");
        this.audio = audio;
        this.json = json;
        hello = new Hello("hello", call, rate);
        intake = new AudioIntake(audio, rate, budget, json, outbox::add, this::closeFor);
    }

    void listen() {
        audio.listen(outbox);
        onEnd(() -> {
            audio.leave(outbox);
            intake.leave();
        });
    }

    private void closeFor(CloseReason reason) {
        if (closing.complete(reason)) {
            wake();
            AFTER_GRACE.execute(this::end);
        }
    }

    @Override
    void received(WebSocketMessage<?> message, Session session) {
        intake.take(message, session);
    }

    @Override
    CloseReason serve(RemoteEndpoint.Basic remote) throws IOException, InterruptedException {
        send(remote, hello);
        while (true) {
            boolean last = closing.isDone() || finishing();
            for (Object item = outbox.take(); item != null; item = outbox.take()) {
                send(remote, item);
            }
            if (last) {
                if (closing.getNow(null) == CALL_ENDED) {
                    send(remote, Map.of("type", "ended"));
                }
                return closing.getNow(CALL_ENDED);
            }
            pingIfDue(remote);
            awaitWake(PING_EVERY);
        }
    }

    private void send(RemoteEndpoint.Basic remote, Object item) throws IOException {
        if (item instanceof AudioOutbox.Frame frame) {
            int count = frame.samples().length;
            System.arraycopy(frame.samples(), 0, sound.reset(frame.rate(), count), 0, count);
            Pcm converted = resampler.convert(sound, hello.rate);
            ByteBuffer bytes =
                    ByteBuffer.allocate(converted.count() * Short.BYTES).order(ByteOrder.LITTLE_ENDIAN);
            converted.put(bytes, converted.count());
            remote.sendBinary(bytes.flip());
        } else {
            remote.sendText(json.writeValueAsString(item));
        }
    }
}
