package rung.media.wav;

import java.time.Duration;
import rung.media.codec.Codec;

/** Sound ready to be played into a call. */
public final class Clip {
    private final short[] samples;

    private Clip(short[] samples) {
        this.samples = samples;
    }

    /** Throws {@link UnsupportedAudioException}. A large file takes a while: keep this off the SIP thread. */
    public static Clip read(byte[] wav) {
        return new Clip(WavReader.read(wav));
    }

    public Duration length() {
        return Duration.ofNanos(samples.length * Codec.NANOS_PER_SAMPLE);
    }

    public short[] samples() {
        return samples;
    }
}
