package rung.call.view;

/** Who placed a call. */
public enum CallDirection {
    OUTGOING,
    INCOMING
}
