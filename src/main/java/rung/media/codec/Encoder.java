package rung.media.codec;

/** Turns one stream's sound into payloads, in order. */
public interface Encoder {
    /** Takes sound at the codec's {@link Codec#sampleRate}, and returns the payload's length. */
    int encode(Pcm sound, byte[] payload, int from);
}
