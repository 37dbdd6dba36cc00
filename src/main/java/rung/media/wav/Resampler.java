package rung.media.wav;

import rung.media.codec.Codec;

/** Lowers a sample rate to 8 kHz through a windowed-sinc filter, so that high notes vanish instead of folding down. */
final class Resampler {
    /** With this width the filter is flat to 3.4 kHz and closed from 4 kHz. */
    private static final double CUTOFF_HZ = 3700;

    private static final double HALF_WIDTH_SECONDS = 0.004;

    /** An output sample falls between two inputs; the filter is prepared for this many places in between. */
    private static final int PHASES = 512;

    private final int rate;
    private final Clip output;
    private final int half;
    private final float[][] filters = new float[PHASES][];
    /** The newest input. It begins as the silence before the first sample. */
    private final short[] window;

    private int filled;
    /** Which input sample the window begins with. */
    private long start;

    private long taken;

    Resampler(int rate, Clip output) {
        this.rate = rate;
        this.output = output;
        half = (int) Math.ceil(HALF_WIDTH_SECONDS * rate);
        window = new short[8 * half];
        filled = half;
        start = -half;
    }

    void add(short sample) {
        taken++;
        if (rate == Codec.RATE) {
            output.add(sample);
        } else {
            append(sample);
        }
    }

    /** The last samples need the silence that follows them. */
    void finish() {
        while ((long) output.size() * rate < taken * Codec.RATE) {
            append((short) 0);
        }
    }

    private void append(short sample) {
        if (filled == window.length) {
            int spent = filled - 2 * half;
            System.arraycopy(window, spent, window, 0, filled - spent);
            filled -= spent;
            start += spent;
        }
        window[filled++] = sample;
        long place = (long) output.size() * rate;
        if (place < (start + filled - half) * Codec.RATE) {
            int phase = (int) (place % Codec.RATE * PHASES / Codec.RATE);
            if (filters[phase] == null) {
                filters[phase] = filter(half, (double) phase / PHASES, CUTOFF_HZ / rate);
            }
            output.add(apply(filters[phase], filled - 2 * half));
        }
    }

    private short apply(float[] filter, int first) {
        float sum = 0;
        for (int tap = 0; tap < filter.length; tap++) {
            sum += filter[tap] * window[first + tap];
        }
        return (short) Math.max(Short.MIN_VALUE, Math.min(Short.MAX_VALUE, Math.round(sum)));
    }

    private static float[] filter(int half, double offset, double cutoff) {
        float[] taps = new float[2 * half];
        for (int tap = 0; tap < taps.length; tap++) {
            double x = tap - half + 1 - offset;
            double sinc = x == 0 ? 2 * cutoff : Math.sin(2 * Math.PI * cutoff * x) / (Math.PI * x);
            double blackman = 0.42 + 0.5 * Math.cos(Math.PI * x / half) + 0.08 * Math.cos(2 * Math.PI * x / half);
            taps[tap] = (float) (sinc * blackman);
        }
        return taps;
    }
}
