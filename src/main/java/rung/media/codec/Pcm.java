package rung.media.codec;

import java.nio.ByteBuffer;
import java.util.Arrays;

/** A piece of mono sound, in a buffer that is used again for the next. */
public final class Pcm {
    /** The telephone's sample rate. */
    public static final int NARROWBAND = 8000;

    /** Below -45 dB of full scale lies line noise. */
    private static final double QUIET_LEVEL = Short.MAX_VALUE * Math.pow(10, -45 / 20.0);

    private short[] samples = {};
    private int count;
    private int rate = NARROWBAND;

    public static short saturate(int level) {
        return (short) level == level ? (short) level : level < 0 ? Short.MIN_VALUE : Short.MAX_VALUE;
    }

    /** At a rate that is a multiple of 8,000. */
    public static long samplesIn(long nanos, int rate) {
        return Math.floorDiv(nanos * (rate / NARROWBAND), 1_000_000_000L / NARROWBAND);
    }

    /** Makes it so many samples long, and returns the array for them to be written into. */
    public short[] reset(int newRate, int newCount) {
        samples = samples.length < newCount ? new short[newCount] : samples;
        rate = newRate;
        count = newCount;
        return samples;
    }

    /** Makes it so much silence, and returns its array. */
    public short[] silence(int newRate, int ms) {
        Arrays.fill(reset(newRate, newRate / 1000 * ms), 0, count, (short) 0);
        return samples;
    }

    /** The first {@link #count} of these. */
    public short[] samples() {
        return samples;
    }

    public int count() {
        return count;
    }

    public int rate() {
        return rate;
    }

    /** Puts its first samples into a buffer, in the buffer's byte order. */
    public void put(ByteBuffer bytes, int first) {
        bytes.asShortBuffer().put(samples, 0, first);
        bytes.position(bytes.position() + Short.BYTES * first);
    }

    /** Goes by the variance, since a constant offset (silence in the wrong law, say) makes no sound. */
    public boolean loud() {
        long sum = 0;
        long squares = 0;
        for (int i = 0; i < count; i++) {
            sum += samples[i];
            squares += (long) samples[i] * samples[i];
        }
        double mean = (double) sum / count;
        return (double) squares / count - mean * mean > QUIET_LEVEL * QUIET_LEVEL;
    }

    /** How many milliseconds from its start its sound ends; -1 if it has none. */
    public int loudMs() {
        if (!loud()) {
            return -1;
        }
        int end = count;
        while (end > 0 && Math.abs(samples[end - 1]) < QUIET_LEVEL) {
            end--;
        }
        return end * 1000 / rate;
    }
}
