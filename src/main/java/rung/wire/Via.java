package rung.wire;

import static java.util.Objects.requireNonNullElse;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import rung.base.Hosts;

/** One value of a Via header (RFC 3261 §20.42, RFC 3581). */
public record Via(String text) {

    /** The topmost Via, which is empty if there is none. */
    public static Via top(WireMessage message) {
        List<String> values = message.values("Via");
        return new Via(values.isEmpty() ? "" : values.get(0));
    }

    /** Whether it has a protocol with something after it. If not, the other methods make of it what they can. */
    public boolean readable() {
        return text.indexOf('/') > 0 && afterProtocol().indexOf(' ') > 0;
    }

    /** The transport as written, such as {@code UDP} or {@code WSS}. */
    public String transportName() {
        return afterProtocol().split(" ", 2)[0];
    }

    public Transport transport() {
        return requireNonNullElse(Transport.named(transportName()), Transport.UDP);
    }

    /** The sender's own idea of its host and port. */
    public HostPort sentBy() {
        String rest = afterProtocol();
        return HostPort.read(rest.substring(rest.indexOf(' ') + 1).replace(" ", ""));
    }

    /** As written, by lower-case name. A flag such as {@code rport} has an empty value. */
    public Map<String, String> parameters() {
        return Header.pairs(Header.split(text.substring(Uri.indexOrEnd(text, ';', 0)), ';'), UnaryOperator.identity());
    }

    public boolean asksForRport() {
        return Header.parameter(text, "rport") != null;
    }

    /** The port that the sender listens on, by its own account. */
    public int port() {
        HostPort sentBy = sentBy();
        return sentBy.valid() ? port(sentBy) : defaultPort();
    }

    /** Where a response over UDP goes, given the port that the request came from. */
    public int replyPort(int source) {
        HostPort sentBy = asksForRport() ? null : sentBy();
        return sentBy == null || !sentBy.valid() ? source : port(sentBy);
    }

    /** Where the next hop saw the request come from: {@code received} and {@code rport} over the sender's account. */
    public @Nullable InetSocketAddress source() {
        String received = Header.parameter(text, "received");
        HostPort sentBy = sentBy();
        InetAddress address = Hosts.literal(requireNonNullElse(received, sentBy.valid() ? sentBy.host() : ""));
        long port = Numbers.leading(Header.parameter(text, "rport"), port());
        return address == null || port < 1 || port > 65_535 ? null : new InetSocketAddress(address, (int) port);
    }

    /** This Via with the request's true source added (RFC 3261 §18.2.1, RFC 3581 §4). */
    public String stamped(InetSocketAddress source) {
        boolean rport = asksForRport();
        HostPort sentBy = sentBy();
        if (!rport && sentBy.valid() && source.getAddress().equals(Hosts.literal(sentBy.host()))) {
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

    private int port(HostPort valid) {
        return valid.port() > 0 ? valid.port() : defaultPort();
    }

    private int defaultPort() {
        return transport() == Transport.TLS ? 5061 : 5060;
    }

    /** The transport and sent-by, between which any white space may stand. */
    private String afterProtocol() {
        int end = Uri.indexOrEnd(text, ';', 0);
        return text.substring(text.lastIndexOf('/', end) + 1, end).strip().replace('\t', ' ');
    }
}
