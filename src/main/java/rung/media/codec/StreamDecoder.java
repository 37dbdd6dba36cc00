package rung.media.codec;

/** Decodes a stream whose codec or source may change, which each starts the decoder afresh. */
public final class StreamDecoder {
    private final boolean fullRate;
    private Codec codec = Codec.PCMU;
    private Decoder decoder = G711.MU_LAW;
    private int ssrc;

    /** {@link Codec#decoder} explains {@code fullRate}. */
    public StreamDecoder(boolean fullRate) {
        this.fullRate = fullRate;
    }

    /** False if the payload is not of that codec. */
    public boolean decode(Codec its, int source, byte[] payload, int from, int length, Pcm sound) {
        if (its != codec || source != ssrc) {
            codec = its;
            ssrc = source;
            decoder = its.decoder(fullRate);
        }
        return decoder.decode(payload, from, length, sound);
    }
}
