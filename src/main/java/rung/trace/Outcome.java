package rung.trace;

/** How the request that a flow is about turned out. */
public enum Outcome {
    PENDING(0),
    OK(1),
    REFUSED(2),
    CANCELLED(3),
    MALFORMED(4),

    /** Stored as pending: only the clock tells the two apart. */
    NO_RESPONSE(0);

    private static final Outcome[] BY_CODE = {PENDING, OK, REFUSED, CANCELLED, MALFORMED};

    final int code;

    Outcome(int code) {
        this.code = code;
    }

    static Outcome ofCode(int code) {
        return BY_CODE[code];
    }
}
