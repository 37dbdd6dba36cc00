package rung.trace.flow;

/** How the request that a flow is about turned out. */
public enum FlowOutcome {
    PENDING(0),
    OK(1),
    REFUSED(2),
    CANCELLED(3),
    MALFORMED(4),

    /** Stored as pending: only the clock tells the two apart. */
    NO_RESPONSE(0);

    private static final FlowOutcome[] BY_CODE = {PENDING, OK, REFUSED, CANCELLED, MALFORMED};

    final int code;

    FlowOutcome(int code) {
        this.code = code;
    }

    static FlowOutcome ofCode(int code) {
        return BY_CODE[code];
    }
}
