package rung.media;

import java.time.Duration;

/** Sound ready to be played into a call. */
public final class Clip {
    private Clip() {}

    /** Throws {@link UnsupportedAudioException}. A large file takes a while: keep this off the SIP thread. */
    public static Clip read(byte[] wav) {
        throw new UnsupportedOperationException();
    }

    public Duration length() {
        return Duration.ZERO;
    }
}
