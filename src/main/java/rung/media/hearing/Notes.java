package rung.media.hearing;

import org.jspecify.annotations.Nullable;

/** Joins blocks into the bursts of a tone, each with its pitch, and hands them and the pauses between to the cadences. */
final class Notes {
    private static final int LONGEST_BREAK = 50 * Block.MS;
    private static final int LONGEST_LOSS = 150 * Block.MS;
    private static final int SETTLED = 130 * Block.MS;

    private final CadenceFinder cadences;
    private final LowBand lowBand = new LowBand();

    private boolean open;
    private @Nullable Pitch pitch;
    private float hertz;
    private long start;
    private long end;
    private long broken;
    private long lost;
    private int windows;
    private float sumOfCentres;
    private float sumOfPurities;

    /** The time lost just before this block, in which a burst may have begun. */
    private long lostBefore;

    Notes(CadenceFinder cadences) {
        this.cadences = cadences;
    }

    /** A note that has lasted is sounding. */
    boolean isHeld() {
        return open && pitch != null && pitch != Pitch.OTHER;
    }

    void take(Block block) {
        boolean note = block.analysed && block.narrow;
        if (open && note && !isSame(block.hertz)) {
            close();
        }
        if (open) {
            goOn(block, note);
        } else if (note) {
            begin(block);
        }
        if (block.lost) {
            lostBefore += block.length;
            cadences.lost(block.length);
        } else if (!block.damaged() || !block.loud) {
            lostBefore = 0;
        }
        if (!open || pitch == null) {
            cadences.between(block, open);
        }
    }

    private boolean isSame(float other) {
        return Math.abs(other - hertz) < 70
                || (Block.isLow(other) && Block.isLow(hertz))
                || (Block.isV21(other) && Block.isV21(hertz));
    }

    private void begin(Block block) {
        open = true;
        pitch = null;
        hertz = block.hertz;
        start = Math.max(end, block.end - 22 * Block.MS - Math.min(lostBefore, LONGEST_LOSS) / 2);
        windows = 0;
        sumOfCentres = 0;
        sumOfPurities = 0;
        lowBand.begin(block);
        sounds(block);
    }

    private void goOn(Block block, boolean note) {
        if (note) {
            sounds(block);
        } else if (block.lost) {
            lost += block.length;
        } else if (!block.damaged() || !block.loud) {
            broken += block.length;
        }
        if (pitch == null || (pitch == Pitch.OTHER && !block.steady)) {
            name(block);
        }
        if (broken > LONGEST_BREAK || lost > LONGEST_LOSS) {
            close();
        } else if (note && pitch != null) {
            cadences.sounds(pitch, start, end, block.power);
        }
    }

    private void sounds(Block block) {
        end = block.end - 4 * Block.MS;
        broken = 0;
        lost = 0;
        if (windows < 100 && !block.damaged()) {
            windows++;
            sumOfCentres += block.centre;
            sumOfPurities += block.peak / block.total;
        }
    }

    /** A note that was not known is tried again, since loss or another sound may have spoilt its start. */
    private void name(Block block) {
        if (!Block.isLow(hertz)) {
            if (end - start >= SETTLED && windows > 0) {
                pitch = Pitch.ofHigh(sumOfCentres / windows, sumOfPurities / windows);
            }
        } else if (lowBand.take(block)) {
            pitch = lowBand.pitch();
            lowBand.begin(block);
        }
    }

    private void close() {
        open = false;
        if (pitch != null) {
            boolean seen = lost <= LONGEST_LOSS;
            cadences.stopped(pitch, start, seen ? end + lost / 2 : end, seen);
        }
    }

    /** A sender that leaves out its silence shows the end of its last burst in no other way. */
    void finish() {
        if (open) {
            close();
        }
        cadences.forget();
    }
}
