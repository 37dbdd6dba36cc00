package rung.media.rtp;

/**
 * Tells Opus from encrypted bytes, most of which decode as noise. Its first byte names a configuration that a sender seldom
 * changes (RFC 6716 §3.1), and encrypted it is random.
 */
public final class OpusPlausibility {
    private static final int RANDOM = 7;
    private static final int MOST = 12;

    private int last = -1;
    private int doubt = 2;

    public void next(byte first) {
        int toc = first & 0xFF;
        if (toc >> 3 != last >> 3) {
            doubt = Math.min(MOST, doubt + 1);
        } else {
            doubt = Math.max(0, doubt - (toc == last ? 2 : 1));
        }
        last = toc;
    }

    /** From the third packet of a real stream on, but for a packet that changes the configuration. */
    public boolean sure() {
        return doubt == 0;
    }

    public boolean random() {
        return doubt >= RANDOM;
    }
}
