package rung.media.hearing;

import java.util.Arrays;

/** Tells the low tones apart, which lie too close for a window of 30 ms, from 150 ms of them at a fifth of the rate. */
final class LowBand {
    private static final int STEP = 5;

    private final short[] samples = new short[Block.WINDOW];
    private int count;
    private int missing;

    void begin(Block block) {
        count = 0;
        missing = 0;
        add(block.window, 0);
    }

    /** Whether there is now enough for {@link #pitch}. */
    boolean take(Block block) {
        if (block.length == Block.SIZE && !block.lost) {
            add(block.window, Block.NEWEST);
        } else {
            int zeros = Math.min(block.length / STEP, samples.length - count);
            Arrays.fill(samples, count, count + zeros, (short) 0);
            count += zeros;
            missing += zeros;
        }
        return count == samples.length;
    }

    private void add(short[] window, int from) {
        for (int i = from; i < window.length && count < samples.length; i += STEP) {
            samples[count++] =
                    (short) ((window[i] + window[i + 1] + window[i + 2] + window[i + 3] + window[i + 4]) / STEP);
        }
    }

    Pitch pitch() {
        Spectrum spectrum = Spectrum.of(samples, 8000 / STEP);
        // A hole smears a tone's power over its neighbours.
        float enough = spectrum.between(200, 800) * Math.max(0.55f, 0.88f - 2f * missing / samples.length);
        if (spectrum.peak(1) > 0.2f * spectrum.peak(0) && spectrum.peak(0) + spectrum.peak(1) > enough) {
            float low = Math.min(spectrum.hertz(0), spectrum.hertz(1));
            float high = Math.max(spectrum.hertz(0), spectrum.hertz(1));
            if ((near(low, 440) || near(low, 425)) && near(high, 480)) {
                return Pitch.AMERICAN_RING;
            }
            if (near(low, 400) && near(high, 450)) {
                return Pitch.BRITISH_RING;
            }
            if (near(low, 480) && near(high, 620)) {
                return Pitch.AMERICAN_BUSY;
            }
        }
        float centre = spectrum.centre(spectrum.hertz(0) - 60, spectrum.hertz(0) + 60);
        if (centre < 380 || centre > 470 || spectrum.between(centre - 38, centre + 38) < enough) {
            return Pitch.OTHER;
        }
        if (Math.abs(centre - 440) < 5) {
            return Pitch.HZ_440;
        }
        return centre < 440 ? Pitch.HZ_425 : Pitch.HZ_450;
    }

    private static boolean near(float hertz, int nominal) {
        return Math.abs(hertz - nominal) < 0.016f * nominal;
    }
}
