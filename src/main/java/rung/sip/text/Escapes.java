package rung.sip.text;

import rung.base.Problem;

/** Keeps text as text inside headers (RFC 3261 §25.1). */
public final class Escapes {

    private Escapes() {}

    public static String quote(String text) {
        return '"' + text.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
    }

    /** Refuses a user's text that could end a header line. */
    public static String oneLine(String field, String text) {
        if (breaksLine(text)) {
            throw Problem.badInput(field + " must not contain CR, LF or NUL.");
        }
        return text;
    }

    /** A peer's text, made safe to repeat in a header. */
    static String flatten(String text) {
        return breaksLine(text) ? text.replace('\r', ' ').replace('\n', ' ').replace('\0', ' ') : text;
    }

    private static boolean breaksLine(String text) {
        return text.indexOf('\r') >= 0 || text.indexOf('\n') >= 0 || text.indexOf('\0') >= 0;
    }
}
