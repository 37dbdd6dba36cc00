package rung.media.hearing;

/** The power of the line's background: the least that was heard lately, tones and digital silence apart. */
final class NoiseFloor {
    private static final float HIGHEST = Block.dbfs(-32);
    private static final float FAINTEST_SOUND = Block.dbfs(-52);
    private static final float FAINTEST_TONE = Block.dbfs(-46);
    private static final float DIGITAL_SILENCE = Block.dbfs(-75);
    private static final int SPAN = 30;
    private static final int SPANS_TO_RISE = 6;
    private static final int BLOCKS_OF_GUESS = 5;
    private static final int SILENT_BLOCKS_TO_FORGET = 200;

    private float floor = HIGHEST;
    private int heard;
    private int silent;
    private float last;
    private float beforeLast;
    private int blocks;
    private float least = Float.MAX_VALUE;
    private float most;
    private int spans;
    private float leastOfSpans = Float.MAX_VALUE;

    /** Nothing is known of it at first. */
    float power() {
        return heard < BLOCKS_OF_GUESS ? 0 : floor;
    }

    float threshold() {
        return Math.max(FAINTEST_SOUND, 5 * floor);
    }

    /** A stream's first sound is taken for its background, unless its spectrum shows a tone. */
    boolean isGuess(Block block) {
        return heard < BLOCKS_OF_GUESS && block.power > FAINTEST_TONE;
    }

    /** A sender that leaves out its background still has it when it sends again. */
    void leftOut() {
        if (heard < BLOCKS_OF_GUESS) {
            settle(0);
        }
    }

    void learn(Block block) {
        if (block.power < DIGITAL_SILENCE) {
            silent = Math.min(silent + 1, SILENT_BLOCKS_TO_FORGET);
            if (heard < BLOCKS_OF_GUESS || silent == SILENT_BLOCKS_TO_FORGET) {
                settle(0);
            }
            return;
        }
        silent = 0;
        if (block.analysed && block.power > FAINTEST_TONE && (block.narrow || KeyTones.isPair(block))) {
            if (heard < BLOCKS_OF_GUESS) {
                settle(Math.min(floor, block.power / 100));
            }
            return;
        }
        float smooth = (block.power + last + beforeLast) / 3;
        beforeLast = last;
        last = block.power;
        heard = Math.min(heard + 1, BLOCKS_OF_GUESS);
        if (heard >= 3) {
            follow(smooth);
        }
    }

    private void settle(float power) {
        floor = power;
        heard = BLOCKS_OF_GUESS;
    }

    /** It falls at once. It rises after one span of even sound, and otherwise to the least of several. */
    private void follow(float power) {
        if (power < floor) {
            floor = power;
        }
        if (power < least) {
            least = power;
        }
        if (power > most) {
            most = power;
        }
        if (++blocks < SPAN) {
            return;
        }
        leastOfSpans = Math.min(leastOfSpans, least);
        if (most < 4 * least && least < HIGHEST) {
            floor = least;
        }
        if (++spans == SPANS_TO_RISE) {
            floor = Math.min(HIGHEST, Math.max(floor, leastOfSpans));
            spans = 0;
            leastOfSpans = Float.MAX_VALUE;
        }
        newSpan();
    }

    private void newSpan() {
        blocks = 0;
        least = Float.MAX_VALUE;
        most = 0;
    }

    void forget() {
        floor = HIGHEST;
        heard = 0;
        spans = 0;
        leastOfSpans = Float.MAX_VALUE;
        newSpan();
    }
}
