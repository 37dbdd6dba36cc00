package rung.media.rtp;

/**
 * Tells Opus from encrypted bytes, most of which decode as noise. Its first byte names a configuration that a sender seldom
 * changes (RFC 6716 §3.1), and encrypted it is random.
 */
public final class OpusPlausibility {
    private static final int RANDOM = 5;
    private static final int MOST = 8;

    private int last = -1;
    private int changes;
    private boolean repeated;

    public void next(byte first) {
        int toc = first & 0xFF;
        repeated = toc == last;
        changes = toc >> 3 == last >> 3 ? Math.max(0, changes - 2) : Math.min(MOST, changes + 1);
        last = toc;
    }

    /** Whether this packet is surely Opus. */
    public boolean sure() {
        return repeated;
    }

    public boolean random() {
        return changes >= RANDOM;
    }
}
