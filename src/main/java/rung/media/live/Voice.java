package rung.media.live;

/** Speaks into a call, in place of the phone's own audio. It is asked on a media thread, which it must never keep waiting. */
public interface Voice {
    /** A multiple of 8,000. */
    int rate();

    /**
     * Puts its next samples at the start of the array, at most {@code count}. The rest is sent as silence. It is not asked
     * before audio is agreed, or during a clip.
     *
     * @param sent false while the far end takes no audio, so that the samples are dropped
     * @return false while it leaves the call its own audio
     */
    boolean read(short[] samples, int count, boolean sent);

    /** Another voice wants to speak. Returns whether it may. */
    default boolean giveWay() {
        return false;
    }

    default void callEnded() {}
}
