package rung.media.hearing;

/** Finds the period of a voice, from 70 to 400 Hz, by autocorrelation at half the rate. One serves a whole thread. */
final class Voicing {
    private static final int LENGTH = Block.WINDOW / 2 - 2;
    private static final int SHORTEST = 10;
    private static final int LONGEST = 57;
    private static final int COMPARED = 60;
    private static final float PERIODIC = 0.62f;
    private static final ThreadLocal<Voicing> SHARED = ThreadLocal.withInitial(Voicing::new);

    private final float[] band = new float[LENGTH];
    private final float[] likeness = new float[LONGEST + 2];

    private Voicing() {}

    /** In samples at 4 kHz, or 0 if the window has no period. */
    static float period(short[] window) {
        return SHARED.get().find(window);
    }

    private float find(short[] window) {
        // Passes the first formant, and not the rumble that would look periodic in so short a time.
        for (int i = 0; i < LENGTH; i++) {
            int n = 2 * i;
            band[i] = window[n + 5] + window[n + 4] + window[n + 3] - window[n + 2] - window[n + 1] - window[n];
        }
        int newest = LENGTH - COMPARED;
        float own = product(newest, newest);
        float other = product(newest - SHORTEST + 1, newest - SHORTEST + 1);
        int best = SHORTEST;
        for (int lag = SHORTEST - 1; lag <= LONGEST + 1; lag++) {
            int from = newest - lag;
            likeness[lag] = product(newest, from) / (float) Math.sqrt(own * Math.max(other, 0) + 1);
            if (from > 0) {
                other += band[from - 1] * band[from - 1] - band[from + COMPARED - 1] * band[from + COMPARED - 1];
            }
            if (lag > SHORTEST && lag <= LONGEST && likeness[lag] > likeness[best]) {
                best = lag;
            }
        }
        float bend = 2 * likeness[best] - likeness[best - 1] - likeness[best + 1];
        if (likeness[best] < PERIODIC || bend <= 0) {
            return 0;
        }
        return best + Math.max(-1, Math.min(1, (likeness[best + 1] - likeness[best - 1]) / (2 * bend)));
    }

    private float product(int one, int another) {
        float a = 0;
        float b = 0;
        float c = 0;
        float d = 0;
        for (int i = 0; i < COMPARED; i += 4) {
            a += band[one + i] * band[another + i];
            b += band[one + i + 1] * band[another + i + 1];
            c += band[one + i + 2] * band[another + i + 2];
            d += band[one + i + 3] * band[another + i + 3];
        }
        return a + b + c + d;
    }
}
