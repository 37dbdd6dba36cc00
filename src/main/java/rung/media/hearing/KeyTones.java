package rung.media.hearing;

/** Finds DTMF digits: the pairs of ITU-T Q.23, within the limits of Q.24 annex A. */
final class KeyTones {
    private static final String KEYS = "123A456B789C*0#D";
    private static final int[] ROWS = {697, 770, 852, 941};
    private static final int[] COLUMNS = {1209, 1336, 1477, 1633};
    private static final int NONE = -1;

    /** Midway between the 1.5% that must be accepted and the 3.5% that must be refused. */
    private static final float TOLERANCE = 0.025f;

    private static final float FAINTEST = Block.dbfs(-48);
    private static final int WINDOWS_TO_PRESS = 3;
    private static final int PAUSE = 30 * Block.MS;
    private static final int OTHER_SOUND = 50 * Block.MS;
    private static final int LONGEST_LOSS = 200 * Block.MS;

    private final Recognitions told;

    private int candidate = NONE;
    private int windows;
    private boolean clean;
    private long start;
    private float lowHertz;
    private float highHertz;

    private int down = NONE;
    private float level;
    private long weak;
    private long absent;
    private long lost;

    KeyTones(Recognitions told) {
        this.told = told;
    }

    /** Two notes and little else, neither as low as the pitch of a voice. */
    static boolean isPair(Block block) {
        return block.peak + block.secondPeak > 0.95f * block.total
                && Math.min(block.hertz, block.secondHertz) > Block.LOW_TO - 30;
    }

    boolean isDown() {
        return down != NONE;
    }

    void take(Block block) {
        int key = block.analysed && !block.steady ? key(block) : NONE;
        if (down != NONE) {
            hold(block, key);
        }
        if (key != NONE && key != down && isFit(block)) {
            press(block, key);
        } else if (block.lost ? block.length > PAUSE + Block.SIZE : !(block.damaged() && block.loud)) {
            candidate = NONE;
        }
    }

    private void press(Block block, int key) {
        float low = Math.min(block.hertz, block.secondHertz);
        float high = Math.max(block.hertz, block.secondHertz);
        // A voice glides, and a keypad does not.
        if (key != candidate || Math.abs(low - lowHertz) > 12 || Math.abs(high - highHertz) > 12) {
            candidate = key;
            windows = 0;
            clean = false;
            start = Math.max(0, block.end - 22 * Block.MS);
            lowHertz = low;
            highHertz = high;
        }
        clean |= block.peak + block.secondPeak > 0.9f * block.total && block.thirdPeak < 0.015f * block.total;
        if (++windows >= WINDOWS_TO_PRESS && clean) {
            down = key;
            level = block.total;
            candidate = NONE;
            stillDown();
            told.digit(KEYS.charAt(key), start);
        }
    }

    /** A break of 10 ms is bridged and a pause of 40 ms is not. Lost time adds to a pause only if some of it was heard. */
    private void hold(Block block, int key) {
        if (block.lost) {
            lost += block.length;
        } else if (block.power < level / 10) {
            weak += block.length;
            absent += block.length;
        } else if (key == down) {
            stillDown();
            told.held(block.end - Block.SIZE);
        } else if (!block.damaged()) {
            absent += block.length;
        }
        if ((weak > 0 && weak + lost >= PAUSE) || absent >= OTHER_SOUND || lost > LONGEST_LOSS) {
            down = NONE;
        }
    }

    private void stillDown() {
        weak = 0;
        absent = 0;
        lost = 0;
    }

    /** The high tone may be 8 dB weaker or 4 dB stronger, and a codec may add 2 dB to either. */
    private static boolean isFit(Block block) {
        float low = block.hertz < block.secondHertz ? block.peak : block.secondPeak;
        float high = block.peak + block.secondPeak - low;
        return block.secondPeak > FAINTEST && low < 10 * high && high < 5 * low && low + high > 0.8f * block.total;
    }

    private static int key(Block block) {
        int row = nearest(ROWS, Math.min(block.hertz, block.secondHertz));
        int column = nearest(COLUMNS, Math.max(block.hertz, block.secondHertz));
        return row == NONE || column == NONE ? NONE : 4 * row + column;
    }

    private static int nearest(int[] group, float hertz) {
        for (int i = 0; i < group.length; i++) {
            if (Math.abs(hertz - group[i]) < TOLERANCE * group[i]) {
                return i;
            }
        }
        return NONE;
    }

    void forget() {
        down = NONE;
        candidate = NONE;
    }
}
