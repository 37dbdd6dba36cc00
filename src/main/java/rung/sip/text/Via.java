package rung.sip.text;

import static java.util.Objects.requireNonNullElse;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.StringJoiner;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import rung.base.Hosts;
import rung.wire.Header;
import rung.wire.Numbers;
import rung.wire.Transport;
import rung.wire.WireMessage;

/** One value of a Via header (RFC 3261 §20.42, RFC 3581). */
public record Via(String text) {
    private static final Pattern PROTOCOL = Pattern.compile("\\s*/\\s*");

    /** The topmost Via, which is empty if there is none. */
    public static Via top(WireMessage message) {
        List<String> values = message.values("Via");
        return new Via(values.isEmpty() ? "" : values.get(0));
    }

    static @Nullable Transport transportNamed(@Nullable String name) {
        for (Transport transport : Transport.values()) {
            if (transport.name().equalsIgnoreCase(name)) {
                return transport;
            }
        }
        return null;
    }

    public Transport transport() {
        String[] protocol = PROTOCOL.split(text, 3);
        return requireNonNullElse(transportNamed(protocol[protocol.length - 1].split("\\s", 2)[0]), Transport.UDP);
    }

    /** The sender's own idea of its host and port. */
    public @Nullable SipUri sentBy() {
        int semicolon = text.indexOf(';');
        String head = (semicolon < 0 ? text : text.substring(0, semicolon)).strip();
        int slash = head.lastIndexOf('/');
        String rest = head.substring(slash + 1).strip().replace('\t', ' ');
        return SipUri.parse("sip:" + rest.substring(rest.indexOf(' ') + 1).replace(" ", ""));
    }

    public boolean asksForRport() {
        return Header.parameter(text, "rport") != null;
    }

    /** The port that the sender listens on, by its own account. */
    public int port() {
        return port(sentBy());
    }

    /** Where a response over UDP goes, given the port that the request came from. */
    public int replyPort(int source) {
        SipUri sentBy = asksForRport() ? null : sentBy();
        return sentBy == null ? source : port(sentBy);
    }

    private int port(@Nullable SipUri sentBy) {
        if (sentBy != null && sentBy.port() > 0) {
            return sentBy.port();
        }
        return transport() == Transport.TLS ? 5061 : 5060;
    }

    /** Where the next hop saw the request come from: {@code received} and {@code rport} over the sender's account. */
    public @Nullable InetSocketAddress source() {
        String received = Header.parameter(text, "received");
        SipUri sentBy = sentBy();
        InetAddress address = Hosts.literal(requireNonNullElse(received, sentBy == null ? "" : sentBy.host()));
        long port = Numbers.leading(Header.parameter(text, "rport"), port());
        return address == null || port < 1 || port > 65_535 ? null : new InetSocketAddress(address, (int) port);
    }

    /** This Via with the request's true source added (RFC 3261 §18.2.1, RFC 3581 §4). */
    public String stamped(InetSocketAddress source) {
        boolean rport = asksForRport();
        SipUri sentBy = sentBy();
        if (!rport && sentBy != null && source.getAddress().equals(Hosts.literal(sentBy.host()))) {
            return text;
        }
        StringJoiner stamped = new StringJoiner(";");
        for (String part : Header.split(text, ';')) {
            String name = part.split("=", 2)[0].strip();
            if (!name.equalsIgnoreCase("received")) {
                stamped.add(name.equalsIgnoreCase("rport") ? "rport=" + source.getPort() : part);
            }
        }
        return stamped.add("received=" + Hosts.bare(source.getAddress())).toString();
    }
}
