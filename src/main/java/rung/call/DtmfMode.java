package rung.call;

/** How key presses are sent. */
public enum DtmfMode {
    RTP,
    INFO
}
