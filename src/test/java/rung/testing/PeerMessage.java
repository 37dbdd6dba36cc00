package rung.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A message that a {@link ScriptedPeer} sent or received, read without Rung's code. Absent things are null. */
public final class PeerMessage {
    private static final Map<String, String> COMPACT = Map.of(
            "v",
            "via",
            "f",
            "from",
            "t",
            "to",
            "i",
            "call-id",
            "m",
            "contact",
            "l",
            "content-length",
            "c",
            "content-type",
            "k",
            "supported",
            "r",
            "refer-to",
            "x",
            "session-expires");
    private static final Pattern VALUE = Pattern.compile("(?:\"(?:\\\\.|[^\"\\\\])*\"|<[^>]*>|[^,])+");

    private final byte[] bytes;
    private final boolean sent;
    private final boolean retransmission;
    private final PeerLink link;
    private final long nanos = System.nanoTime();
    private final List<String> lines;
    private final String body;

    PeerMessage(byte[] bytes, boolean sent, boolean retransmission, PeerLink link) {
        this.bytes = bytes;
        this.sent = sent;
        this.retransmission = retransmission;
        this.link = link;
        String[] parts = text().split("\r\n\r\n", 2);
        this.lines = List.of(parts[0].replaceAll("\r\n[ \t]+", " ").split("\r\n", -1));
        this.body = parts.length > 1 ? parts[1] : "";
    }

    public byte[] bytes() {
        return bytes.clone();
    }

    public String text() {
        return new String(bytes, UTF_8);
    }

    /** Whether the peer sent it, rather than received it. */
    public boolean sent() {
        return sent;
    }

    /** Whether the same bytes went the same way before. */
    public boolean retransmission() {
        return retransmission;
    }

    /** The other end. On a stream, the same value means the same connection. */
    public InetSocketAddress remote() {
        return link.remote();
    }

    /** {@code UDP}, {@code TCP} or {@code TLS}. */
    public String transport() {
        return link.transport();
    }

    /** The datagram address or connection that carried it. */
    public PeerLink link() {
        return link;
    }

    public Duration since(PeerMessage earlier) {
        return Duration.ofNanos(nanos - earlier.nanos);
    }

    public String startLine() {
        return lines.get(0);
    }

    public boolean isRequest() {
        return startLine().endsWith(" SIP/2.0");
    }

    /** A response's method is its CSeq's. */
    public String method() {
        return isRequest() ? word(startLine(), 0) : word(header("CSeq"), 1);
    }

    public String requestUri() {
        return isRequest() ? word(startLine(), 1) : null;
    }

    /** 0 for anything but a response. */
    public int status() {
        return startLine().matches("(?s)SIP/2\\.0 \\d{3}.*")
                ? Integer.parseInt(startLine().substring(8, 11))
                : 0;
    }

    public String header(String name) {
        return headers(name).stream().findFirst().orElse(null);
    }

    /** One entry for each header line of that name, in any case or compact form. */
    public List<String> headers(String name) {
        return lines.stream()
                .skip(1)
                .map(line -> line.split(":", 2))
                .filter(pair -> pair.length == 2 && fullName(pair[0]).equals(fullName(name)))
                .map(pair -> pair[1].trim())
                .toList();
    }

    /** As {@link #headers}, and split at commas. */
    public List<String> values(String name) {
        List<String> values = new ArrayList<>();
        headers(name)
                .forEach(line -> VALUE.matcher(line)
                        .results()
                        .forEach(r -> values.add(r.group().trim())));
        return values;
    }

    /** A header's parameter without its quotes, or "" for one that has no value, such as {@code rport}. */
    public String param(String header, String name) {
        String value = header(header);
        if (value == null) {
            return null;
        }
        Matcher m = Pattern.compile("(?i)[;, ]" + Pattern.quote(name) + "(?:=\"([^\"]*)\"|=([^;, ]*)|(?=[;,]|$))")
                .matcher(value.replaceAll("<[^>]*>", ""));
        if (!m.find()) {
            return null;
        }
        return m.group(1) != null ? m.group(1) : m.group(2) != null ? m.group(2) : "";
    }

    /** The URI in a header such as Contact or From. */
    public String uri(String header) {
        String value = header(header);
        return value == null ? null : uriIn(value);
    }

    public String callId() {
        return header("Call-ID");
    }

    public long cseq() {
        return Long.parseLong(word(header("CSeq"), 0));
    }

    public String branch() {
        return param("Via", "branch");
    }

    public String fromTag() {
        return param("From", "tag");
    }

    public String toTag() {
        return param("To", "tag");
    }

    public String body() {
        return body;
    }

    /** The rest of the body's first line with this start: {@code sdpLine("c=")} gives {@code IN IP4 127.0.0.1}. */
    public String sdpLine(String start) {
        return body.lines()
                .filter(line -> line.startsWith(start))
                .map(line -> line.substring(start.length()))
                .findFirst()
                .orElse(null);
    }

    @Override
    public String toString() {
        return text();
    }

    static String uriIn(String value) {
        Matcher m = Pattern.compile("<([^<>]*)>[^<>]*$").matcher(value);
        return m.find() ? m.group(1) : value.split(";", 2)[0].trim();
    }

    static String fullName(String name) {
        String lower = name.trim().toLowerCase(Locale.ROOT);
        return COMPACT.getOrDefault(lower, lower);
    }

    private static String word(String text, int index) {
        String[] words = text == null ? new String[0] : text.trim().split("\\s+");
        return index < words.length ? words[index] : null;
    }
}
