package rung.base;

import org.jspecify.annotations.Nullable;

/** A command that failed, with a sentence that a person can act on. The web layer makes a problem document of it. */
public final class Problem extends RuntimeException {
    private static final long serialVersionUID = 1;

    /** The reason, with the HTTP status that reports it. */
    public enum Kind {
        BAD_INPUT(400),
        NOT_FOUND(404),
        CONFLICT(409),
        TOO_LARGE(413),
        UNSUPPORTED(415),
        REFUSED(502),
        LIMIT(503),
        TIMEOUT(504);

        private final int status;

        Kind(int status) {
            this.status = status;
        }

        public int status() {
            return status;
        }
    }

    /** What is known of the SIP exchange behind a failure. {@code flow} is null where nothing was ever sent. */
    public record Sip(
            @Nullable Integer status,
            @Nullable String reason,
            @Nullable String flow,
            @Nullable Fault fault,
            @Nullable Withheld withheld) {
        public Sip(@Nullable Integer status, @Nullable String reason, @Nullable String flow, @Nullable Fault fault) {
            this(status, reason, flow, fault, null);
        }
    }

    private final Kind kind;
    private final transient @Nullable Sip sip;

    public Problem(Kind kind, String detail) {
        this(kind, detail, null);
    }

    public Problem(Kind kind, String detail, @Nullable Sip sip) {
        super(detail, null, false, false);
        this.kind = kind;
        this.sip = sip;
    }

    public static Problem badInput(String detail) {
        return new Problem(Kind.BAD_INPUT, detail);
    }

    public static Problem notFound(String detail) {
        return new Problem(Kind.NOT_FOUND, detail);
    }

    public static Problem conflict(String detail) {
        return new Problem(Kind.CONFLICT, detail);
    }

    public static Problem limit(String detail) {
        return new Problem(Kind.LIMIT, detail);
    }

    public Kind kind() {
        return kind;
    }

    public String detail() {
        return String.valueOf(getMessage());
    }

    public @Nullable Sip sip() {
        return sip;
    }
}
