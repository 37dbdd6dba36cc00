package rung.lab;

import static java.util.Objects.requireNonNull;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import org.springframework.context.SmartLifecycle;
import rung.base.Hosts;
import rung.base.Limits;
import rung.base.Memory;
import rung.base.PracticeServer;
import rung.media.MediaEngine;
import rung.sip.Endpoint;
import rung.sip.SipSettings;
import rung.sip.net.Ports;
import rung.sip.net.Received;
import rung.sip.net.Tls;
import rung.sip.stack.ServerExchange;
import rung.wire.Party;
import rung.wire.SipUri;
import rung.wire.Transport;

/**
 * The practice server: a registrar, a proxy and some test numbers. It has a stack and sockets of its own, on loopback,
 * so what the ladder shows of it has really crossed a socket.
 */
public final class LabServer implements PracticeServer, SmartLifecycle {
    private static final int PHASE = 150;

    private final Endpoint endpoint;
    private final InetSocketAddress address;
    private final Registrar registrar;
    private final Proxy proxy;
    private final TestNumbers numbers;

    LabServer(int port, SipSettings sip, Limits limits, Memory memory, MediaEngine media) {
        InetAddress loopback = requireNonNull(Hosts.literal("127.0.0.1"));
        Ports ports = new Ports(loopback, port, 0, "rung.lab");
        endpoint = new Endpoint("lab", ports, new Tls(null), sip, limits, memory, capture -> {}, new Router());
        address = new InetSocketAddress(loopback, endpoint.transports().port(Transport.UDP));
        registrar = new Registrar(endpoint.loop(), limits.phones(), memory.phones);
        proxy = new Proxy(endpoint, address);
        numbers = new TestNumbers(endpoint, address, registrar, media, limits.calls(), memory.calls);
    }

    @Override
    public InetSocketAddress address() {
        return address;
    }

    public boolean alive() {
        return endpoint.alive();
    }

    public int port() {
        return address.getPort();
    }

    @Override
    public void start() {
        endpoint.start();
    }

    @Override
    public void stop() {
        endpoint.stop();
    }

    @Override
    public boolean isRunning() {
        return endpoint.loop().running();
    }

    @Override
    public int getPhase() {
        return PHASE;
    }

    /** Whether a URI names this server, or a user of it. Phones may register under any domain that they call their own. */
    private boolean ours(SipUri uri, Received request) {
        InetAddress literal =
                uri.host().equalsIgnoreCase("localhost") ? address.getAddress() : Hosts.literal(uri.host());
        if (literal != null) {
            return literal.equals(address.getAddress()) && (uri.port() < 0 || uri.port() == port());
        }
        SipUri from = SipUri.parse(Party.read(request.from()).uri());
        return uri.host().equalsIgnoreCase(DOMAIN)
                || (from != null && uri.host().equalsIgnoreCase(from.host()));
    }

    private final class Router implements Endpoint.Handler {
        @Override
        public void request(ServerExchange exchange) {
            Received request = exchange.request();
            SipUri uri = SipUri.parse(request.requestUri());
            if (request.method().equals("REGISTER")) {
                registrar.register(exchange);
            } else if (uri == null) {
                exchange.refuse(416, "The lab server routes only sip: addresses.");
            } else if (request.number("Max-Forwards", 70) == 0) {
                exchange.respond(483);
            } else if (!ours(uri, request)) {
                if (!proxy.forwardTo(uri, request, registrar, fault -> exchange.refuse(503, fault.detail()))) {
                    exchange.refuse(
                            404,
                            "The lab server reaches only this machine. To call " + uri.host()
                                    + ", use a phone with your own server, or with none.");
                }
            } else if (!numbers.serve(uri.plainUser(), exchange) && !toUser(uri, request)) {
                exchange.refuse(
                        480,
                        uri.plainUser()
                                + " is not registered at the lab server. Register that phone first, or dial echo, ring, silent or a status such as 486.");
            }
        }

        @Override
        public void ack(Received ack) {
            SipUri uri = SipUri.parse(ack.requestUri());
            if (uri == null || numbers.acknowledged(ack) || ack.number("Max-Forwards", 70) == 0) {
                return;
            }
            if (ours(uri, ack)) {
                toUser(uri, ack);
            } else {
                proxy.forwardTo(uri, ack, registrar, fault -> {});
            }
        }

        @Override
        public void stray(Received response) {
            proxy.relay(response);
        }

        private boolean toUser(SipUri uri, Received request) {
            Registrar.Location location = registrar.find(uri.plainUser());
            if (location != null) {
                proxy.forward(request, location.contact(), location.link());
            }
            return location != null;
        }
    }
}
