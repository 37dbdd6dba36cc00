package rung.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/** A valid message that a test may change, or spoil, before it sends it. */
public final class Draft {
    private final ScriptedPeer peer;
    private final List<String> headers = new ArrayList<>();
    private String startLine;
    private Supplier<PeerLink> link;
    private String body = "";
    private UnaryOperator<String> edit = UnaryOperator.identity();

    Draft(ScriptedPeer peer, String startLine, Supplier<PeerLink> link) {
        this.peer = peer;
        this.startLine = startLine;
        this.link = link;
    }

    /** Adds a header line for each value. */
    public Draft header(String name, Object... values) {
        for (Object value : values) {
            headers.add(name + ": " + value);
        }
        return this;
    }

    /** Replaces a header. */
    public Draft set(String name, Object value) {
        return without(name).header(name, value);
    }

    public Draft without(String name) {
        headers.removeIf(line -> isNamed(line, name));
        return this;
    }

    /** Replaces the To tag, as a forking proxy's second callee would. */
    public Draft toTag(String tag) {
        headers.replaceAll(line -> isNamed(line, "To") ? line.replaceAll(";tag=[^;]*", "") + ";tag=" + tag : line);
        return this;
    }

    public Draft reason(String phrase) {
        startLine = startLine.substring(0, "SIP/2.0 200 ".length()) + phrase;
        return this;
    }

    /** The peer's ordinary offer or answer. */
    public Draft sdp() {
        return sdp(peer.sdp());
    }

    /** Line ends become CRLF, so a text block will do. */
    public Draft sdp(String sdp) {
        return body("application/sdp", sdp.replaceAll("\r?\n", "\r\n"));
    }

    public Draft body(String contentType, String content) {
        body = content;
        return set("Content-Type", contentType);
    }

    /** Sends to this loopback port, whatever the Request-URI says. */
    public Draft to(int port) {
        link = () -> peer.linkTo(port);
        return this;
    }

    /** Sends back the way that message went, such as over the connection of a REGISTER. */
    public Draft over(PeerMessage earlier) {
        link = earlier::link;
        return this;
    }

    /** Rewrites the finished text. */
    public Draft edit(UnaryOperator<String> change) {
        edit = change;
        return this;
    }

    public String text() {
        List<String> lines = new ArrayList<>(headers);
        if (lines.stream().noneMatch(line -> isNamed(line, "Content-Length"))) {
            lines.add("Content-Length: " + body.getBytes(UTF_8).length);
        }
        return edit.apply(startLine + "\r\n" + String.join("\r\n", lines) + "\r\n\r\n" + body);
    }

    public PeerMessage send() {
        return peer.send(text().getBytes(UTF_8), link.get());
    }

    Draft copy(PeerMessage source, String... names) {
        for (String name : names) {
            header(name, source.headers(name).toArray());
        }
        return this;
    }

    private static boolean isNamed(String line, String name) {
        return PeerMessage.fullName(line.split(":", 2)[0]).equals(PeerMessage.fullName(name));
    }
}
