package rung.sip.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import rung.wire.Header;

/** A message being written. Headers go out in order and as given, in UTF-8; no value can end its line early. */
public final class Draft {
    private static final byte[] EMPTY = {};

    private final String startLine;
    private final int status;
    private final List<Header> headers = new ArrayList<>(16);
    private byte[] body = EMPTY;

    private Draft(String startLine, int status) {
        this.startLine = Escapes.flatten(startLine);
        this.status = status;
    }

    public static Draft request(String method, String uri) {
        return new Draft(method + " " + uri.replace(" ", "%20") + " SIP/2.0", 0);
    }

    public static Draft response(int status, String reason) {
        return new Draft("SIP/2.0 " + status + " " + reason, status);
    }

    /** Zero for a request. */
    public int status() {
        return status;
    }

    public Draft add(String name, String value) {
        headers.add(new Header(name, Escapes.flatten(value)));
        return this;
    }

    public Draft addAll(String name, List<String> values) {
        for (String value : values) {
            add(name, value);
        }
        return this;
    }

    /** Replaces the first header of that name where it stands, or adds one. */
    public Draft set(String name, String value) {
        for (int i = 0; i < headers.size(); i++) {
            if (headers.get(i).is(name)) {
                headers.set(i, new Header(name, Escapes.flatten(value)));
                return this;
            }
        }
        return add(name, value);
    }

    /** Adds the user's headers, in place of ours of the same names. */
    public Draft override(List<Header> theirs) {
        for (Header their : theirs) {
            headers.removeIf(ours -> ours.is(their.name()));
        }
        for (Header their : theirs) {
            add(their.name(), their.value());
        }
        return this;
    }

    public List<String> values(String name) {
        List<String> values = new ArrayList<>(2);
        for (Header header : headers) {
            if (header.is(name)) {
                values.add(header.value());
            }
        }
        return values;
    }

    /** Adds a Warning that says why, for the peer's log and for the ladder (RFC 3261 §20.43). */
    public Draft warn(int code, String why) {
        return add("Warning", code + " rung " + Escapes.quote(why));
    }

    public Draft sdp(String sdp) {
        return body("application/sdp", sdp);
    }

    public Draft body(String contentType, String text) {
        return add("Content-Type", contentType).body(text.getBytes(UTF_8));
    }

    public Draft body(byte[] bytes) {
        body = bytes;
        return this;
    }

    public byte[] body() {
        return body;
    }

    public byte[] bytes() {
        StringBuilder text = new StringBuilder(640).append(startLine).append("\r\n");
        for (Header header : headers) {
            text.append(header.name()).append(": ").append(header.value()).append("\r\n");
        }
        byte[] head = text.append("Content-Length: ")
                .append(body.length)
                .append("\r\n\r\n")
                .toString()
                .getBytes(UTF_8);
        if (body.length == 0) {
            return head;
        }
        byte[] whole = Arrays.copyOf(head, head.length + body.length);
        System.arraycopy(body, 0, whole, head.length, body.length);
        return whole;
    }
}
