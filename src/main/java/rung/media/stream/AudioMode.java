package rung.media.stream;

/** What a call sends when it is not playing a clip. */
public enum AudioMode {
    TONE,
    SILENCE,
    /** Sends back the audio and the digits that arrive. */
    ECHO,
    /** Valid SDP, but no RTP socket. */
    OFF
}
