package rung.media.srtp;

/** Whether audio is encrypted, with keys exchanged in the SDP (RFC 4568). */
public enum SrtpMode {
    OFF,
    /** Offers keys on plain RTP/AVP (RFC 8643), and takes a call with or without them. */
    OPTIONAL,
    REQUIRED
}
