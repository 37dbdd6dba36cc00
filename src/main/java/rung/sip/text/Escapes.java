package rung.sip.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.util.HexFormat;
import rung.base.Problem;

/** Keeps text as text inside URIs and headers (RFC 3261 §25.1). */
public final class Escapes {
    private static final HexFormat HEX = HexFormat.of().withUpperCase();

    private Escapes() {}

    /** Escapes what a URI's user part may not hold. What is escaped already stays as it is. */
    public static String user(String text) {
        return encode(text, "-_.!~*'()&=+$,;?/", true);
    }

    /** Escapes the value of a URI's header. */
    public static String uriHeader(String text) {
        return encode(text, "-_.!~*'()[]/:+$", false);
    }

    public static String decode(String text) {
        if (text.indexOf('%') < 0) {
            return text;
        }
        byte[] bytes = text.getBytes(UTF_8);
        ByteArrayOutputStream plain = new ByteArrayOutputStream();
        for (int i = 0; i < bytes.length; i++) {
            if (isEscape(bytes, i)) {
                plain.write(HexFormat.fromHexDigit(bytes[i + 1]) << 4 | HexFormat.fromHexDigit(bytes[i + 2]));
                i += 2;
            } else {
                plain.write(bytes[i]);
            }
        }
        return plain.toString(UTF_8);
    }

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

    public static boolean isToken(String text) {
        return !text.isEmpty() && text.chars().allMatch(c -> isAlphanumeric(c) || "-.!%*_+`'~".indexOf(c) >= 0);
    }

    static boolean isAlphanumeric(int c) {
        return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9');
    }

    private static boolean breaksLine(String text) {
        return text.indexOf('\r') >= 0 || text.indexOf('\n') >= 0 || text.indexOf('\0') >= 0;
    }

    private static String encode(String text, String allowed, boolean keepEscapes) {
        byte[] bytes = text.getBytes(UTF_8);
        StringBuilder escaped = new StringBuilder();
        for (int i = 0; i < bytes.length; i++) {
            byte b = bytes[i];
            if (isAlphanumeric(b) || allowed.indexOf(b) >= 0 || (keepEscapes && isEscape(bytes, i))) {
                escaped.append((char) b);
            } else {
                escaped.append('%').append(HEX.toHexDigits(b));
            }
        }
        return escaped.toString();
    }

    private static boolean isEscape(byte[] bytes, int at) {
        return bytes[at] == '%'
                && at + 2 < bytes.length
                && HexFormat.isHexDigit(bytes[at + 1])
                && HexFormat.isHexDigit(bytes[at + 2]);
    }
}
