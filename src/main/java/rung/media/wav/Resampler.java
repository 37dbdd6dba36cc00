package rung.media.wav;

import rung.media.codec.Codec;

/** Lowers a sample rate to 8 kHz through a windowed-sinc filter, so that high notes vanish instead of folding down. */
final class Resampler {
    /** With this width the filter is flat to 3.4 kHz and closed from 4 kHz. */
    private static final double CUTOFF_HZ = 3700;

    private static final double HALF_WIDTH_SECONDS = 0.004;

    /** An output sample falls between two inputs; the filter is prepared for this many places in between. */
    private static final int PHASES = 512;

    private Resampler() {}

    static short[] toTelephoneRate(short[] input, int rate) {
        if (rate == Codec.RATE) {
            return input;
        }
        int half = (int) Math.ceil(HALF_WIDTH_SECONDS * rate);
        float[][] filters = new float[PHASES][];
        short[] output = new short[(int) (((long) input.length * Codec.RATE + rate - 1) / rate)];
        for (int i = 0; i < output.length; i++) {
            long place = (long) i * rate;
            int phase = (int) (place % Codec.RATE * PHASES / Codec.RATE);
            if (filters[phase] == null) {
                filters[phase] = filter(half, (double) phase / PHASES, CUTOFF_HZ / rate);
            }
            output[i] = apply(filters[phase], input, (int) (place / Codec.RATE) - half + 1);
        }
        return output;
    }

    private static short apply(float[] filter, short[] input, int first) {
        float sum = 0;
        int end = Math.min(filter.length, input.length - first);
        for (int tap = Math.max(0, -first); tap < end; tap++) {
            sum += filter[tap] * input[first + tap];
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
