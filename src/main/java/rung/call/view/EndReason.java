package rung.call.view;

/** How a call ended. */
public enum EndReason {
    BYE(false),
    TRANSFERRED(false),
    REPLACED(false),
    CANCELLED(false),
    REFUSED(true),
    NO_ANSWER(true),
    NO_RESPONSE(true),
    UNREACHABLE(true),
    ACK_MISSING(true),
    SESSION_EXPIRED(true),
    MEDIA_FAILED(true),
    DIALOG_LOST(true),
    INTERRUPTED(true);

    private final boolean failure;

    EndReason(boolean failure) {
        this.failure = failure;
    }

    /** Whether the call ended in a way that neither party chose. A refusal counts, since the caller did not. */
    public boolean failure() {
        return failure;
    }
}
