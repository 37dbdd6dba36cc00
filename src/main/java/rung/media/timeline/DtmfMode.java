package rung.media.timeline;

/** How key presses travel. */
public enum DtmfMode {
    RTP,
    INFO,
    /** As tones in the sound. */
    INBAND
}
