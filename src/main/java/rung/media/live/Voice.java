package rung.media.live;

/** Speaks into a call, in place of the phone's own audio. It is asked on a media thread, which it must never keep waiting. */
public interface Voice {
    /** A multiple of 8,000. */
    int rate();

    /**
     * Puts its next samples at the start of the array, at most {@code count}. The rest is sent as silence. It is not asked
     * before audio is agreed, or during a clip; while the far end holds the call, what it gives is dropped.
     */
    void read(short[] samples, int count);
}
