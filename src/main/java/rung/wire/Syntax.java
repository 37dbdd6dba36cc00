package rung.wire;

/** The pieces of RFC 3261 §25 that the reader needs, over a range of bytes. Ranges exclude their end. */
final class Syntax {
    private static final boolean[] TOKEN = new boolean[256];

    static {
        for (char c = '!'; c <= '~'; c++) {
            TOKEN[c] = Character.isLetterOrDigit(c) || "-.!%*_+`'~".indexOf(c) >= 0;
        }
    }

    private Syntax() {}

    /** White space, which inside a folded value includes line ends. */
    static boolean isSpace(byte b) {
        return b <= ' ' && (b == ' ' || b == '\t' || b == '\r' || b == '\n');
    }

    static int skipSpace(byte[] bytes, int at, int end) {
        while (at < end && isSpace(bytes[at])) {
            at++;
        }
        return at;
    }

    static int trimEnd(byte[] bytes, int start, int end) {
        while (end > start && isSpace(bytes[end - 1])) {
            end--;
        }
        return end;
    }

    static int skipWord(byte[] bytes, int at, int end) {
        while (at < end && !isSpace(bytes[at])) {
            at++;
        }
        return at;
    }

    static int skipToken(byte[] bytes, int at, int end) {
        while (at < end && TOKEN[bytes[at] & 0xff]) {
            at++;
        }
        return at;
    }

    /** The first index of {@code wanted}, else {@code end}. */
    static int find(byte[] bytes, int at, int end, char wanted) {
        while (at < end && bytes[at] != wanted) {
            at++;
        }
        return at;
    }

    /** Whether the range spells {@code text} in any letter case. */
    static boolean spells(byte[] bytes, int start, int end, String text) {
        if (end - start != text.length()) {
            return false;
        }
        for (int i = start; i < end; i++) {
            if (lower(bytes[i]) != lower(text.charAt(i - start))) {
                return false;
            }
        }
        return true;
    }

    static int lower(int c) {
        return c >= 'A' && c <= 'Z' ? c | 0x20 : c;
    }

    /** The range as an unsigned 32-bit number, else -1. */
    static long number(byte[] bytes, int start, int end) {
        long value = start < end ? 0 : -1;
        for (int i = start; i < end; i++) {
            int digit = bytes[i] - '0';
            value = value * 10 + digit;
            if (digit < 0 || digit > 9 || value > 0xffffffffL) {
                return -1;
            }
        }
        return value;
    }

    static boolean isVersion(byte[] bytes, int start, int end) {
        int dot = find(bytes, start, end, '.');
        return end - start >= 7
                && spells(bytes, start, start + 4, "SIP/")
                && number(bytes, start + 4, dot) >= 0
                && number(bytes, dot + 1, end) >= 0;
    }

    /** A scheme, a colon and something more. */
    static boolean isUri(byte[] bytes, int start, int end) {
        int colon = skipToken(bytes, start, end);
        return colon > start && colon + 1 < end && bytes[colon] == ':' && bytes[colon + 1] != ';';
    }

    /** Three tokens between slashes, white space, and the start of a host. */
    static boolean isVia(byte[] bytes, int at, int end) {
        for (int part = 0; part < 3; part++) {
            int tokenEnd = skipToken(bytes, at, end);
            int next = skipSpace(bytes, tokenEnd, end);
            if (tokenEnd == at || next == end || (part < 2 ? bytes[next] != '/' : next == tokenEnd)) {
                return false;
            }
            at = part < 2 ? skipSpace(bytes, next + 1, end) : next;
        }
        return bytes[at] == '[' || skipToken(bytes, at, end) > at;
    }

    /** A URI, bare or in angle brackets after a display name whose quotes are closed. */
    static boolean isAddress(byte[] bytes, int start, int end) {
        int at = start;
        if (at < end && bytes[at] == '"') {
            at++;
            while (at < end && bytes[at] != '"') {
                at += bytes[at] == '\\' ? 2 : 1;
            }
        }
        int open = find(bytes, Math.min(at, end), end, '<');
        int close = find(bytes, open, end, '>');
        return isUri(bytes, start, end) || (close < end && isUri(bytes, skipSpace(bytes, open + 1, close), close));
    }

    static boolean isAlphanumeric(int c) {
        return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9');
    }

    static boolean isTokenCharacter(int c) {
        return c < TOKEN.length && TOKEN[c];
    }
}
