package rung.call;

/** Who placed a call. */
public enum CallDirection {
    OUTGOING,
    INCOMING
}
