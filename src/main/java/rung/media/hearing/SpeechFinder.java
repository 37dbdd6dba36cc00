package rung.media.hearing;

import rung.media.timeline.SoundKind;

/** Finds speech. One of the {@link Vowels} proves it, and the sound around that gives the start and the end. */
final class SpeechFinder {
    private static final int PAUSE = 500 * Block.MS;
    private static final int LONGEST_LOSS = 1000 * Block.MS;
    private static final int LONGEST_STOP = 100 * Block.MS;
    private static final int BEFORE_VOWEL = 600 * Block.MS;
    private static final int AFTER_VOWEL = 800 * Block.MS;
    private static final int CUT_WITHIN = 200 * Block.MS;

    /** A vowel is not looked for again so soon after one, which saves most of the work. */
    private static final int REST = 150 * Block.MS;

    private final CurrentSound current;
    private final Vowels vowels = new Vowels();

    private boolean rising;
    private long start;
    private long lastLoud;
    private int loudBlocks;
    private int toneless;
    private long vowelHoldsUntil;
    private long restUntil;
    private long lost;

    // A vowel that does not glide, and so has yet to be cut off.
    private long doubtfulUntil;
    private float doubtfulPower;

    SpeechFinder(CurrentSound current) {
        this.current = current;
    }

    /** A digit or a burst of tone that is known to be sounding is never speech. */
    void take(Block block, boolean tone) {
        if (block.lost) {
            lost += block.length;
            if (block.length > LONGEST_STOP) {
                interrupt();
            }
        } else {
            vowels.level(block);
            hear(block, tone);
        }
        if (current.is(SoundKind.SPEECH) && block.end - current.until() - Math.min(lost, LONGEST_LOSS) >= PAUSE) {
            finish();
        }
    }

    private void hear(Block block, boolean tone) {
        if (tone || block.steady) {
            interrupt();
            toneless = 0;
            loudBlocks = 0;
            return;
        }
        if (block.start() < doubtfulUntil && vowels.isCutFrom(doubtfulPower)) {
            proven(lastLoud);
        }
        if (block.loud) {
            sound(block);
        } else {
            loudBlocks = 0;
            toneless = 0;
            vowels.interrupt();
            rising &= block.end - lastLoud <= LONGEST_STOP;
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
            vowels.interrupt();
        } else if (loudBlocks == 3 && !block.damaged() && block.end >= restUntil) {
            weigh(vowels.take(block), block);
        }
        if (current.is(SoundKind.SPEECH) && block.end <= vowelHoldsUntil && (toneless == 3 || isTail(block))) {
            current.reach(block.end);
            lost = 0;
        }
    }

    private void weigh(Vowels.Kind vowel, Block block) {
        if (vowel == Vowels.Kind.GLIDING || (vowel == Vowels.Kind.LEVEL && current.is(SoundKind.SPEECH))) {
            proven(block.end);
        } else if (vowel == Vowels.Kind.LEVEL) {
            doubtfulPower = block.end < doubtfulUntil ? Math.max(doubtfulPower, block.power) : block.power;
            doubtfulUntil = block.end + CUT_WITHIN;
        }
    }

    private void proven(long at) {
        if (!current.is(SoundKind.SPEECH)) {
            current.begin(SoundKind.SPEECH, Math.max(start, at - BEFORE_VOWEL));
            current.reach(at);
            lost = 0;
        }
        vowelHoldsUntil = at + AFTER_VOWEL;
        restUntil = at + REST;
        doubtfulUntil = 0;
        vowels.interrupt();
    }

    /** A fading vowel may look like a tone, and the edge of a tone like anything else, but only the first joins on. */
    private boolean isTail(Block block) {
        return block.start() - current.until() <= lost;
    }

    private void interrupt() {
        rising = false;
        doubtfulUntil = 0;
        vowels.interrupt();
    }

    /** A sender that leaves out its silence cuts a vowel off too. */
    void stalled() {
        if (lastLoud < doubtfulUntil) {
            proven(lastLoud);
        }
        finish();
    }

    void finish() {
        if (current.is(SoundKind.SPEECH)) {
            current.end();
        }
        interrupt();
        restUntil = 0;
    }
}
