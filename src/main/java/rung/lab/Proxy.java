package rung.lab;

import static java.util.Objects.requireNonNullElse;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import rung.base.Fault;
import rung.base.Hosts;
import rung.sip.Endpoint;
import rung.sip.net.Link;
import rung.sip.net.Received;
import rung.sip.net.Target;
import rung.sip.text.Draft;
import rung.wire.FlowId;
import rung.wire.Header;
import rung.wire.SipUri;
import rung.wire.Transport;
import rung.wire.Via;

/** A stateless, record-routing proxy (RFC 3261 §16.11) that sends nothing off this machine. */
final class Proxy {
    private static final String BRANCH = "z9hG4bKlab";
    private static final int CONNECT_MS = 1000;
    private static final Set<String> START_DIALOGS = Set.of("INVITE", "SUBSCRIBE", "REFER");

    private final Endpoint endpoint;
    private final String hostPort;

    Proxy(Endpoint endpoint, InetSocketAddress address) {
        this.endpoint = endpoint;
        hostPort = Hosts.format(address);
    }

    /** Forwards to the address in a URI. Returns false if that is not an address of this machine. */
    boolean forwardTo(SipUri uri, Received request, Registrar registrar, Consumer<Fault> unreachable) {
        Registrar.Location location = registrar.find(uri.plainUser());
        if (location != null && location.contact().equals(request.requestUri())) {
            forward(request, location.contact(), location.link());
            return true;
        }
        InetAddress host = Hosts.literalOrLocalhost(uri.host());
        if (host == null || !isLocal(host) || uri.transport() == Transport.TLS) {
            return false;
        }
        InetSocketAddress address = new InetSocketAddress(host, uri.port() < 0 ? 5060 : uri.port());
        connect(
                requireNonNullElse(uri.transport(), Transport.UDP),
                address,
                link -> forward(request, request.requestUri(), link),
                unreachable);
        return true;
    }

    void forward(Received request, String uri, Link link) {
        // Made from the sender's branch, so that a retransmission, its CANCEL and the ACK of a refusal all match.
        String branch = BRANCH + FlowId.of(request.branch() + request.callId() + request.cseq());
        Draft copy = Draft.request(request.method(), uri)
                .add("Via", "SIP/2.0/" + link.transport() + " " + hostPort + ";branch=" + branch);
        List<String> vias = request.message().values("Via");
        vias.set(0, new Via(vias.get(0)).stamped(request.link().remote()));
        copy.addAll("Via", vias);
        if (request.toTag() == null && START_DIALOGS.contains(request.method())) {
            // One for each side when their transports differ (RFC 5658).
            Stream.of(link.transport(), request.link().transport())
                    .distinct()
                    .forEach(transport -> copy.add("Record-Route", route(transport)));
        }
        List<String> routes = request.message().values("Route");
        routes.removeIf(route -> route.startsWith("<sip:" + hostPort + ";"));
        copy.addAll("Route", routes).add("Max-Forwards", Long.toString(request.number("Max-Forwards", 70) - 1));
        send(request, copy, link, "Route", "Max-Forwards");
    }

    /** Passes a response on to the next Via. */
    void relay(Received response) {
        List<String> vias = response.message().values("Via");
        if (vias.size() < 2 || !response.branch().startsWith(BRANCH)) {
            return;
        }
        Via next = new Via(vias.get(1));
        InetSocketAddress address = next.source();
        if (address != null && isLocal(address.getAddress())) {
            Draft copy =
                    Draft.response(response.status(), response.reason()).addAll("Via", vias.subList(1, vias.size()));
            connect(next.transport(), address, link -> send(response, copy, link), fault -> {});
        }
    }

    private void send(Received original, Draft copy, Link link, String... rewritten) {
        for (Header header : original.message().headers()) {
            if (!header.is("Via")
                    && !header.is("Content-Length")
                    && Arrays.stream(rewritten).noneMatch(header::is)) {
                copy.add(header.name(), header.value());
            }
        }
        endpoint.transactions().sendOnce(copy.body(original.message().body()), link, null);
    }

    private void connect(
            Transport transport, InetSocketAddress address, Consumer<Link> linked, Consumer<Fault> failed) {
        endpoint.transports().connect(Target.plain(transport, address), CONNECT_MS, linked, failed);
    }

    private String route(Transport transport) {
        return "<sip:" + hostPort + (transport == Transport.UDP ? "" : ";transport=tcp") + ";lr>";
    }

    private static boolean isLocal(InetAddress address) {
        try {
            return address.isLoopbackAddress() || NetworkInterface.getByInetAddress(address) != null;
        } catch (SocketException e) {
            return false;
        }
    }
}
