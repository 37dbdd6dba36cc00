package rung.media.codec;

/** Turns one stream's payloads into sound, in order. */
public interface Decoder {
    /** False if the payload is not of this codec. */
    boolean decode(byte[] payload, int from, int length, Pcm sound);
}
