package rung.call.view;

/** Who or what ended a call. */
public enum EndedBy {
    LOCAL,
    REMOTE,
    TIMEOUT
}
