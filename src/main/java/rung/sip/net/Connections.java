package rung.sip.net;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import rung.base.Fault;
import rung.base.Threads;
import rung.wire.Transport;

/** Makes, accepts, reuses and retires a stack's connections. Whatever can block runs on a thread of its own. */
final class Connections {
    private static final Logger log = LoggerFactory.getLogger(Connections.class);
    private static final long ACCEPT_PAUSE_NS = 50_000_000;
    private static final int SWEEP_T1S = 16;
    private static final int FIRST_MESSAGE_T1S = 64;
    private static final int IDLE_T1S = 1200;
    private static final int MOST_UNHANDLED_KB = 2048;

    private record Waiter(Consumer<Link> linked, Consumer<Fault> failed) {}

    private final @Nullable InetAddress bind;
    private final Tls tls;
    private final KeepAlives keepAlives;
    private final Wiring wiring;
    private final Map<Target, Connection> byTarget = new HashMap<>();
    private final Set<Connection> all = ConcurrentHashMap.newKeySet();
    private final Map<ServerSocket, Thread> acceptors = new ConcurrentHashMap<>();
    private final Map<Target, List<Waiter>> dialling = new HashMap<>();
    // Counted apart, so that strangers who fill the limit cannot keep us from our own server.
    private final AtomicInteger accepted = new AtomicInteger();
    private final Semaphore unhandledKb = new Semaphore(MOST_UNHANDLED_KB, true);
    private int made;

    Connections(@Nullable InetAddress bind, Tls tls, KeepAlives keepAlives, Wiring wiring) {
        this.bind = bind;
        this.tls = tls;
        this.keepAlives = keepAlives;
        this.wiring = wiring;
    }

    void connect(Target target, int timeoutMs, Consumer<Link> linked, Consumer<Fault> failed) {
        Connection existing = byTarget.get(target);
        List<Waiter> waiters = dialling.get(target);
        if (existing != null && existing.open()) {
            linked.accept(existing);
        } else if (waiters != null) {
            waiters.add(new Waiter(linked, failed));
        } else if (made >= wiring.mostConnections()) {
            wiring.shed().connections.incrementAndGet();
            failed.accept(refused(target, made + " connections are open already (rung.limits.tcp-connections)"));
        } else {
            made++;
            dialling.put(target, new ArrayList<>(List.of(new Waiter(linked, failed))));
            Threads.daemon("sip-connect", () -> dial(target, timeoutMs)).start();
        }
    }

    void acceptFrom(ServerSocket listener, Transport transport) {
        Runnable accepting = () -> {
            while (!listener.isClosed()) {
                try {
                    admit(listener.accept(), transport);
                } catch (IOException e) {
                    log.debug("A connection could not be accepted", e);
                    // With no file descriptor left, accept fails at once and would spin.
                    LockSupport.parkNanos(ACCEPT_PAUSE_NS);
                }
            }
        };
        Thread thread = Threads.daemon("sip-accept", accepting);
        thread.start();
        acceptors.put(listener, thread);
    }

    /** Closes connections that nobody needs, now and at intervals. */
    void sweep() {
        for (Connection connection : all) {
            boolean mute = connection.accepted() && !connection.spoke();
            long idleMs = wiring.loop().now() - connection.lastMessage();
            boolean needed = keepAlives.keeps(connection) || connection.keptAlive(IDLE_T1S * wiring.t1Ms());
            if (idleMs > (mute ? FIRST_MESSAGE_T1S : IDLE_T1S) * wiring.t1Ms() && !needed) {
                connection.close("was closed, being idle");
            }
        }
        wiring.loop().schedule(SWEEP_T1S * wiring.t1Ms(), this::sweep);
    }

    void abort() {
        all.forEach(Connection::abort);
        unhandledKb.release(Integer.MAX_VALUE / 2 - unhandledKb.availablePermits());
    }

    /** Holds a reader back while too much that was read waits for the loop. Returns what the loop runs on taking it. */
    Runnable awaitRoom(int bytes) {
        int kb = Math.min(MOST_UNHANDLED_KB, 1 + bytes / 1024);
        unhandledKb.acquireUninterruptibly(kb);
        return () -> unhandledKb.release(kb);
    }

    /** False once a thread that accepts has died while its port was open. */
    boolean alive() {
        return acceptors.entrySet().stream()
                .allMatch(each -> each.getKey().isClosed() || each.getValue().isAlive());
    }

    private void admit(Socket raw, Transport transport) throws IOException {
        if (accepted.get() >= wiring.mostConnections()) {
            wiring.shed().connections.incrementAndGet();
            raw.close();
            return;
        }
        try {
            raw.setTcpNoDelay(true);
            Target target = Target.plain(transport, new InetSocketAddress(raw.getInetAddress(), raw.getPort()));
            Connection connection =
                    new Connection(raw, transport == Transport.TLS ? tls.accept(raw) : raw, target, true, wiring, this);
            if (!connection.reserve()) {
                wiring.shed().connections.incrementAndGet();
                connection.abort();
                return;
            }
            accepted.incrementAndGet();
            wiring.loop().execute(() -> adopt(connection, accepted::decrementAndGet));
        } catch (IOException | IllegalStateException e) {
            log.debug("A connection could not be set up", e);
            raw.close();
        }
    }

    private void dial(Target target, int timeoutMs) {
        Socket raw = new Socket();
        try {
            raw.bind(new InetSocketAddress(bind, 0));
            raw.setTcpNoDelay(true);
            raw.connect(target.address(), timeoutMs);
            raw.setSoTimeout(timeoutMs);
            Socket socket = target.transport() == Transport.TLS ? tls.connect(raw, target) : raw;
            raw.setSoTimeout(0);
            Connection connection = new Connection(raw, socket, target, false, wiring, this);
            connection.reserve();
            wiring.loop().execute(() -> {
                adopt(connection, () -> made--);
                tell(target, waiter -> waiter.linked().accept(connection));
            });
        } catch (IOException | IllegalStateException | IllegalArgumentException e) {
            Fault fault = raw.isConnected() ? Tls.fault(target, e) : unconnected(target, e, timeoutMs);
            Transports.closeQuietly(raw);
            wiring.loop().execute(() -> {
                made--;
                tell(target, waiter -> waiter.failed().accept(fault));
            });
        }
    }

    private void adopt(Connection connection, Runnable closed) {
        all.add(connection);
        byTarget.put(connection.target(), connection);
        connection.onClose(why -> {
            all.remove(connection);
            byTarget.remove(connection.target(), connection);
            closed.run();
        });
        connection.start();
    }

    private void tell(Target target, Consumer<Waiter> news) {
        for (Waiter waiter : requireNonNull(dialling.remove(target))) {
            wiring.loop().guard(() -> news.accept(waiter));
        }
    }

    private static Fault unconnected(Target target, Exception cause, int timeoutMs) {
        if (cause instanceof SocketTimeoutException) {
            return new Fault(
                    Fault.Kind.NO_RESPONSE,
                    target.toString(),
                    "The attempt to connect to " + target + " got no answer in " + timeoutMs + " ms.");
        }
        return refused(target, String.valueOf(cause.getMessage()));
    }

    private static Fault refused(Target target, String why) {
        return new Fault(
                Fault.Kind.CONNECTION_REFUSED, target.toString(), "No connection to " + target + ": " + why + ".");
    }
}
