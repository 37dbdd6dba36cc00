package rung.media.hearing;

/**
 * The power of the line's background: hiss, or a hum that never changes. Music is not background, or its softer bars
 * would pass for pauses.
 */
final class NoiseFloor {
    private static final float HIGHEST = Block.dbfs(-32);
    private static final float FAINTEST_SOUND = Block.dbfs(-52);
    private static final float DIGITAL_SILENCE = Block.dbfs(-75);
    private static final int BLOCKS_OF_GUESS = 5;
    private static final int BLOCKS_OF_HISS = 30;
    private static final int BLOCKS_OF_HUM = 200;
    private static final int SILENT_BLOCKS_TO_FORGET = 200;

    private float floor = HIGHEST;
    private int heard;
    private int silent;
    private float last;
    private float beforeLast;

    // The run of blocks at an even level that goes on.
    private int even;
    private int hissing;
    private float least;
    private float most;

    /** Nothing is known of it at first. */
    float power() {
        return heard < BLOCKS_OF_GUESS ? 0 : floor;
    }

    float threshold() {
        return Math.max(FAINTEST_SOUND, 5 * floor);
    }

    /** A stream's first sound is taken for its background, if its spectrum is that of hiss. */
    boolean isGuess(Block block) {
        return heard < BLOCKS_OF_GUESS && block.power > FAINTEST_SOUND;
    }

    /** A sender that leaves out its background still has it when it sends again. */
    void leftOut() {
        even = 0;
        if (heard < BLOCKS_OF_GUESS) {
            settle(0);
        }
    }

    void learn(Block block) {
        if (block.power < DIGITAL_SILENCE) {
            leftOut();
            silent = Math.min(silent + 1, SILENT_BLOCKS_TO_FORGET);
            if (silent == SILENT_BLOCKS_TO_FORGET) {
                settle(0);
            }
            return;
        }
        silent = 0;
        if (heard == BLOCKS_OF_GUESS - 1 && block.analysed && !block.isHiss()) {
            settle(Math.min(floor, block.power) / 100);
        }
        heard = Math.min(heard + 1, BLOCKS_OF_GUESS);
        float smooth = (block.power + last + beforeLast) / 3;
        beforeLast = last;
        last = block.power;
        if (block.analysed && (block.narrow || KeyTones.isPair(block))) {
            even = 0;
        } else if (heard >= 3) {
            follow(smooth, block);
        }
    }

    private void settle(float power) {
        floor = power;
        heard = BLOCKS_OF_GUESS;
    }

    /** It falls at once, and rises only to a sound that has stayed even. */
    private void follow(float power, Block block) {
        floor = Math.min(floor, power);
        least = Math.min(least, power);
        most = Math.max(most, power);
        if (even == 0 || most > 4 * least) {
            even = 0;
            hissing = 0;
            least = power;
            most = power;
        }
        even++;
        hissing += block.analysed && block.isHiss() ? 1 : 0;
        if (hissing == BLOCKS_OF_HISS || even == BLOCKS_OF_HUM) {
            floor = least < HIGHEST ? least : floor;
            even = 0;
        }
    }

    void forget() {
        floor = HIGHEST;
        heard = 0;
        even = 0;
    }
}
