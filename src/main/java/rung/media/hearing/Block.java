package rung.media.hearing;

import java.util.Arrays;

/**
 * The newest 10 ms of sound and what has been measured of it. A longer time without sound is one long block. Powers are
 * mean squares of samples. The spectrum is that of the window: this block and the two before it.
 */
final class Block {
    static final int MS = 8;
    static final int SIZE = 10 * MS;
    static final int WINDOW = 3 * SIZE;
    static final int NEWEST = WINDOW - SIZE;

    /** Ringback, busy and congestion lie in this band in every plan. */
    static final int LOW_FROM = 320;

    static final int LOW_TO = 690;

    /** Around 1650 and 1850 Hz, the channel of ITU-T V.21 on which a fax talks. */
    static final int V21_FROM = 1550;

    static final int V21_TO = 1950;

    final short[] window = new short[WINDOW];
    final SteadyNote steadyNote = new SteadyNote();

    long end;
    int length;
    boolean lost;
    float power;

    /** Above the background. */
    boolean loud;

    /** The same plain note as before, so that the spectrum was not taken again and still holds. */
    boolean steady;

    /** The fields below describe this block. */
    boolean analysed;

    float total;
    float hertz;
    float peak;
    float secondHertz;
    float secondPeak;
    float thirdPeak;

    /** The middle of the band around the strongest peak. */
    float centre;

    /** That band holds nearly all that is not background, as with any tone but a digit. */
    boolean narrow;

    private int sinceLoss = WINDOW;
    private int lastSample;
    private int filtered;

    static float dbfs(int decibels) {
        return (float) (32768.0 * 32768 * Math.pow(10, decibels / 10.0));
    }

    long start() {
        return end - length;
    }

    /** Part of the window is missing, so that its spectrum can prove a tone but not the lack of one. */
    boolean damaged() {
        return sinceLoss < WINDOW;
    }

    void put(short[] samples, int from, int count, int room) {
        System.arraycopy(samples, from, window, open(room), count);
    }

    void putZeros(int count, int room) {
        int at = open(room);
        Arrays.fill(window, at, at + count, (short) 0);
    }

    private int open(int room) {
        if (room == SIZE) {
            System.arraycopy(window, SIZE, window, 0, NEWEST);
        }
        return WINDOW - room;
    }

    void skip(long to, int samples, boolean unknown) {
        int kept = Math.max(0, WINDOW - samples);
        System.arraycopy(window, WINDOW - kept, window, 0, kept);
        Arrays.fill(window, kept, WINDOW, (short) 0);
        begin(to, samples, unknown);
    }

    /** The power leaves out what is below about 170 Hz: an offset, rumble and most of any hum. */
    void measure(long to, boolean unknown, float threshold) {
        begin(to, SIZE, unknown);
        if (unknown) {
            return;
        }
        int before = lastSample;
        int high = filtered;
        long sum = 0;
        for (int i = NEWEST; i < WINDOW; i++) {
            int sample = window[i] << 4;
            high = high + (sample - before) - (high >> 3);
            before = sample;
            sum += (long) high * high;
        }
        lastSample = before;
        filtered = high;
        power = sum * (0.875f / 256 / SIZE);
        loud = power > threshold;
    }

    private void begin(long to, int samples, boolean unknown) {
        end = to;
        length = samples;
        lost = unknown;
        sinceLoss = unknown ? 0 : Math.min(WINDOW, sinceLoss + Math.min(WINDOW, samples));
        power = 0;
        loud = false;
        steady = false;
        analysed = false;
    }

    boolean goesOnSteadily() {
        steady = steadyNote.fits(window, power);
        analysed = steady;
        return steady;
    }

    void analyse(float background) {
        Spectrum spectrum = Spectrum.of(window, 8000);
        analysed = true;
        total = spectrum.between(90, 4000);
        hertz = spectrum.hertz(0);
        peak = spectrum.peak(0);
        secondHertz = spectrum.hertz(1);
        secondPeak = spectrum.peak(1);
        thirdPeak = spectrum.peak(2);
        float from = hertz - 110;
        float to = hertz + 110;
        if (isLow(hertz)) {
            from = Math.min(hertz - 70, LOW_FROM);
            to = Math.max(to, LOW_TO);
        } else if (isV21(hertz)) {
            from = V21_FROM - 120;
            to = V21_TO + 120;
        }
        centre = spectrum.centre(from, to);
        narrow = hertz > LOW_FROM && spectrum.between(from, to) > 0.92f * Math.max(total - background, 0.7f * total);
        steadyNote.follow(this);
    }

    /** No few notes stand out of its spectrum. */
    boolean isHiss() {
        return peak + secondPeak + thirdPeak < 0.6f * total;
    }

    static boolean isLow(float hertz) {
        return hertz > LOW_FROM && hertz < LOW_TO;
    }

    static boolean isV21(float hertz) {
        return hertz > V21_FROM && hertz < V21_TO;
    }

    void forget() {
        Arrays.fill(window, (short) 0);
        steadyNote.forget();
    }
}
