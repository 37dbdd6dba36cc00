package rung.media.hearing;

import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;
import rung.media.codec.Pcm;
import rung.media.codec.Resampler;
import rung.media.rtp.RtpPacket;
import rung.media.timeline.SoundKind;

/**
 * Lays a stream's packets end to end for the {@link Recogniser}, telling the pauses between them from loss, and gives
 * what it finds a time. A packet's sound counts from its arrival. Times are milliseconds since the epoch.
 */
public final class Hearing {
    private static final int PER_MS = Pcm.NARROWBAND / 1000;
    private static final long STALLED_MS = 400;

    /** No tone's cadence has a longer pause. */
    private static final long OVER_MS = 6500;

    private static final long PAUSE_MS = 200;
    private static final long LONGEST_GAP_MS = 600_000;
    private static final long CREDIBLE_MS = 1000;
    private static final int MOST_LATE = 100;

    /** Is told what is recognised, with when it began or ended. */
    public interface Listener {
        void digit(char key, long ms);

        /** The last digit's tones still sound. */
        default void held(long ms) {}

        void began(SoundKind kind, long ms);

        void ended(long ms);

        /** Sound of any kind but a digit, after a pause. Our tone is the 440 Hz that a phone sends by default. */
        default void onset(long ms, boolean likeOurTone) {}

        /** The probe that was sought. */
        default void echo(long ms) {}
    }

    private final Listener listener;
    private final Recogniser recogniser = new Recogniser(new Timed());
    private final Resampler narrowing = Resampler.rough();
    private @Nullable EchoProbe probe;

    private boolean any;
    private int ssrc;
    private int sequence;

    /** How many packets since the last with sound were lost, or were key presses. */
    private int unheard;

    // The last packet with sound.
    private int clockRate;
    private int timestamp;
    private int count;
    private long arrivalMs;
    private long start;

    private long expectedSince = Long.MAX_VALUE;
    private long position;
    private boolean stalled;
    private boolean over = true;

    public Hearing(Listener listener) {
        this.listener = listener;
    }

    /** Packets are due from now on. A sender may hold back the first until it has something to say. */
    public void expect(long ms) {
        expectedSince = ms;
    }

    /** Looks for the probe and for nothing else, since it could pass for speech; with null, goes back to the rest. */
    public void seek(@Nullable EchoProbe sought) {
        probe = sought;
    }

    /** A packet with no sound in it: comfort noise, or one that {@code hides} sound, as a key press does. */
    public void passed(ByteBuffer packet, boolean hides) {
        if (follows(packet) && hides) {
            unheard++;
        }
    }

    public void heard(ByteBuffer packet, int rate, Pcm sound, long ms) {
        if (!follows(packet)) {
            return;
        }
        if (count > 0) {
            bridge(packet, rate, ms);
        } else if (ms > expectedSince) {
            recogniser.waited(ms - expectedSince);
        }
        Pcm narrow = narrowing.convert(sound, Pcm.NARROWBAND);
        clockRate = rate;
        timestamp = RtpPacket.timestamp(packet);
        count = narrow.count();
        arrivalMs = ms;
        start = position;
        position += count;
        unheard = 0;
        stalled = over = false;
        if (probe == null) {
            recogniser.hear(narrow.samples(), count);
        } else {
            recogniser.lost(count);
            probe.find(narrow).ifPresent(offset -> listener.echo(time(start + offset)));
        }
    }

    /** Ends what a sender has left hanging by sending no more. */
    public void tick(long ms) {
        if (!over && ms - arrivalMs >= OVER_MS) {
            finish();
        } else if (!over && !stalled && ms - arrivalMs >= STALLED_MS) {
            stalled = true;
            recogniser.stalled();
        }
    }

    /** What follows is not more of the same. */
    public void finish() {
        if (!over) {
            over = true;
            recogniser.finish();
        }
    }

    /** False for a packet whose place has been passed. */
    private boolean follows(ByteBuffer packet) {
        int step = (short) (RtpPacket.sequence(packet) - sequence);
        if (!any || RtpPacket.ssrc(packet) != ssrc || step < -MOST_LATE) {
            finish();
            clockRate = 0;
            unheard = 0;
        } else if (step <= 0) {
            return false;
        } else {
            unheard += step - 1;
        }
        any = true;
        ssrc = RtpPacket.ssrc(packet);
        sequence = RtpPacket.sequence(packet);
        return true;
    }

    /** The gap before a packet goes by the timestamps, unless they have jumped, or stood still through a pause. */
    private void bridge(ByteBuffer packet, int rate, long ms) {
        long waited = Math.max(0, Math.min(LONGEST_GAP_MS, ms - arrivalMs) * PER_MS - count);
        long stamped = (long) (RtpPacket.timestamp(packet) - timestamp) * Pcm.NARROWBAND / rate - count;
        boolean stoodStill = stamped == 0 && RtpPacket.marker(packet) && waited >= PAUSE_MS * PER_MS;
        boolean credible = rate == clockRate && stamped >= 0 && stamped <= waited + CREDIBLE_MS * PER_MS && !stoodStill;
        int gap = (int) (credible ? stamped : waited >= PAUSE_MS * PER_MS ? waited : 0);
        if (gap == 0) {
            return;
        }
        int lost = (int) Math.min(gap, (long) unheard * count);
        position += gap;
        if (lost > 0) {
            recogniser.lost(lost);
        }
        if (gap > lost) {
            recogniser.silence(gap - lost);
        }
        if (probe != null) {
            probe.skip(gap);
        }
    }

    private long time(long at) {
        return arrivalMs + Math.floorDiv(at - start, PER_MS);
    }

    private final class Timed implements Recognitions {
        @Override
        public void digit(char key, long at) {
            listener.digit(key, time(at));
        }

        @Override
        public void held(long at) {
            listener.held(time(at));
        }

        @Override
        public void onset(long at, boolean likeOurTone) {
            listener.onset(time(at), likeOurTone);
        }

        @Override
        public void began(SoundKind kind, long at) {
            listener.began(kind, time(at));
        }

        @Override
        public void ended(SoundKind kind, long at) {
            listener.ended(time(at));
        }
    }
}
