package rung.media.hearing;

import org.jspecify.annotations.Nullable;

/** Names a tone when its bursts match a cadence, and ends it when they stop. */
final class CadenceFinder {
    private static final int LONGEST_LOSS = 10_000 * Block.MS;
    private static final int LOOK_EVERY = 50 * Block.MS;

    /** No cadence asks for more of a burst that still sounds. */
    private static final int LOOK_UNTIL = 700 * Block.MS;

    private final CurrentSound current;
    private final Bursts bursts = new Bursts();

    private @Nullable Cadence going;
    private boolean sounding;
    private boolean faxTalks;
    private long nextLook;
    private long lastEnd;
    private float level;

    /** The pause since the last burst, and how much of it was heard to be quiet. */
    private long quiet;

    /** Since the last burst of the tone that goes on. */
    private long lost;

    CadenceFinder(CurrentSound current) {
        this.current = current;
    }

    /** A burst has sounded from start until now. */
    void sounds(Pitch pitch, long start, long now, float power) {
        if (!sounding) {
            sounding = true;
            long pause = start - lastEnd;
            if (pause > 80 * Block.MS && quiet < pause / 2) {
                bursts.forget();
            }
            bursts.add(start);
            nextLook = now;
            level = power;
        }
        bursts.update(pitch, now);
        Cadence tone = going();
        if (tone != null) {
            follow(tone, pitch, start, now);
        }
        if (now >= nextLook && now - start <= LOOK_UNTIL) {
            nextLook = now + LOOK_EVERY;
            look(true, now);
        }
    }

    private void follow(Cadence tone, Pitch pitch, long start, long now) {
        if (!tone.goesOnWith(pitch)) {
            expire(tone, now);
        } else if ((now - start) / Block.MS > tone.longestBurst()) {
            current.endBy(current.since() >= start ? now : bursts.endBefore(0));
        } else {
            current.reach(now);
            lost = 0;
            faxTalks |= pitch == Pitch.V21;
        }
    }

    /** The end was not seen if it fell in a long loss. */
    void stopped(Pitch pitch, long start, long end, boolean seen) {
        if (!sounding) {
            sounds(pitch, start, end, level);
        }
        sounding = false;
        bursts.update(pitch, end);
        lastEnd = end;
        quiet = 0;
        if (seen) {
            look(false, end);
        } else {
            bursts.forget();
        }
    }

    void lost(int samples) {
        lost += samples;
    }

    /** A block that is part of no burst, or of one that is too young to have a pitch. */
    void between(Block block, boolean young) {
        if (!block.lost && block.power < level / 8) {
            quiet += block.length;
        }
        Cadence tone = going();
        if (tone == null || young) {
            return;
        }
        if (faxTalks && block.loud && block.power > level / 8) {
            // The pages, which sound like noise.
            current.reach(block.end);
        }
        expire(tone, block.end);
    }

    private void expire(Cadence tone, long now) {
        if (now - current.until() - Math.min(lost, LONGEST_LOSS) > (long) tone.longestPause() * Block.MS) {
            current.end();
        }
    }

    private void look(boolean early, long now) {
        for (int i = 0; i < Cadence.ALL.size(); i++) {
            Cadence cadence = Cadence.ALL.get(i);
            if (cadence.early() == early && bursts.match(cadence)) {
                if (!current.is(cadence.kind())) {
                    int first = bursts.first(cadence);
                    current.endBy(bursts.endBefore(first));
                    current.begin(cadence.kind(), bursts.start(first));
                    faxTalks = false;
                }
                going = cadence;
                lost = 0;
                current.reach(now);
                return;
            }
        }
    }

    /** Speech may have taken over. */
    private @Nullable Cadence going() {
        if (going != null && !current.is(going.kind())) {
            going = null;
        }
        return going;
    }

    void forget() {
        sounding = false;
        bursts.forget();
    }
}
