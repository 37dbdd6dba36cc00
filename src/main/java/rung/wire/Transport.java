package rung.wire;

/** What carried a message. */
public enum Transport {
    UDP,
    TCP,
    TLS
}
