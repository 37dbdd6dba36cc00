package rung.sip.net;

import static java.util.Objects.requireNonNullElse;

import java.net.InetSocketAddress;
import java.util.List;
import org.jspecify.annotations.Nullable;
import rung.wire.Header;
import rung.wire.Numbers;
import rung.wire.Party;
import rung.wire.Transport;
import rung.wire.Via;
import rung.wire.WireMessage;

/** A message that arrived, with the fields that nearly every handler needs read once. Absent text is empty. */
public final class Received {
    /** Few messages are larger. The fixed estimates of memory are for those up to this size. */
    public static final int ORDINARY_BYTES = 2048;

    private final WireMessage message;
    private final Link link;
    private final String method;
    private final String callId;
    private final long cseq;
    private final int status;
    private final String from;
    private final String to;
    private final @Nullable String fromTag;
    private final @Nullable String toTag;

    public Received(byte[] bytes, Link link) {
        this.link = link;
        message = WireMessage.read(bytes);
        method = requireNonNullElse(message.method(), "");
        callId = requireNonNullElse(message.callId(), "");
        cseq = requireNonNullElse(message.cseq(), 0L);
        status = requireNonNullElse(message.status(), 0);
        from = requireNonNullElse(message.header("From"), "");
        to = requireNonNullElse(message.header("To"), "");
        fromTag = Header.parameter(from, "tag");
        toTag = Header.parameter(to, "tag");
    }

    public WireMessage message() {
        return message;
    }

    /** About what it takes in memory, with the text read from it and the index of its headers. */
    public int weight() {
        byte[] bytes = message.bytes();
        int weight = 600 + bytes.length + callId.length() + 2 * (from.length() + to.length());
        if (bytes.length > ORDINARY_BYTES) {
            for (byte b : bytes) {
                weight += b == '\n' ? 32 : 0;
            }
        }
        return weight;
    }

    /** The way back to where it came from. */
    public Link link() {
        return link;
    }

    public String method() {
        return method;
    }

    public String callId() {
        return callId;
    }

    public long cseq() {
        return cseq;
    }

    /** Zero for a request. */
    public int status() {
        return status;
    }

    public boolean success() {
        return status / 100 == 2;
    }

    public String reason() {
        return requireNonNullElse(message.reason(), "");
    }

    public String requestUri() {
        return requireNonNullElse(message.requestUri(), "");
    }

    public String branch() {
        return requireNonNullElse(message.branch(), "");
    }

    /** The whole From header. */
    public String from() {
        return from;
    }

    /** The whole To header. */
    public String to() {
        return to;
    }

    public @Nullable String fromTag() {
        return fromTag;
    }

    public @Nullable String toTag() {
        return toTag;
    }

    public @Nullable String header(String name) {
        return message.header(name);
    }

    /** Where the sender of a request can be reached again. The port of a connection that it made is not. */
    public Target wayBack() {
        if (!link.accepted() || status > 0) {
            return link.target();
        }
        Via via = Via.top(message);
        InetSocketAddress address = new InetSocketAddress(link.remote().getAddress(), via.port()); // RFC 3261 §18.2.2
        return link.transport() == Transport.TLS
                ? new Target(Transport.TLS, address, via.sentBy().host(), true)
                : Target.plain(link.transport(), address);
    }

    /** The URI in the first Contact. */
    public @Nullable String contact() {
        List<String> contacts = message.values("Contact");
        return contacts.isEmpty() ? null : Party.read(contacts.get(0)).uri();
    }

    /** The whole number with which a header begins, else {@code absent}. */
    public long number(String name, long absent) {
        return Numbers.leading(message.header(name), absent);
    }

    /** Whether a list such as Require or Allow holds the token. */
    public boolean lists(String name, String token) {
        for (String value : message.values(name)) {
            if (value.equalsIgnoreCase(token)) {
                return true;
            }
        }
        return false;
    }
}
