package rung.media.hearing;

/** Finds where a sound of any kind but a digit begins after a pause. */
final class Onsets {
    /** Shorter ones lie between words, and between the notes of music. */
    private static final int PAUSE = 500 * Block.MS;

    private static final int LASTING = 60 * Block.MS;
    private static final int LONGEST_DIP = 30 * Block.MS;
    private static final float CLEAR = Block.dbfs(-46);

    private final Recognitions told;

    /** Since the last sound that lasted: a click does not end a pause. */
    private long quiet;

    private long dip;
    private long start;
    private int sounded;
    private boolean clear;

    Onsets(Recognitions told) {
        this.told = told;
    }

    /** No packet came for so long before the first. */
    void waited(long ms) {
        quiet += ms * Block.MS;
    }

    void take(Block block, boolean digit) {
        if (block.lost) {
            return;
        }
        if (!block.loud) {
            quiet += block.length;
            dip += block.length;
            if (dip > LONGEST_DIP || dip > sounded) {
                sounded = 0;
            }
            return;
        }
        if (sounded == 0) {
            start = block.start();
            clear = false;
        }
        dip = 0;
        clear |= block.power > CLEAR;
        sounded = Math.min(LASTING, sounded + block.length);
        if (sounded == LASTING && clear) {
            if (quiet >= PAUSE && !digit) {
                told.onset(start, block.narrow && Math.abs(block.centre - 440) < 8);
            }
            quiet = 0;
        }
    }

    void forget() {
        quiet = 0;
        sounded = 0;
    }
}
