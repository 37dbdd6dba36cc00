package rung.media.timeline;

import java.util.ArrayList;
import java.util.List;

/** Counts a press once that arrives in two ways, as from a gateway that signals a key and lets its tones through. */
public final class Keypresses {
    /** A gateway takes some 20 to 80 ms to notice the tones. */
    private static final long EVENT_LAG_MS = 120;

    /** An INFO is sent when the key comes up. */
    private static final long INFO_LAG_MS = 500;

    private static final int REMEMBERED = 4;

    private record Press(char key, DtmfMode mode, long ms) {}

    private final List<Press> unmatched = new ArrayList<>(0);

    /** False for a press that has come in another way already. */
    public boolean isNew(char key, DtmfMode mode, long ms) {
        Press next = new Press(key, mode, ms);
        for (int at = 0; at < unmatched.size(); at++) {
            if (signals(next, unmatched.get(at)) || signals(unmatched.get(at), next)) {
                unmatched.remove(at);
                return false;
            }
        }
        if (unmatched.size() == REMEMBERED) {
            unmatched.remove(0);
        }
        return unmatched.add(next);
    }

    private static boolean signals(Press signal, Press tones) {
        long lag = signal.ms - tones.ms;
        return tones.mode == DtmfMode.INBAND
                && signal.mode != DtmfMode.INBAND
                && signal.key == tones.key
                && lag >= -EVENT_LAG_MS
                && lag <= (signal.mode == DtmfMode.INFO ? INFO_LAG_MS : EVENT_LAG_MS);
    }
}
