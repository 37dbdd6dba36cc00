package rung.media.stream;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import rung.media.codec.Codec;
import rung.media.live.AudioListener;
import rung.media.live.JitterBuffer;
import rung.media.timeline.Timeline;

/** Those who listen to a stream. While there are any, it plays them what arrives through a jitter buffer. */
final class Audience implements MediaLoop.Paced {
    private static final long FRAME_NANOS = JitterBuffer.FRAME_MS * 1_000_000L;

    private final MediaLoop loop;
    private List<AudioListener> listeners = List.of();
    private @Nullable JitterBuffer buffer;
    private boolean started;
    private boolean ended;
    private long slot;

    Audience(MediaLoop loop) {
        this.loop = loop;
    }

    void add(AudioListener listener, Timeline.@Nullable Sound current) {
        if (ended) {
            listener.callEnded();
            return;
        }
        listeners = Stream.concat(listeners.stream(), Stream.of(listener)).toList();
        if (current != null) {
            listener.began(current.kind(), current.start());
        }
        play();
    }

    void remove(AudioListener listener) {
        listeners = listeners.stream().filter(other -> !other.equals(listener)).toList();
    }

    /** Audio has been agreed. */
    void start() {
        started = true;
        play();
    }

    private void play() {
        if (started && buffer == null && !listeners.isEmpty()) {
            buffer = new JitterBuffer();
            slot = System.nanoTime() + FRAME_NANOS;
            loop.pace(this);
        }
    }

    void arrived(Codec codec, ByteBuffer packet, int start, int length, double jitterMs, long now) {
        if (buffer != null) {
            buffer.add(codec, packet, start, length, jitterMs, now);
        }
    }

    void tell(Consumer<AudioListener> news) {
        listeners.forEach(news);
    }

    @Override
    public long slot() {
        return slot;
    }

    @Override
    public boolean tick(long now) {
        if (buffer == null || listeners.isEmpty()) {
            buffer = null;
            return false;
        }
        buffer.play(slot, this::give);
        slot += FRAME_NANOS;
        return true;
    }

    private void give(short[] samples, int rate) {
        tell(listener -> listener.sound(samples, rate));
    }

    /** The last word is still in the buffer. */
    void end() {
        if (buffer != null) {
            buffer.drain(this::give);
        }
        ended = true;
        tell(AudioListener::callEnded);
        listeners = List.of();
    }
}
