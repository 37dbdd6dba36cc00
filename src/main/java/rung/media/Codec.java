package rung.media;

/** The two G.711 laws, at 8,000 one-byte samples a second. */
public enum Codec {
    PCMU,
    PCMA
}
