package rung.media.live;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import rung.media.codec.Codec;
import rung.media.codec.Pcm;
import rung.media.codec.StreamDecoder;
import rung.media.rtp.RtpPacket;

/**
 * Takes packets as they arrive, and gives their sound in order, 20 ms at a time. It holds them for 20 to 40 ms on a calm
 * path, and longer as the jitter grows. Times are those of {@link System#nanoTime}.
 */
public final class JitterBuffer {
    public static final int FRAME_MS = 20;

    private static final long MS = 1_000_000;
    private static final long LEAST_DELAY = 20 * MS;
    private static final long MOST_DELAY = 200 * MS;
    private static final int JITTERS = 3;

    /** How far beyond its delay every packet must have waited, and for how many frames, before it catches up. */
    private static final long SPARE = (FRAME_MS + 5) * MS;

    private static final int PATIENCE = 10;

    /** After a longer gap, a packet is placed by its arrival and not by its timestamp. */
    private static final int LONGEST_GAP_MS = 200;

    private static final int MOST_PACKETS = 200;
    private static final int MOST_BYTES = 64 << 10;
    private static final int MOST_LATE = 100;

    /** Takes a frame, and may keep it. */
    public interface Frames {
        void take(short[] samples, int rate);
    }

    private record Held(Codec codec, int ssrc, int sequence, int timestamp, byte[] payload, long arrival) {
        /** Packets of another source, or of one that has started afresh, are never earlier. */
        boolean before(Held other) {
            int step = (short) (sequence - other.sequence);
            return ssrc == other.ssrc && step < 0 && step > -MOST_LATE;
        }
    }

    private final List<Held> held = new ArrayList<>();
    private final StreamDecoder decoder = new StreamDecoder(true);

    /** The packet that is being played, and how far. */
    private final Pcm decoded = new Pcm();

    private final Pcm frame = new Pcm();
    private int played;
    private @Nullable Held last;

    /** Whether the next packet is to follow the last by their timestamps. */
    private boolean flowing;

    private int gapPlayed;
    private int bytes;
    private long delay = LEAST_DELAY;
    private int slowFrames;

    /** One that comes after its turn is dropped, and so are the oldest in a flood. */
    public void add(Codec codec, ByteBuffer packet, int start, int length, double jitterMs, long now) {
        delay = Math.min(MOST_DELAY, LEAST_DELAY + (long) (JITTERS * jitterMs * MS));
        Held next = new Held(
                codec,
                RtpPacket.ssrc(packet),
                RtpPacket.sequence(packet),
                RtpPacket.timestamp(packet),
                Arrays.copyOfRange(RtpPacket.bytes(packet), start, start + length),
                now);
        if (last != null && next.before(last)) {
            return;
        }
        int at = held.size();
        while (at > 0 && next.before(held.get(at - 1))) {
            at--;
        }
        held.add(at, next);
        bytes += length;
        while (held.size() > MOST_PACKETS || bytes > MOST_BYTES) {
            bytes -= held.remove(0).payload.length;
        }
    }

    /** Gives the frame that is due. To catch up after a stall, it skips the next if that is silent, or gives it too. */
    public void play(long now, Frames frames) {
        give(next(now), frames);
        if (slowFrames >= PATIENCE && !held.isEmpty()) {
            Pcm extra = next(now);
            if (extra.loud()) {
                give(extra, frames);
            }
        }
    }

    /** Gives all that it holds. */
    public void drain(Frames frames) {
        while (!held.isEmpty()) {
            give(next(held.get(held.size() - 1).arrival + MOST_DELAY), frames);
        }
        while (played < decoded.count()) {
            give(next(0), frames);
        }
    }

    private static void give(Pcm sound, Frames frames) {
        frames.take(Arrays.copyOf(sound.samples(), sound.count()), sound.rate());
    }

    private Pcm next(long now) {
        short[] samples = frame.silence(decoded.rate(), FRAME_MS);
        for (int filled = 0; filled < frame.count(); ) {
            int part = Math.min(frame.count() - filled, decoded.count() - played);
            int gap = part > 0 ? 0 : gap(now);
            if (part > 0) {
                System.arraycopy(decoded.samples(), played, samples, filled, part);
                played += part;
            } else if (gap > 0) {
                part = Math.min(frame.count() - filled, gap);
                gapPlayed += part;
            } else if (gap < 0) {
                flowing = false;
                slowFrames = 0;
                break;
            } else if (decodeNext(now) != frame.rate()) {
                samples = frame.silence(decoded.rate(), FRAME_MS);
                filled = 0;
            }
            filled += part;
        }
        return frame;
    }

    /** How many samples of silence come before the next packet; -1 if it is not here, or is yet to wait its time. */
    private int gap(long now) {
        if (held.isEmpty()) {
            return -1;
        }
        Held next = held.get(0);
        if (flowing && last != null && last.ssrc == next.ssrc && last.codec == next.codec) {
            long gap =
                    (long) (next.timestamp - last.timestamp) * decoded.rate() / next.codec.clockRate - decoded.count();
            if (gap >= 0 && gap <= decoded.rate() / 1000L * LONGEST_GAP_MS) {
                return (int) Math.max(0, gap - gapPlayed);
            }
        }
        return now - next.arrival >= delay ? 0 : -1;
    }

    /** Returns the rate of its sound. */
    private int decodeNext(long now) {
        Held next = held.remove(0);
        bytes -= next.payload.length;
        last = next;
        flowing = true;
        played = gapPlayed = 0;
        slowFrames = now - next.arrival > delay + SPARE ? slowFrames + 1 : 0;
        if (!decoder.decode(next.codec, next.ssrc, next.payload, 0, next.payload.length, decoded)) {
            decoded.reset(next.codec.sampleRate, 0);
        }
        return decoded.rate();
    }
}
