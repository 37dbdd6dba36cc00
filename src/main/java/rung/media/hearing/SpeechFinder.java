package rung.media.hearing;

import rung.media.timeline.SoundKind;

/**
 * Finds speech. A vowel proves it: sound that has a period, is no tone, and changes in pitch or level as no hum does.
 * The sound around the vowel gives the start and the end.
 */
final class SpeechFinder {
    private static final int PAUSE = 500 * Block.MS;
    private static final int LONGEST_LOSS = 1000 * Block.MS;
    private static final int LONGEST_STOP = 100 * Block.MS;
    private static final int BEFORE_VOWEL = 400 * Block.MS;
    private static final int AFTER_VOWEL = 600 * Block.MS;

    /** A vowel is not looked for again so soon after one, which saves most of the work. */
    private static final int REST = 150 * Block.MS;

    private static final int WINDOWS_OF_VOWEL = 4;
    private static final float FAINTEST = Block.dbfs(-48);

    private final CurrentSound current;

    private boolean rising;
    private long start;
    private long lastLoud;
    private int loudBlocks;
    private int toneless;
    private long vowelHoldsUntil;
    private long restUntil;
    private long lost;

    private int voiced;
    private boolean changed;
    private float firstPeriod;
    private float weakest;
    private float strongest;

    SpeechFinder(CurrentSound current) {
        this.current = current;
    }

    /** A digit or a burst of tone that is known to be sounding is never speech. */
    void take(Block block, boolean tone) {
        if (block.lost) {
            lost += block.length;
            if (block.length > LONGEST_STOP) {
                rising = false;
                voiced = 0;
            }
        } else if (tone || block.steady) {
            rising = false;
            voiced = 0;
            toneless = 0;
            loudBlocks = 0;
        } else if (block.loud) {
            sound(block);
        } else {
            loudBlocks = 0;
            toneless = 0;
            voiced = 0;
            rising &= block.end - lastLoud <= LONGEST_STOP;
        }
        if (current.is(SoundKind.SPEECH) && block.end - current.until() - Math.min(lost, LONGEST_LOSS) >= PAUSE) {
            finish();
        }
    }

    private void sound(Block block) {
        if (!rising) {
            rising = true;
            start = block.start();
        }
        lastLoud = block.end;
        loudBlocks = Math.min(loudBlocks + 1, 3);
        boolean tonal = block.narrow || KeyTones.isPair(block);
        toneless = tonal ? 0 : Math.min(toneless + 1, 3);
        if (tonal) {
            voiced = 0;
        } else if (loudBlocks == 3 && !block.damaged() && block.end >= restUntil && isVowel(block)) {
            if (!current.is(SoundKind.SPEECH)) {
                current.begin(SoundKind.SPEECH, Math.max(start, block.end - BEFORE_VOWEL));
            }
            vowelHoldsUntil = block.end + AFTER_VOWEL;
            restUntil = block.end + REST;
            voiced = 0;
        }
        if (current.is(SoundKind.SPEECH) && block.end <= vowelHoldsUntil && (toneless == 3 || isTail(block))) {
            current.reach(block.end);
            lost = 0;
        }
    }

    /** A fading vowel may look like a tone, and the edge of a tone like anything else, but only the first joins on. */
    private boolean isTail(Block block) {
        return block.start() - current.until() <= lost;
    }

    private boolean isVowel(Block block) {
        float period = block.power > FAINTEST ? Voicing.period(block.window) : 0;
        if (period == 0) {
            voiced = 0;
            return false;
        }
        if (voiced == 0) {
            firstPeriod = period;
            weakest = block.total;
            strongest = block.total;
            changed = false;
        }
        voiced = Math.min(voiced + 1, WINDOWS_OF_VOWEL);
        weakest = Math.min(weakest, block.total);
        strongest = Math.max(strongest, block.total);
        float glide = Math.abs(period / firstPeriod - 1);
        changed |= strongest > 2 * weakest || (glide > 0.03f && glide < 0.12f);
        return voiced == WINDOWS_OF_VOWEL && changed;
    }

    void finish() {
        if (current.is(SoundKind.SPEECH)) {
            current.end();
        }
        rising = false;
        voiced = 0;
        restUntil = 0;
    }
}
