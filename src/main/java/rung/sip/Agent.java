package rung.sip;

import static java.util.Objects.requireNonNullElse;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import rung.base.Fault;
import rung.base.Hosts;
import rung.sip.digest.Authorization;
import rung.sip.digest.Credentials;
import rung.sip.net.Link;
import rung.sip.net.Received;
import rung.sip.net.Target;
import rung.sip.text.Address;
import rung.wire.Header;
import rung.wire.Numbers;
import rung.wire.SipUri;
import rung.wire.Transport;
import rung.wire.Via;

/** A phone's presence on the stack: its credentials, and the addresses that it gives each peer. Loop thread only. */
public final class Agent {
    /** The methods that a phone serves. */
    public static final String ALLOW = "INVITE, ACK, CANCEL, BYE, OPTIONS, INFO, UPDATE, PRACK, REFER, NOTIFY, MESSAGE";

    /** The extensions that it supports. */
    public static final String SUPPORTED = "100rel, timer, replaces";

    static final int CONNECT_MS = 10_000;

    private final SipService sip;
    private final Identity identity;
    private final Credentials credentials;
    private final @Nullable String line;
    private @Nullable Link mappedOn;
    private @Nullable InetSocketAddress mapped;

    /** {@code line} goes into Contact, to tell apart phones with the same user part. */
    public Agent(SipService sip, Identity identity, @Nullable String line) {
        this.sip = sip;
        this.identity = identity;
        this.line = line;
        credentials = new Credentials(identity.authUser(), identity.password());
    }

    public SipService sip() {
        return sip;
    }

    public Identity identity() {
        return identity;
    }

    public @Nullable String line() {
        return line;
    }

    /** The address of record with its display name. */
    public Address address() {
        SipUri uri = identity.address();
        return new Address(
                identity.displayName(),
                new SipUri(uri.secure(), uri.user(), uri.host(), uri.port(), "", "").toString());
    }

    /** The Request-URI of a REGISTER. */
    public String domain() {
        return identity.address().withUser(null).toString();
    }

    /** The URI at which the peer at the end of this link can reach the phone. */
    public String contact(Link link) {
        return contact(link, false);
    }

    String contact(Link link, boolean secure) {
        InetSocketAddress outside = mappedFor(link);
        // Behind a server, the connection's own port makes the server send back on it, which also passes any NAT.
        boolean onConnection =
                link.reliable() && !link.accepted() && (identity.server() != null || link.equals(mappedOn));
        String hostPort = outside != null ? Hosts.format(outside) : hostPort(link, onConnection);
        boolean sips = (secure || identity.address().secure()) && link.transport() == Transport.TLS;
        String transport = link.reliable() && !sips
                ? ";transport=" + link.transport().name().toLowerCase(Locale.ROOT)
                : "";
        return (sips ? "sips:" : "sip:") + identity.address().user() + "@" + hostPort + transport
                + (line == null ? "" : ";line=" + line);
    }

    /** The address to put in SDP for that peer. */
    public InetAddress mediaAddress(Link link) {
        SipSettings.Advertised advertised = sip.advertisedTo(link);
        InetSocketAddress outside = mappedFor(link);
        if (advertised != null) {
            return advertised.address();
        }
        return outside != null ? outside.getAddress() : link.local().getAddress();
    }

    /** Finds the first hop for a request that is not in a dialog. */
    public void locate(String requestUri, Consumer<List<Target>> found, Consumer<Fault> failed) {
        SipUri wanted = SipUri.parse(requestUri);
        SipUri hop = firstHop(wanted);
        Transport transport = hop.transport();
        if (identity.address().secure() || (wanted != null && wanted.secure())) {
            transport = Transport.TLS;
        }
        locate(hop, transport == null ? identity.transport() : transport, found, failed);
    }

    SipUri firstHop(@Nullable SipUri wanted) {
        return identity.server() != null ? identity.server() : requireNonNullElse(wanted, identity.address());
    }

    /** Makes or reuses a link to a target. */
    public void connect(Target target, Consumer<Link> linked, Consumer<Fault> failed) {
        sip.endpoint().transports().connect(target, CONNECT_MS, linked, failed);
    }

    void locate(SipUri hop, @Nullable Transport transport, Consumer<List<Target>> found, Consumer<Fault> failed) {
        sip.locator().locate(hop, transport, identity.tlsVerify(), all -> found.accept(routable(all)), failed);
    }

    /** On a host with IPv4 only, a server's IPv6 address is no second chance, and its error would hide the true one. */
    private List<Target> routable(List<Target> all) {
        if (all.size() == 1) {
            return all;
        }
        List<Target> some =
                all.stream().filter(sip.endpoint().transports()::hasRouteTo).toList();
        return some.isEmpty() ? all : some;
    }

    String via(Link link, String branch) {
        return "SIP/2.0/" + link.transport() + " " + hostPort(link, false) + ";branch=" + branch + ";rport"
                + (link.reliable() ? ";alias" : "");
    }

    Authorization authorization() {
        return new Authorization(credentials);
    }

    /** Takes our public address from the Via of a registrar's response (RFC 3581 §4). */
    void learn(Link link, Received response) {
        Via via = Via.top(response.message());
        InetSocketAddress seen = via.source();
        if (seen == null || sip.advertisedTo(link) != null) {
            return;
        }
        if (Numbers.leading(Header.parameter(via.text(), "rport"), 0) == 0) {
            seen = new InetSocketAddress(seen.getAddress(), link.local().getPort());
        }
        mappedOn = link;
        mapped = seen.equals(link.local()) || seen.getAddress().isAnyLocalAddress() ? null : seen;
    }

    private @Nullable InetSocketAddress mappedFor(Link link) {
        if (mapped == null || mappedOn == null) {
            return null;
        }
        boolean sameWay = link.reliable()
                ? link.equals(mappedOn)
                : !mappedOn.reliable()
                        && link.local().equals(mappedOn.local())
                        && Hosts.sameScope(
                                link.remote().getAddress(), mappedOn.remote().getAddress());
        return sameWay ? mapped : null;
    }

    private String hostPort(Link link, boolean onConnection) {
        int listening = sip.endpoint().transports().port(link.transport());
        int port = onConnection || listening < 0 ? link.local().getPort() : listening;
        SipSettings.Advertised advertised = sip.advertisedTo(link);
        if (advertised == null) {
            return Hosts.format(link.local().getAddress()) + ":" + port;
        }
        return advertised.host() + ":" + (advertised.port() > 0 && port == sip.port() ? advertised.port() : port);
    }
}
