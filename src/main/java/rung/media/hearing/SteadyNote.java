package rung.media.hearing;

/**
 * Spares the spectrum while one plain note goes on. A sine obeys x[n] + x[n-2d] = 2 cos(wd) x[n-d] whatever its phase,
 * so one short pass shows whether a block is still that note.
 */
final class SteadyNote {
    private static final int SCALE = 12;
    private static final int BLOCKS_TO_TRUST = 4;
    private static final int GLANCE = 12;

    private int agreed;
    private float hertz;
    private float power;
    private int delay;
    private int weight;
    private int weightOfOne;

    void follow(Block block) {
        boolean plain = block.narrow && block.peak > 0.97f * block.total;
        if (!plain) {
            agreed = 0;
            return;
        }
        agreed = Math.abs(block.hertz - hertz) < 3 ? Math.min(agreed + 1, BLOCKS_TO_TRUST) : 0;
        hertz = block.hertz;
        power = block.power;
        if (agreed == BLOCKS_TO_TRUST) {
            tune();
        }
    }

    /** The test is sharpest for the delay whose cosine is nearest to zero. */
    private void tune() {
        weightOfOne = (int) Math.round(2 * Math.cos(2 * Math.PI * hertz / 8000) * (1 << SCALE));
        double least = 2;
        for (int d = 4; d <= 7; d++) {
            double cosine = Math.cos(2 * Math.PI * hertz * d / 8000);
            if (Math.abs(cosine) < least) {
                least = Math.abs(cosine);
                delay = d;
                weight = (int) Math.round(2 * cosine * (1 << SCALE));
            }
        }
    }

    boolean fits(short[] window, float blockPower) {
        if (agreed < BLOCKS_TO_TRUST || blockPower < 0.7f * power || blockPower > 1.4f * power) {
            return false;
        }
        // A long delay fits other notes too, such as the next of a special information tone. A delay of 1 does not.
        return error(window, Block.NEWEST + delay, delay, weight) < 0.03f * blockPower
                && error(window, Block.WINDOW - GLANCE, 1, weightOfOne) < 0.1f * blockPower;
    }

    private static float error(short[] window, int from, int d, int weight) {
        long sum = 0;
        for (int i = from; i < Block.WINDOW - d; i++) {
            int error = window[i - d] + window[i + d] - ((weight * window[i]) >> SCALE);
            sum += (long) error * error;
        }
        return (float) sum / (Block.WINDOW - d - from);
    }

    void forget() {
        agreed = 0;
    }
}
