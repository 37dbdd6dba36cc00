package rung.call;

/** Who or what ended a call. */
public enum EndedBy {
    LOCAL,
    REMOTE,
    TIMEOUT
}
