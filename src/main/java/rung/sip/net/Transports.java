package rung.sip.net;

import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import rung.base.Fault;
import rung.wire.Transport;

/** The sockets of one stack: UDP and TCP on one port, and TLS on another when there is a certificate. */
public final class Transports {
    private static final Logger log = LoggerFactory.getLogger(Transports.class);
    private static final int FREE_PORT_TRIES = 20;

    private record Pair(UdpSocket udp, ServerSocket tcp) {}

    private final Wiring wiring;
    private final UdpSocket udp;
    private final ServerSocket tcp;
    private final @Nullable ServerSocket tls;
    private final Connections connections;
    private final KeepAlives keepAlives;

    /** Opens the ports, or throws {@link BadSetting}. */
    public Transports(Ports ports, Tls security, Duration keepAlive, Wiring wiring) {
        this.wiring = wiring;
        Pair pair = openPair(ports, wiring);
        udp = pair.udp();
        tcp = pair.tcp();
        try {
            tls = security.hasCertificate() ? listen(ports, ports.tlsPort()) : null;
        } catch (IOException e) {
            udp.close();
            closeQuietly(tcp);
            throw ports.refused(Transport.TLS, e);
        }
        keepAlives = new KeepAlives(wiring.loop(), keepAlive.toMillis());
        connections = new Connections(ports.address(), security, keepAlives, wiring);
    }

    public void start() {
        connections.acceptFrom(tcp, Transport.TCP);
        if (tls != null) {
            connections.acceptFrom(tls, Transport.TLS);
        }
        wiring.loop().execute(keepAlives::start);
        wiring.loop().execute(connections::sweep);
    }

    /** Closes every socket. The loop has stopped by now. */
    public void close() {
        udp.close();
        closeQuietly(tcp);
        if (tls != null) {
            closeQuietly(tls);
        }
        connections.abort();
    }

    /** The port that listens for a transport; -1 if none does. */
    public int port(Transport transport) {
        if (transport != Transport.TLS) {
            return udp.port();
        }
        return tls == null ? -1 : tls.getLocalPort();
    }

    public boolean alive() {
        return connections.alive();
    }

    public long backlogMs() {
        return udp.backlogMs();
    }

    public KeepAlives keepAlives() {
        return keepAlives;
    }

    /** Gives a link to the target: at once for UDP or an open connection, else when one has been made. */
    public void connect(Target target, int timeoutMs, Consumer<Link> linked, Consumer<Fault> failed) {
        if (target.transport() != Transport.UDP) {
            connections.connect(target, timeoutMs, linked, failed);
            return;
        }
        Link link;
        try {
            link = udp.link(target.address());
        } catch (IOException e) {
            failed.accept(unsendable(target, e));
            return;
        }
        linked.accept(link);
    }

    /** Whether the system has a route there from our address. Sends nothing. */
    public boolean hasRouteTo(Target target) {
        try {
            udp.link(target.address());
            return true;
        } catch (IOException e) {
            return false;
        }
    }

    public static Fault unsendable(Target target, IOException cause) {
        return new Fault(
                Fault.Kind.CONNECTION_REFUSED,
                target.toString(),
                "Nothing can be sent to " + target + ": " + cause.getMessage() + ".");
    }

    static void closeQuietly(Closeable socket) {
        try {
            socket.close();
        } catch (IOException e) {
            log.debug("A socket did not close", e);
        }
    }

    private static Pair openPair(Ports ports, Wiring wiring) {
        for (int tries = 1; ; tries++) {
            UdpSocket udp;
            try {
                udp = new UdpSocket(new InetSocketAddress(ports.address(), ports.port()), wiring);
            } catch (IOException e) {
                throw ports.refused(Transport.UDP, e);
            }
            try {
                return new Pair(udp, listen(ports, udp.port()));
            } catch (IOException e) {
                udp.close();
                if (ports.port() != 0 || tries == FREE_PORT_TRIES) {
                    throw ports.refused(Transport.TCP, e);
                }
            }
        }
    }

    private static ServerSocket listen(Ports ports, int port) throws IOException {
        return new ServerSocket(port, 128, ports.address());
    }
}
