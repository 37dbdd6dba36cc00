package rung.sip;

import java.net.InetSocketAddress;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import rung.base.Fault;
import rung.base.Hosts;
import rung.base.Withheld;
import rung.sip.dns.Locator;
import rung.sip.net.Link;
import rung.sip.net.Target;
import rung.wire.Party;
import rung.wire.SipUri;
import rung.wire.Transport;

/** Chooses the next hop of one phone's requests (RFC 3261 §8.1.2, §12.2.1.1). Loop thread only. */
public final class Routing {
    private final Agent agent;
    private final Identity identity;
    private @Nullable Target registrar;
    private List<String> serviceRoute = List.of();
    private Runnable onRegistrarSilent = () -> {};

    Routing(Agent agent, Identity identity) {
        this.agent = agent;
        this.identity = identity;
    }

    /** Servers of one domain may share no state, so requests go to this one, and along its route (RFC 3608 §6.1). */
    public void registered(Target at, List<String> route) {
        registrar = at;
        serviceRoute = route.stream().filter(value -> hopIn(value) != null).toList();
        locator().acquit(at);
    }

    /** A registrar that refuses a refresh may still hold the binding, but its route is void (RFC 3608 §6.1). */
    public void refused() {
        serviceRoute = List.of();
    }

    public void unregistered() {
        registrar = null;
        serviceRoute = List.of();
    }

    /** Names what to do when a request has had to go to another server than the registrar. */
    public void onRegistrarSilent(Runnable action) {
        onRegistrarSilent = action;
    }

    public List<String> serviceRoute() {
        return serviceRoute;
    }

    /** Finds the phone's server, or else its domain's, by DNS alone: a registration must not hide that DNS fails. */
    public void home(Consumer<Hops> found, Consumer<Fault> failed) {
        locator()
                .locate(
                        home(),
                        transport(home(), null),
                        identity.tlsVerify(),
                        targets -> found.accept(
                                ordered(targets, registrar != null && targets.contains(registrar) ? registrar : null)),
                        failed);
    }

    /** Whether that is the phone's server, as far as is known without asking DNS. */
    public boolean isHome(InetSocketAddress peer) {
        return registrar != null
                ? Hosts.sameHost(registrar.address(), peer)
                : peer.getAddress().equals(Hosts.literal(home().host()))
                        && (home().port() < 0 || home().port() == peer.getPort());
    }

    @Nullable
    Target registrar() {
        return registrar;
    }

    @Nullable
    SipUri serviceHop() {
        return serviceRoute.isEmpty() ? null : hopIn(serviceRoute.get(0));
    }

    void silent(Target target, String method) {
        locator().suspect(target);
        if (target.equals(registrar) && !method.equals("REGISTER")) {
            onRegistrarSilent.run();
        }
    }

    /** With {@code followDns}, the registrar comes first only for as long as DNS names it. */
    void nextHops(Dialog dialog, boolean followDns, Consumer<Hops> found, Consumer<Fault> failed) {
        Link source = dialog.source();
        if (source == null) {
            firstHops(dialog, followDns, found, failed);
        } else {
            inDialog(dialog, source, found);
        }
    }

    /** The URI that is looked up for a request that is not in a dialog. */
    SipUri firstHop(Dialog dialog) {
        SipUri next = identity.server() == null ? dialog.nextHop() : null;
        return next == null ? home() : next;
    }

    private void firstHops(Dialog dialog, boolean followDns, Consumer<Hops> found, Consumer<Fault> failed) {
        SipUri hop = firstHop(dialog);
        Transport transport = transport(hop, SipUri.parse(dialog.target()));
        Target holder = registrar;
        if (holder != null && identity.server() == null && dialog.proxied()) {
            alongServiceRoute(hop, transport, holder, found);
        } else if (dialog.provenance().keepsToTls() && transport != Transport.TLS) {
            Withheld clear = dialog.provenance().steeredTo() == null
                    ? null
                    : Withheld.downgrade(hop.hostPort(), "the call began on TLS, so only TLS was tried");
            locate(hop, Transport.TLS, followDns, hops -> found.accept(new Hops(hops.targets(), clear)), failed);
        } else {
            locate(hop, transport, followDns, found, failed);
        }
    }

    /** A route often names hosts inside the provider's network, which only the registrar's side can reach. */
    private void alongServiceRoute(SipUri hop, @Nullable Transport asked, Target holder, Consumer<Hops> found) {
        boolean keepTls = holder.transport() == Transport.TLS && !agent.leeway().downgrade();
        if (keepTls && hop.inClear()) {
            found.accept(Hops.only(holder));
            return;
        }
        locate(
                hop,
                keepTls ? Transport.TLS : asked,
                false,
                hops -> found.accept(leadsAway(hops.targets(), holder.address()) ? hops : Hops.only(holder)),
                fault -> found.accept(Hops.only(holder)));
    }

    private @Nullable Transport transport(SipUri hop, @Nullable SipUri wanted) {
        if (identity.address().secure() || (wanted != null && wanted.secure())) {
            return Transport.TLS;
        }
        return hop.transport() == null ? identity.transport() : hop.transport();
    }

    private void locate(
            SipUri hop,
            @Nullable Transport transport,
            boolean followDns,
            Consumer<Hops> found,
            Consumer<Fault> failed) {
        Target holder = registrar != null
                        && (transport == null || transport == registrar.transport())
                        && hop.hostPort().equalsIgnoreCase(home().hostPort())
                ? registrar
                : null;
        locator()
                .locate(
                        hop,
                        transport,
                        identity.tlsVerify(),
                        targets -> found.accept(ordered(
                                targets, holder == null || (followDns && !targets.contains(holder)) ? null : holder)),
                        fault -> {
                            if (holder == null) {
                                failed.accept(fault);
                            } else {
                                found.accept(Hops.only(holder));
                            }
                        });
    }

    /** Whoever can break a TLS connection must not thereby get the same request in clear. */
    private Hops ordered(List<Target> found, @Nullable Target first) {
        List<Target> targets = routable(found);
        if (first != null && !targets.equals(List.of(first))) {
            targets =
                    Stream.concat(Stream.of(first), targets.stream()).distinct().toList();
        }
        Withheld clear = null;
        if (targets.get(0).transport() == Transport.TLS && !agent.leeway().downgrade()) {
            clear = targets.stream()
                    .filter(target -> target.transport() != Transport.TLS)
                    .findFirst()
                    .map(Routing::notInClear)
                    .orElse(null);
            targets = targets.stream()
                    .filter(target -> target.transport() == Transport.TLS)
                    .toList();
        }
        return new Hops(locator().inTryingOrder(targets), clear);
    }

    static Withheld notInClear(Target target) {
        return Withheld.downgrade(target.toString(), "DNS offers it too, but after TLS");
    }

    /** On a host with IPv4 only, a server's IPv6 address is no second chance, and its error would hide the true one. */
    private List<Target> routable(List<Target> all) {
        if (all.size() == 1) {
            return all;
        }
        List<Target> some = all.stream()
                .filter(agent.sip().endpoint().transports()::hasRouteTo)
                .toList();
        return some.isEmpty() ? all : some;
    }

    private void inDialog(Dialog dialog, Link source, Consumer<Hops> found) {
        boolean gone = source.accepted() && !source.open();
        Target back = gone ? verifiedAsThePhoneWants(dialog.wayBack()) : source.target();
        SipUri hop = dialog.nextHop();
        // A connection to our server, or from the peer itself, is the one way that is sure to pass any NAT.
        if (hop == null
                || (source.reliable()
                        && !gone
                        && (identity.server() != null || (source.accepted() && !dialog.proxied())))) {
            found.accept(Hops.only(back));
            return;
        }
        Transport usual = source.transport() == Transport.TCP && !gone ? null : source.transport();
        Consumer<List<Target>> located = all -> {
            List<Target> targets = routable(all);
            boolean connected = source.reliable() && !gone;
            boolean leads = connected
                    ? leadsAway(targets, dialog.wayBack().address())
                    : !targets.contains(back) && sameScope(targets, back.address());
            if (leads
                    && hop.inClear()
                    && dialog.provenance().barsUri(hop.toString(), "its Contact or Record-Route") != null) {
                leads = false;
            }
            if (leads && source.reliable()) {
                targets = Stream.concat(targets.stream(), Stream.of(back))
                        .distinct()
                        .toList();
            }
            found.accept(leads ? new Hops(locator().inTryingOrder(targets), null) : Hops.only(back));
        };
        locator()
                .locate(
                        hop,
                        hop.transport() == null ? usual : hop.transport(),
                        identity.tlsVerify(),
                        located,
                        fault -> found.accept(Hops.only(back)));
    }

    private Target verifiedAsThePhoneWants(Target target) {
        return new Target(
                target.transport(), target.address(), target.tlsName(), target.verify() && identity.tlsVerify());
    }

    /** Of several servers only the one that we spoke to may know us, and many leave their transport out of a URI. */
    private static boolean leadsAway(List<Target> targets, InetSocketAddress known) {
        return targets.stream().noneMatch(target -> Hosts.sameHost(target.address(), known))
                && sameScope(targets, known);
    }

    /** A peer behind NAT names an address that does not lead to it. Then the packets' source is the better guess. */
    private static boolean sameScope(List<Target> targets, InetSocketAddress source) {
        return Hosts.sameScope(targets.get(0).address().getAddress(), source.getAddress());
    }

    private SipUri home() {
        return identity.server() == null ? identity.address().hop() : identity.server();
    }

    private Locator locator() {
        return agent.sip().locator();
    }

    static @Nullable SipUri hopIn(String route) {
        SipUri uri = SipUri.parse(Party.read(route).uri());
        return uri == null ? null : uri.hop();
    }
}
