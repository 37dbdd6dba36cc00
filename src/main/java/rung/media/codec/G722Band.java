package rung.media.codec;

import java.util.stream.IntStream;

/**
 * One of G.722's two bands: the step size and the predictor, which the encoder and the decoder both adapt from the codes
 * alone (ITU-T G.722 §3.5, §3.6). The arithmetic is that of §6.2, to the bit.
 */
final class G722Band {
    /** The quadrature mirror filter has twice so many taps. */
    static final int TAPS = 12;

    // By a code's upper four bits in the lower band, and by its two bits in the higher.
    private static final int[] LOW_LEVELS = {
        0, -20456, -12896, -8968, -6288, -4240, -2584, -1200, 20456, 12896, 8968, 6288, 4240, 2584, 1200, 0
    };
    private static final int[] LOW_GROWTH = {
        -60, 3042, 1198, 538, 334, 172, 58, -30, 3042, 1198, 538, 334, 172, 58, -30, -60
    };
    private static final int[] HIGH_LEVELS = {-7408, -1616, 7408, 1616};
    private static final int[] HIGH_GROWTH = {798, -214, 798, -214};

    private static final int[] ANTILOG = IntStream.range(0, 32)
            .map(step -> (int) Math.round(2048 * Math.pow(2, step / 32.0)))
            .toArray();

    private final int[] levels;
    private final int[] growth;
    private final int mostLogStep;
    private final int scale;

    private int logStep;
    private int step;
    private int prediction;
    private int byZeros;

    // The two poles, and the signal and partial signal that they last saw.
    private int a1;
    private int a2;
    private int r1;
    private int p1;
    private int p2;

    // The six zeros, and the differences that they last saw.
    private int b1;
    private int b2;
    private int b3;
    private int b4;
    private int b5;
    private int b6;
    private int d1;
    private int d2;
    private int d3;
    private int d4;
    private int d5;
    private int d6;

    private G722Band(int[] levels, int[] growth, int mostLogStep, int scale, int step) {
        this.levels = levels;
        this.growth = growth;
        this.mostLogStep = mostLogStep;
        this.scale = scale;
        this.step = step;
    }

    static G722Band low() {
        return new G722Band(LOW_LEVELS, LOW_GROWTH, 18_432, 8, 32);
    }

    static G722Band high() {
        return new G722Band(HIGH_LEVELS, HIGH_GROWTH, 22_528, 10, 8);
    }

    /** Every other tap of the quadrature mirror filter (table 11). The others are the same, backwards. */
    static int mirror(int[] x, int at, int stride) {
        return 3 * x[at]
                - 11 * (x[at + stride] + x[at + 11 * stride])
                + 12 * x[at + 2 * stride]
                + 32 * x[at + 3 * stride]
                - 210 * x[at + 4 * stride]
                + 951 * x[at + 5 * stride]
                + 3876 * x[at + 6 * stride]
                - 805 * x[at + 7 * stride]
                + 362 * x[at + 8 * stride]
                - 156 * x[at + 9 * stride]
                + 53 * x[at + 10 * stride];
    }

    int step() {
        return step;
    }

    int prediction() {
        return prediction;
    }

    /** Takes the next code, and returns the sample that it stands for. */
    int adapt(int code) {
        int difference = (step * levels[code]) >> 15;
        adaptStep(code);
        int sample = prediction + difference;
        int byPoles = adaptPoles(sample, byZeros + difference);
        byZeros = adaptZeros(difference);
        prediction = Pcm.saturate(byPoles + byZeros);
        return sample;
    }

    /** Enough to follow the band's level. The predictor finds its way again from later codes, as it does after loss. */
    void adaptStep(int code) {
        logStep = clamp(((logStep * 127) >> 7) + growth[code], 0, mostLogStep);
        step = ((ANTILOG[(logStep >> 6) & 31] << 1) >> (scale + 1 - (logStep >> 11))) << 2;
    }

    private int adaptPoles(int sample, int partial) {
        int agrees = sameSign(partial, p1);
        int pull = Math.min(Short.MAX_VALUE, -agrees * Pcm.saturate(a1 << 2));
        a2 = clamp((pull >> 7) + 128 * sameSign(partial, p2) + ((a2 * 127) >> 7), -12_288, 12_288);
        a1 = clamp(192 * agrees + ((a1 * 255) >> 8), a2 - 15_360, 15_360 - a2);
        int doubled = Pcm.saturate(2 * sample);
        int predicted = Pcm.saturate(((a1 * doubled) >> 15) + ((a2 * r1) >> 15));
        r1 = doubled;
        p2 = p1;
        p1 = partial;
        return predicted;
    }

    private int adaptZeros(int difference) {
        int gain = difference == 0 ? 0 : 128;
        b6 = gain * sameSign(difference, d6) + ((b6 * 255) >> 8);
        b5 = gain * sameSign(difference, d5) + ((b5 * 255) >> 8);
        b4 = gain * sameSign(difference, d4) + ((b4 * 255) >> 8);
        b3 = gain * sameSign(difference, d3) + ((b3 * 255) >> 8);
        b2 = gain * sameSign(difference, d2) + ((b2 * 255) >> 8);
        b1 = gain * sameSign(difference, d1) + ((b1 * 255) >> 8);
        d6 = d5;
        d5 = d4;
        d4 = d3;
        d3 = d2;
        d2 = d1;
        d1 = difference;
        return Pcm.saturate(((b1 * d1) >> 14)
                + ((b2 * d2) >> 14)
                + ((b3 * d3) >> 14)
                + ((b4 * d4) >> 14)
                + ((b5 * d5) >> 14)
                + ((b6 * d6) >> 14));
    }

    /** 1 or -1, with no branch to mispredict. */
    private static int sameSign(int one, int other) {
        return ((one ^ other) >> 31) | 1;
    }

    static int clamp(int value, int least, int most) {
        return Math.max(least, Math.min(most, value));
    }
}
