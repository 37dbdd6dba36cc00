package rung.base;

/**
 * Why a request never left, or never came back: what no SIP message can show.
 *
 * @param target the host or address that was tried, with its transport where one was chosen
 * @param detail a sentence that names the cause; for TLS, the check that failed
 */
public record Fault(Kind kind, String target, String detail) {
    public enum Kind {
        DNS_FAILED,
        CONNECTION_REFUSED,
        TLS_FAILED,
        NO_RESPONSE
    }

    /** The same, with one more sentence. */
    public Fault and(String sentence) {
        return new Fault(kind, target, detail + " " + sentence);
    }
}
