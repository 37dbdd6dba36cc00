package rung.media.rtp;

/** The E-model of ITU-T G.107, reduced to delay and loss. docs/audio.md gives the assumptions. */
public final class EModel {
    private static final double BEST_RATING = 93.2;

    /** How well G.711 with loss concealment bears random loss. */
    private static final double LOSS_ROBUSTNESS = 25.1;

    private EModel() {}

    public static double mos(double lossPercent, double delayMs) {
        double delay = 0.024 * delayMs + 0.11 * Math.max(0, delayMs - 177.3);
        double loss = 95 * lossPercent / (lossPercent + LOSS_ROBUSTNESS);
        double rating = Math.max(0, BEST_RATING - delay - loss);
        return Math.max(1, 1 + 0.035 * rating + 7e-6 * rating * (rating - 60) * (100 - rating));
    }
}
