package rung.sip;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import rung.base.Hosts;
import rung.base.Withheld;
import rung.sip.net.Target;
import rung.wire.SipUri;
import rung.wire.Transport;

/**
 * Decides who gets a digest, from which a password can be guessed and with which a request can be forged: the phone's
 * own server or domain, a host that the user named, and a dialog that began with one of those. Loop thread only.
 */
final class Trust {
    private static final int MOST_REALMS = 16;
    private static final String STRANGER = " is not the phone's server or domain, nor a host that you named";

    private record Known(SipUri host, boolean anyPort) {}

    private final Agent agent;
    private final Set<String> ownRealms = new HashSet<>(2);

    Trust(Agent agent) {
        this.agent = agent;
    }

    /** Calls back with null if the challenge that came from {@code hop} may be answered. It may ask DNS first. */
    void check(Dialog dialog, Target hop, int status, List<String> realms, Consumer<@Nullable Withheld> verdict) {
        Provenance provenance = dialog.provenance();
        String steeredTo = provenance.steeredTo();
        SipUri steered = steeredTo == null ? null : SipUri.parse(steeredTo);
        Runnable begunWell = () -> checkHop(dialog, hop, verdict);
        if (agent.leeway().anyHost()) {
            verdict.accept(null);
        } else if (provenance.incoming()) {
            String caller = Hosts.format(provenance.firstHop());
            ifKnown(
                    provenance,
                    null,
                    provenance.firstHop(),
                    begunWell,
                    () -> verdict.accept(Withheld.digest(caller, "the call came from there, which" + STRANGER)));
        } else if (steered == null) {
            if (dialog.source() == null && ownRealms.size() < MOST_REALMS) {
                ownRealms.addAll(realms);
            }
            begunWell.run();
        } else {
            SipUri host = steered.hop();
            boolean proxied = dialog.proxied();
            ifKnown(provenance, host, proxied ? literal(host) : provenance.firstHop(), begunWell, () -> {
                boolean ours = proxied
                        && Hosts.sameHost(hop.address(), provenance.firstHop())
                        && realms.stream().allMatch(realm -> ownRealm(realm, status));
                verdict.accept(
                        ours
                                ? null
                                : Withheld.digest(
                                        host.hostPort(), "a redirect or transfer led there, and it" + STRANGER));
            });
        }
    }

    /** Whether it is the phone's server, domain or a trusted host. Port 0 stands for any. It may ask DNS first. */
    void isOwn(InetSocketAddress address, Consumer<Boolean> verdict) {
        ifKnown(null, null, address, () -> verdict.accept(true), () -> verdict.accept(false));
    }

    /** Our server challenges a call to anywhere, and also passes on the challenges of others. Only the realm tells. */
    private boolean ownRealm(String realm, int status) {
        return ownRealms.contains(realm)
                || realm.equalsIgnoreCase(agent.identity().address().host())
                || (ownRealms.isEmpty() && status == 407);
    }

    /** The route with which a dialog began is part of it. A later move elsewhere is a peer's word only. */
    private void checkHop(Dialog dialog, Target hop, Consumer<@Nullable Withheld> verdict) {
        if (!dialog.moved() || Hosts.sameHost(hop.address(), dialog.provenance().firstHop())) {
            verdict.accept(null);
            return;
        }
        ifKnown(
                dialog.provenance(),
                null,
                hop.address(),
                () -> verdict.accept(null),
                () -> verdict.accept(Withheld.digest(
                        Hosts.format(hop.address()), "the peer moved the dialog there, and it" + STRANGER)));
    }

    private void ifKnown(
            @Nullable Provenance provenance,
            @Nullable SipUri name,
            @Nullable InetSocketAddress address,
            Runnable yes,
            Runnable no) {
        List<Known> known = known(provenance);
        Target registrar = agent.routing().registrar();
        if (name != null
                && Hosts.literalOrLocalhost(name.host()) == null
                && known.stream().anyMatch(each -> each.host().host().equalsIgnoreCase(name.host()))) {
            yes.run();
        } else if (address == null) {
            no.run();
        } else if (registrar != null && leadsTo(registrar, address, false)) {
            yes.run();
        } else {
            search(known.iterator(), address, yes, no);
        }
    }

    private void search(Iterator<Known> rest, InetSocketAddress address, Runnable yes, Runnable no) {
        if (!rest.hasNext()) {
            no.run();
            return;
        }
        Known next = rest.next();
        Runnable goOn = () -> search(rest, address, yes, no);
        Predicate<Target> same = target -> leadsTo(target, address, next.anyPort());
        Transport transport = next.host().transport();
        agent.sip()
                .locator()
                .locate(
                        next.host(),
                        transport == null ? agent.identity().transport() : transport,
                        agent.identity().tlsVerify(),
                        targets -> (targets.stream().anyMatch(same) ? yes : goOn).run(),
                        fault -> goOn.run());
    }

    private static boolean leadsTo(Target target, InetSocketAddress address, boolean anyPort) {
        return (anyPort || address.getPort() == 0)
                ? target.address().getAddress().equals(address.getAddress())
                : Hosts.sameHost(target.address(), address);
    }

    private List<Known> known(@Nullable Provenance provenance) {
        String named = provenance == null ? null : provenance.named();
        SipUri uri = named == null ? null : SipUri.parse(named);
        List<Known> known = new ArrayList<>();
        for (SipUri own : new SipUri[] {
            agent.identity().server(),
            agent.identity().address(),
            agent.routing().serviceHop(),
            uri
        }) {
            if (own != null) {
                known.add(new Known(own.hop(), false));
            }
        }
        agent.leeway().hosts().forEach(host -> known.add(new Known(host, host.port() < 0)));
        return known;
    }

    private static @Nullable InetSocketAddress literal(SipUri uri) {
        InetAddress address = Hosts.literalOrLocalhost(uri.host());
        return address == null
                ? null
                : new InetSocketAddress(
                        address, uri.port() > 0 ? uri.port() : uri.transport() == Transport.TLS ? 5061 : 5060);
    }
}
