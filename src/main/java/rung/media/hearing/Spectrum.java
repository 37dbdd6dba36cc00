package rung.media.hearing;

/**
 * The power spectrum of 240 samples under a Hann window, and its three strongest peaks. All streams of a thread share
 * one, so it holds only until that thread takes the next.
 */
final class Spectrum {
    private static final int BINS = 128;
    private static final int PEAKS = 3;
    private static final float[] HANN = new float[Block.WINDOW];
    private static final float[] COS = new float[BINS];
    private static final float[] SIN = new float[BINS];
    private static final ThreadLocal<Spectrum> SHARED = ThreadLocal.withInitial(Spectrum::new);

    static {
        // Scaled so that the bins add up to the mean square of the samples.
        double scale = Math.sqrt(1 / (0.375 * Block.WINDOW * BINS));
        for (int i = 0; i < Block.WINDOW; i++) {
            HANN[i] = (float) (scale * Math.pow(Math.sin(Math.PI * (i + 0.5) / Block.WINDOW), 2));
        }
        for (int i = 0; i < BINS; i++) {
            COS[i] = (float) Math.cos(Math.PI * i / BINS);
            SIN[i] = (float) -Math.sin(Math.PI * i / BINS);
        }
    }

    private final float[] real = new float[BINS];
    private final float[] imaginary = new float[BINS];
    private final float[] power = new float[BINS];
    private final int[] peaks = new int[PEAKS];
    private float binHertz;

    private Spectrum() {}

    static Spectrum of(short[] samples, int rate) {
        Spectrum spectrum = SHARED.get();
        spectrum.binHertz = rate / (2f * BINS);
        spectrum.load(samples);
        spectrum.transform();
        spectrum.unpack();
        spectrum.findPeaks();
        return spectrum;
    }

    /** Pairs of real samples become complex ones, which halves the transform. */
    private void load(short[] samples) {
        for (int i = 0; i < BINS; i++) {
            int to = Integer.reverse(i) >>> 25;
            boolean inside = 2 * i < Block.WINDOW;
            real[to] = inside ? samples[2 * i] * HANN[2 * i] : 0;
            imaginary[to] = inside ? samples[2 * i + 1] * HANN[2 * i + 1] : 0;
        }
    }

    private void transform() {
        float[] re = real;
        float[] im = imaginary;
        for (int half = 1; half < BINS; half *= 2) {
            int stride = BINS / half;
            for (int k = 0; k < half; k++) {
                float cos = COS[k * stride];
                float sin = SIN[k * stride];
                for (int a = k; a < BINS; a += 2 * half) {
                    int b = a + half;
                    float turnedRe = re[b] * cos - im[b] * sin;
                    float turnedIm = re[b] * sin + im[b] * cos;
                    float keptRe = re[a];
                    float keptIm = im[a];
                    re[a] = keptRe + turnedRe;
                    im[a] = keptIm + turnedIm;
                    re[b] = keptRe - turnedRe;
                    im[b] = keptIm - turnedIm;
                }
            }
        }
    }

    private void unpack() {
        for (int k = 1; k < BINS; k++) {
            float oddRe = imaginary[k] + imaginary[BINS - k];
            float oddIm = real[BINS - k] - real[k];
            float re = real[k] + real[BINS - k] + oddRe * COS[k] - oddIm * SIN[k];
            float im = imaginary[k] - imaginary[BINS - k] + oddRe * SIN[k] + oddIm * COS[k];
            power[k] = 0.25f * (re * re + im * im);
        }
    }

    /** Bin 0 is always empty, and stands for a peak that is not there. */
    private void findPeaks() {
        int first = 0;
        int second = 0;
        int third = 0;
        for (int k = 3; k < BINS - 2; k++) {
            float here = power[k];
            if (here > power[third] && here > power[k - 1] && here >= power[k + 1]) {
                if (here > power[first]) {
                    third = second;
                    second = first;
                    first = k;
                } else if (here > power[second]) {
                    third = second;
                    second = k;
                } else {
                    third = k;
                }
            }
        }
        peaks[0] = first;
        peaks[1] = second;
        peaks[2] = third;
    }

    /** The frequency of a peak, the strongest being 0, from the magnitudes of its three bins. */
    float hertz(int rank) {
        int k = peaks[rank];
        if (k == 0) {
            return 0;
        }
        double below = Math.sqrt(power[k - 1]);
        double above = Math.sqrt(power[k + 1]);
        return binHertz * (float) (k + 2.22 * (above - below) / (below + 2 * Math.sqrt(power[k]) + above));
    }

    float peak(int rank) {
        int k = peaks[rank];
        return k == 0 ? 0 : power[k - 2] + power[k - 1] + power[k] + power[k + 1] + power[k + 2];
    }

    float between(float fromHertz, float toHertz) {
        float sum = 0;
        int last = bin(toHertz);
        for (int k = bin(fromHertz); k <= last; k++) {
            sum += power[k];
        }
        return sum;
    }

    /** The mean frequency of a band, by power. */
    float centre(float fromHertz, float toHertz) {
        float sum = Float.MIN_NORMAL;
        float moment = 0;
        int last = bin(toHertz);
        for (int k = bin(fromHertz); k <= last; k++) {
            sum += power[k];
            moment += k * power[k];
        }
        return binHertz * moment / sum;
    }

    private int bin(float hertz) {
        return Math.max(0, Math.min(BINS - 1, Math.round(hertz / binHertz)));
    }
}
