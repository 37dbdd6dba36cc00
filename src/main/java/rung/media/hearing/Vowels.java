package rung.media.hearing;

/**
 * Tells a vowel from a note of music or a hum. It has a period, stands well above a dip just before it, and either glides
 * in pitch or is soon cut off.
 */
final class Vowels {
    enum Kind {
        NONE,
        /** Only its level changes, as that of a struck note does too. */
        LEVEL,
        GLIDING
    }

    private static final int WINDOWS = 4;
    private static final float FAINTEST = Block.dbfs(-48);

    // Ratios of power: 16 and 30 dB.
    private static final float ABOVE_DIP = 40;
    private static final float ABOVE_CUT = 1000;

    private static final float GLIDE = 0.05f;

    /** A pitch that changes by more in 10 ms is another note. */
    private static final float LEAP = 0.06f;

    /** The last 600 ms, each entry over two blocks. */
    private final float[] powers = new float[60];

    private int newest;
    private float lastPower;

    private int voiced;
    private int smooth;
    private float firstPeriod;
    private float lastPeriod;
    private float weakest;
    private float strongest;

    /** Takes every block that is not lost. */
    void level(Block block) {
        newest = newest + 1 == powers.length ? 0 : newest + 1;
        powers[newest] = block.length > Block.SIZE ? 0 : (block.power + lastPower) / 2;
        lastPower = block.power;
    }

    /** Whether the sound has all but stopped since it had that power. */
    boolean isCutFrom(float power) {
        return powers[newest] * ABOVE_CUT < power;
    }

    void interrupt() {
        voiced = 0;
    }

    Kind take(Block block) {
        float period = block.power > FAINTEST ? Voicing.period(block.window) : 0;
        if (period == 0) {
            voiced = 0;
            return Kind.NONE;
        }
        if (voiced == 0 || Math.abs(period / lastPeriod - 1) > LEAP) {
            smooth = 0;
            firstPeriod = period;
        }
        if (voiced == 0) {
            weakest = block.total;
            strongest = block.total;
        }
        lastPeriod = period;
        voiced = Math.min(voiced + 1, WINDOWS);
        smooth = Math.min(smooth + 1, WINDOWS);
        weakest = Math.min(weakest, block.total);
        strongest = Math.max(strongest, block.total);
        if (voiced < WINDOWS || !followsDip(block.power)) {
            return Kind.NONE;
        }
        if (smooth == WINDOWS && Math.abs(period / firstPeriod - 1) > GLIDE) {
            return Kind.GLIDING;
        }
        return strongest > 2 * weakest ? Kind.LEVEL : Kind.NONE;
    }

    private boolean followsDip(float power) {
        for (float earlier : powers) {
            if (earlier * ABOVE_DIP < power) {
                return true;
            }
        }
        return false;
    }
}
