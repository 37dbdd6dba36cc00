package rung.wire;

import org.jspecify.annotations.Nullable;

/** The value of a From, To, Contact or similar header (RFC 3261 §20.10). */
public record Party(
        @Nullable String display, String uri, @Nullable String tag) {

    /** Reads as much as it can and never throws. With no address in the text, {@code uri} is whatever stands there. */
    public static Party read(String value) {
        String tag = Header.parameter(value, "tag");
        int open = Header.find(value, 0, '<');
        if (open == value.length()) {
            return new Party(
                    null, value.substring(0, Header.find(value, 0, ';')).trim(), tag);
        }
        int close = value.indexOf('>', open);
        String display = Header.unquote(value.substring(0, open).trim());
        String uri = value.substring(open + 1, close < 0 ? value.length() : close);
        return new Party(display.isEmpty() ? null : display, uri.trim(), tag);
    }
}
