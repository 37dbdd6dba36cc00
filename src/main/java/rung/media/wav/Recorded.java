package rung.media.wav;

/** The directions of a recording. */
public enum Recorded {
    RECEIVED,
    SENT,
    /** In stereo: received on the left, and sent on the right. */
    BOTH
}
