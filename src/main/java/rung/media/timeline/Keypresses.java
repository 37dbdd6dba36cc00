package rung.media.timeline;

import java.util.ArrayList;
import java.util.List;

/** Counts a press once that arrives in two ways, as from a gateway that signals a key and lets its tones through. */
public final class Keypresses {
    /** A gateway takes some 20 to 80 ms to notice the tones, and may mute them from then on. */
    private static final long NOTICE_MS = 140;

    /** How far apart the two may lie and still touch. Some gateways signal only when the key comes up. */
    private static final long TOUCH_MS = 50;

    /** An INFO takes another path, through every proxy. */
    private static final long INFO_LAG_MS = 400;

    private static final int REMEMBERED = 8;

    private static final class Press {
        final char key;
        final DtmfMode mode;
        final long start;
        long until;
        boolean matched;

        Press(char key, DtmfMode mode, long start) {
            this.key = key;
            this.mode = mode;
            this.start = start;
            until = start;
        }

        /** Tones stand for one signal at most, and a signal for both the start and the end that were not muted. */
        boolean covers(Press later) {
            boolean tones = mode == DtmfMode.INBAND;
            long lag = later.mode == DtmfMode.INFO ? INFO_LAG_MS : TOUCH_MS;
            return later.key == key
                    && tones != (later.mode == DtmfMode.INBAND)
                    && !(tones && matched)
                    && later.start <= Math.max(start + NOTICE_MS, until + lag);
        }
    }

    private final List<Press> recent = new ArrayList<>(0);

    /** False for a press that has come in another way already. */
    public boolean isNew(char key, DtmfMode mode, long ms) {
        Press next = new Press(key, mode, ms);
        recent.stream().filter(press -> press.covers(next)).findFirst().ifPresent(press -> {
            press.matched = true;
            next.matched = true;
        });
        if (recent.size() == REMEMBERED) {
            recent.remove(0);
        }
        recent.add(next);
        return !next.matched;
    }

    /** The newest press that came in that way is still down. */
    public void held(DtmfMode mode, long ms) {
        for (int at = recent.size() - 1; at >= 0; at--) {
            if (recent.get(at).mode == mode) {
                recent.get(at).until = ms;
                return;
            }
        }
    }
}
