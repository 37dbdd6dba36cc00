package rung.media.hearing;

import java.util.Arrays;
import java.util.OptionalInt;
import java.util.random.RandomGenerator;
import rung.media.codec.Pcm;

/** A sweep to be sent, and found again in what comes back by a matched filter. It outlasts any speech codec. */
public final class EchoProbe {
    public static final int MS = 100;

    private static final int SAMPLES = Pcm.NARROWBAND / 1000 * MS;
    private static final int LEVEL = 8192;

    /** Small enough for a sum of products to fit an int. */
    private static final int PATTERN_LEVEL = 31;

    /** The correlation that counts as the sweep. Speech, tones and noise stay under 0.35. */
    private static final double LIKENESS = 0.5;

    private static final double FAINTEST_LEVEL = 30;

    private final double fromHertz;
    private final double toHertz;
    private final int[] pattern = new int[SAMPLES];
    private final double patternEnergy;

    /** The newest samples, twice over, so that they can be read in one run from any place. */
    private final int[] heard = new int[2 * SAMPLES];

    private int oldest;
    private long energy;

    /** Each differs, so that neither a late echo nor the far end's own test is taken for this one. */
    public EchoProbe(RandomGenerator random) {
        double low = random.nextDouble(500, 1000);
        double high = random.nextDouble(2000, 3000);
        boolean rising = random.nextBoolean();
        fromHertz = rising ? low : high;
        toHertz = rising ? high : low;
        Arrays.setAll(pattern, i -> (int) Math.round(PATTERN_LEVEL * wave((double) i / Pcm.NARROWBAND)));
        patternEnergy = Arrays.stream(pattern).map(level -> level * level).sum();
    }

    private double wave(double seconds) {
        return Math.sin(2 * Math.PI * seconds * (fromHertz + (toHertz - fromHertz) * seconds * 500 / MS));
    }

    /** Makes so many milliseconds of the sweep, or of the silence after it. */
    public Pcm sound(Pcm sound, int rate, int elapsedMs, int ms) {
        short[] samples = sound.silence(rate, ms);
        for (int i = 0; i < rate / 1000 * Math.min(ms, MS - elapsedMs); i++) {
            samples[i] = (short) (LEVEL * wave(elapsedMs / 1e3 + (double) i / rate));
        }
        return sound;
    }

    /** Takes sound at 8 kHz. Returns how many samples from its start the sweep began, if it ends in it. */
    OptionalInt find(Pcm sound) {
        for (int i = 0; i < sound.count(); i++) {
            add(sound.samples()[i]);
            if (energy > FAINTEST_LEVEL * FAINTEST_LEVEL * SAMPLES && matches()) {
                return OptionalInt.of(i + 1 - SAMPLES);
            }
        }
        return OptionalInt.empty();
    }

    void skip(int samples) {
        for (int i = 0; i < Math.min(samples, SAMPLES); i++) {
            add(0);
        }
    }

    private void add(int sample) {
        energy += (long) sample * sample - (long) heard[oldest] * heard[oldest];
        heard[oldest] = sample;
        heard[oldest + SAMPLES] = sample;
        oldest = (oldest + 1) % SAMPLES;
    }

    private boolean matches() {
        int sum = 0;
        for (int i = 0; i < SAMPLES; i++) {
            sum += pattern[i] * heard[oldest + i];
        }
        return (double) sum * sum > LIKENESS * LIKENESS * patternEnergy * energy;
    }
}
