package rung.wire;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Finds the SDP in a body, which may be multipart (RFC 2046 §5.1, RFC 5621). */
final class Multipart {
    private static final int MAX_DEPTH = 4;

    private Multipart() {}

    static @Nullable String sdp(@Nullable String contentType, byte[] body, int depth) {
        if (body.length == 0) {
            return null;
        }
        if (contentType == null || contentType.isEmpty()) {
            // RFC 3261 §7.4.1 demands a type, but SDP is known by its first line.
            String untyped = new String(body, UTF_8);
            return untyped.stripLeading().startsWith("v=0") ? untyped : null;
        }
        String type = contentType.substring(0, Header.find(contentType, 0, ';'));
        type = type.replace(" ", "").toLowerCase(Locale.ROOT);
        if (type.equals("application/sdp")) {
            return new String(body, UTF_8);
        }
        String boundary = Header.parameter(contentType, "boundary");
        if (!type.startsWith("multipart/") || boundary == null || boundary.isEmpty() || depth == MAX_DEPTH) {
            return null;
        }
        // One character a byte, so that offsets in the text are offsets in the body.
        String text = new String(body, ISO_8859_1);
        String delimiter = "--" + boundary;
        for (int at = delimiterAt(text, delimiter, 0); at < body.length; ) {
            int start = Math.min(Syntax.find(body, at, body.length, '\n') + 1, body.length);
            at = delimiterAt(text, delimiter, start);
            HeaderIndex part = new HeaderIndex(body, start, at);
            int header = part.next("Content-Type", 0);
            byte[] content = Arrays.copyOfRange(body, part.bodyStart(), at);
            String sdp = header < 0 ? null : sdp(part.value(header), content, depth + 1);
            if (sdp != null) {
                return sdp.stripTrailing() + "\r\n";
            }
        }
        return null;
    }

    /** The start of the next line that holds only the delimiter, else the length. */
    private static int delimiterAt(String text, String delimiter, int line) {
        while (line < text.length()) {
            int newline = text.indexOf('\n', line);
            int next = newline < 0 ? text.length() : newline + 1;
            String content = text.substring(line, next).stripTrailing();
            if (content.equals(delimiter) || content.equals(delimiter + "--")) {
                return line;
            }
            line = next;
        }
        return text.length();
    }
}
