package rung.sip;

import java.net.InetAddress;
import java.net.InetSocketAddress;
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
    private final Routing routing;
    private final Trust trust = new Trust(this);
    private Leeway leeway = Leeway.NONE;
    private @Nullable CallerScreen screen;
    private @Nullable Link mappedOn;
    private @Nullable InetSocketAddress mapped;

    /** {@code line} goes into Contact, to tell apart phones with the same user part. */
    public Agent(SipService sip, Identity identity, @Nullable String line) {
        this.sip = sip;
        this.identity = identity;
        this.line = line;
        routing = new Routing(this, identity);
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

    public Routing routing() {
        return routing;
    }

    /** Holds for calls in progress too. */
    public void allow(Leeway given) {
        leeway = given;
        screen = null;
    }

    public CallerScreen screen() {
        if (screen == null) {
            screen = new CallerScreen(this);
        }
        return screen;
    }

    Leeway leeway() {
        return leeway;
    }

    Trust trust() {
        return trust;
    }

    /** The extensions that this phone supports. */
    public String supported() {
        return identity.instance() == null ? SUPPORTED : SUPPORTED + ", outbound";
    }

    /** Who a request other than REGISTER is from, which may say that its user is a number (RFC 3261 §19.1.1). */
    Address from() {
        return new Address(
                identity.displayName(), identity.address().keeping("user").toString());
    }

    /** The address of record with its display name. */
    public Address address() {
        return new Address(identity.displayName(), identity.address().keeping().toString());
    }

    /** The Request-URI of a REGISTER. */
    public String domain() {
        SipUri uri = identity.address();
        String parameters = uri.parameters().replaceAll("(?i);user=[^;]*", ""); // RFC 3261 §10.2
        return new SipUri(uri.secure(), null, uri.host(), uri.port(), parameters, "").toString();
    }

    /** The URI at which the peer at the end of this link can reach the phone. */
    public String contact(Link link) {
        return contact(link, false);
    }

    String contact(Link link, boolean secure) {
        InetSocketAddress outside = mappedFor(link);
        String hostPort = outside != null ? Hosts.format(outside) : hostPort(link, namesConnection(link));
        boolean sips = (secure || identity.address().secure()) && link.transport() == Transport.TLS;
        String transport = link.reliable() && !sips
                ? ";transport=" + link.transport().name().toLowerCase(Locale.ROOT)
                : "";
        return (sips ? "sips:" : "sip:") + identity.address().user() + "@" + hostPort + transport
                + (line == null ? "" : ";line=" + line);
    }

    /** Behind a server, Contact has the connection's own port, so that the server sends back on it, through any NAT. */
    public boolean namesConnection(Link link) {
        return link.reliable() && !link.accepted() && (identity.server() != null || link.equals(mappedOn));
    }

    /** A phone that is registered through NAT by UDP is reached that way, whatever carried one large message. */
    Link reachedBy(Link link) {
        return link.transport() == Transport.TCP
                        && mapped != null
                        && mappedOn != null
                        && !mappedOn.reliable()
                        && link.remote().getAddress().equals(mappedOn.remote().getAddress())
                ? mappedOn
                : link;
    }

    /** The address to put in SDP for that peer. */
    public InetAddress mediaAddress(Link link) {
        SipSettings.Advertised advertised = sip.advertisedTo(link);
        if (advertised != null) {
            return advertised.address();
        }
        // A NAT gives each connection another port, but the same address.
        return mapped != null && mappedOn != null && sameSide(link, mappedOn)
                ? mapped.getAddress()
                : link.local().getAddress();
    }

    /** Makes or reuses a link to a target. */
    public void connect(Target target, Consumer<Link> linked, Consumer<Fault> failed) {
        sip.endpoint().transports().connect(target, CONNECT_MS, linked, failed);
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
        boolean sameWay = link.reliable() ? link.equals(mappedOn) : !mappedOn.reliable() && sameSide(link, mappedOn);
        return sameWay ? mapped : null;
    }

    /** Whether this connection has taken the place of the one on which our public address was learnt. */
    boolean needsMapping(Link link) {
        return mappedOn != null && !mappedOn.open() && link.target().equals(mappedOn.target());
    }

    private static boolean sameSide(Link one, Link other) {
        return one.local().getAddress().equals(other.local().getAddress())
                && Hosts.sameScope(one.remote().getAddress(), other.remote().getAddress());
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
