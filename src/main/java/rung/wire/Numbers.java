package rung.wire;

import org.jspecify.annotations.Nullable;

/** Numbers in header values, which peers follow with parameters and comments. */
public final class Numbers {
    private static final long LARGEST = 0xffff_ffffL;

    private Numbers() {}

    /** The whole number with which the text begins, capped at 2^32-1 (RFC 3261 §10.2.1); else {@code absent}. */
    public static long leading(@Nullable String text, long absent) {
        long number = -1;
        for (int i = 0; text != null && i < text.length() && text.charAt(i) >= '0' && text.charAt(i) <= '9'; i++) {
            number = Math.min(LARGEST, Math.max(number, 0) * 10 + (text.charAt(i) - '0'));
        }
        return number < 0 ? absent : number;
    }
}
