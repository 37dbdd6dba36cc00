package rung.media.rtp;

import rung.media.codec.Codec;
import rung.media.codec.Pcm;

/** The E-model of ITU-T G.107, reduced to delay and loss. docs/audio.md gives the assumptions. */
public final class EModel {
    /** What a MOS is measured against. Scores on two scales cannot be compared. */
    public enum Scale {
        /** G.107, with G.711's figures. */
        NARROWBAND(93.2, 0, 25.1, 1),
        /** G.107.1, with G.722's. */
        WIDEBAND(129, 13, 7.1, 1.29);

        private final double bestRating;
        private final double impairment;

        /** How well the codec, with loss concealment, bears random loss. */
        private final double robustness;

        private final double stretch;

        Scale(double bestRating, double impairment, double robustness, double stretch) {
            this.bestRating = bestRating;
            this.impairment = impairment;
            this.robustness = robustness;
            this.stretch = stretch;
        }

        public static Scale of(Codec codec) {
            return codec.sampleRate > Pcm.NARROWBAND ? WIDEBAND : NARROWBAND;
        }
    }

    private EModel() {}

    public static double mos(Scale scale, double lossPercent, double delayMs) {
        double delay = 0.024 * delayMs + 0.11 * Math.max(0, delayMs - 177.3);
        double coding = scale.impairment + (95 - scale.impairment) * lossPercent / (lossPercent + scale.robustness);
        double rating = Math.max(0, (scale.bestRating - coding) / scale.stretch - delay);
        return Math.max(1, 1 + 0.035 * rating + 7e-6 * rating * (rating - 60) * (100 - rating));
    }
}
