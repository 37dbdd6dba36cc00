package rung.media.rtp;

/** Which of the newest packets of one source have arrived, by an index that does not wrap (RFC 3711 §3.3.2). */
public final class SequenceWindow {
    static final int SIZE = Long.SIZE;

    private long highest;
    private long arrived = 1;

    public SequenceWindow(long first) {
        highest = first;
    }

    long highest() {
        return highest;
    }

    /** The index nearest to the highest that ends in this 16-bit sequence number. */
    public long extend(int sequence) {
        return highest + (short) (sequence - highest);
    }

    /** False for a packet that has arrived before, or is too old to tell. */
    public boolean add(long index) {
        long behind = highest - index;
        if (behind < 0) {
            arrived = (-behind < SIZE ? arrived << -behind : 0) | 1;
            highest = index;
            return true;
        }
        if (behind >= SIZE || ((arrived >>> behind) & 1) != 0) {
            return false;
        }
        arrived |= 1L << behind;
        return true;
    }
}
