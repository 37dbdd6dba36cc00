package rung.sip.net;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import rung.base.Heap;
import rung.wire.Capture;
import rung.wire.Direction;
import rung.wire.Transport;

/**
 * The UDP socket. It is emptied eagerly into a queue of our own, so that the tap sees every datagram as it arrives and
 * the wait in the queue tells when we are overloaded.
 */
final class UdpSocket {
    private static final Logger log = LoggerFactory.getLogger(UdpSocket.class);
    private static final int SOCKET_BUFFER = 8 << 20;
    private static final long MOST_QUEUED_BYTES = Math.min(24 << 20, Heap.percent(3));
    private static final int READS_A_TURN = 256;
    private static final int HANDLED_A_TURN = 64;

    private static final long LONGEST_PAUSE_MS = 100;
    private static final int MOST_LINKS = 4096;
    private static final long ROUTE_LIFE_MS = 30_000;

    private record Queued(Received message, long at, int size) {}

    private final DatagramChannel channel;
    private final InetSocketAddress bound;
    private final Wiring wiring;
    private final ByteBuffer in = ByteBuffer.allocateDirect(65_536);
    private final Queue<Queued> queue = new ArrayDeque<>();
    private final Map<InetSocketAddress, Link> links = new HashMap<>();
    private final Map<InetAddress, InetAddress> routes = new HashMap<>();
    private long linksSince;
    private long lastRead;
    private int queuedBytes;

    UdpSocket(InetSocketAddress address, Wiring wiring) throws IOException {
        this.wiring = wiring;
        channel = DatagramChannel.open();
        try {
            channel.bind(address);
        } catch (IOException e) {
            channel.close();
            throw e;
        }
        channel.socket().setReceiveBufferSize(SOCKET_BUFFER);
        channel.socket().setSendBufferSize(SOCKET_BUFFER);
        bound = (InetSocketAddress) channel.getLocalAddress();
        wiring.loop().poll(channel, this::poll);
    }

    int port() {
        return bound.getPort();
    }

    /** How long the oldest datagram has waited to be handled.  */
    long backlogMs() {
        return queue.isEmpty() ? 0 : wiring.loop().now() - queue.element().at();
    }

    /** The link to a peer; throws if no route leads there. */
    Link link(InetSocketAddress remote) throws IOException {
        long now = wiring.loop().now();
        if (links.size() >= MOST_LINKS || now - linksSince > ROUTE_LIFE_MS) {
            links.clear();
            routes.clear();
            linksSince = now;
        }
        Link link = links.get(remote);
        if (link == null) {
            link = new UdpLink(this, Target.plain(Transport.UDP, remote), new InetSocketAddress(route(remote), port()));
            links.put(remote, link);
        }
        return link;
    }

    void close() {
        try {
            channel.close();
        } catch (IOException e) {
            log.debug("The UDP socket did not close", e);
        }
    }

    private InetAddress route(InetSocketAddress remote) throws IOException {
        if (!bound.getAddress().isAnyLocalAddress()) {
            if (bound.getAddress().getClass() != remote.getAddress().getClass()) {
                throw new IOException("rung.sip.address is of the other IP version");
            }
            return bound.getAddress();
        }
        InetAddress local = routes.get(remote.getAddress());
        if (local == null) {
            // Connecting a UDP socket sends nothing, and makes the system choose the source address.
            try (DatagramChannel probe = DatagramChannel.open()) {
                local = ((InetSocketAddress) probe.connect(remote).getLocalAddress()).getAddress();
            }
            routes.put(remote.getAddress(), local);
        }
        return local;
    }

    private boolean poll() {
        int reads = mayRead() ? READS_A_TURN : 0;
        while (reads > 0 && read()) {
            reads--;
        }
        Queued next;
        for (int i = 0; i < HANDLED_A_TURN && (next = queue.poll()) != null; i++) {
            queuedBytes -= next.size();
            Received message = next.message();
            wiring.deliver(message, message.message().bytes().length > wiring.mostBytes());
        }
        return !queue.isEmpty();
    }

    /**
     * In a flood that the store cannot follow, datagrams are left to the system, and peers repeat what it drops: better
     * than to act on messages that the ladder lacks. Some are always read, so that calls go on if the store hangs.
     */
    private boolean mayRead() {
        long now = wiring.loop().now();
        if (wiring.tap().saturated() && now - lastRead < LONGEST_PAUSE_MS) {
            // The selector would return at once, and the store's writer needs the core.
            LockSupport.parkNanos(1_000_000);
            return false;
        }
        lastRead = now;
        return true;
    }

    private boolean read() {
        try {
            InetSocketAddress source = (InetSocketAddress) channel.receive(in.clear());
            if (source == null) {
                return false;
            }
            byte[] bytes = new byte[in.flip().remaining()];
            in.get(bytes);
            if (isKeepAlive(bytes)) {
                wiring.tap().keepAlive(Direction.IN);
            } else {
                Received message = wiring.arrived(bytes, linkBack(source));
                enqueue(new Queued(message, wiring.loop().now(), message.weight()));
            }
            return true;
        } catch (IOException e) {
            log.debug("The UDP socket could not be read", e);
            return false;
        }
    }

    private Link linkBack(InetSocketAddress source) {
        try {
            return link(source);
        } catch (IOException noRoute) {
            return new UdpLink(this, Target.plain(Transport.UDP, source), bound);
        }
    }

    private void enqueue(Queued datagram) {
        if (queuedBytes + datagram.size() > MOST_QUEUED_BYTES) {
            wiring.shed().datagrams.incrementAndGet();
        } else {
            queuedBytes += datagram.size();
            queue.add(datagram);
        }
    }

    private static boolean isKeepAlive(byte[] bytes) {
        for (byte b : bytes) {
            if (b != '\r' && b != '\n' && b != 0) {
                return false;
            }
        }
        return bytes.length > 0;
    }

    private void write(byte[] bytes, InetSocketAddress remote) throws IOException {
        if (channel.send(ByteBuffer.wrap(bytes), remote) == 0) {
            throw new IOException("the socket's send buffer is full");
        }
    }

    private record UdpLink(UdpSocket socket, Target target, InetSocketAddress local) implements Link {
        @Override
        public void send(byte[] message, @Nullable String phone, boolean stateless) throws IOException {
            long micros = Capture.nowMicros();
            socket.write(message, remote());
            socket.wiring.record(micros, Direction.OUT, this, phone, message, stateless);
        }

        @Override
        public void ping() {
            try {
                socket.write(Connection.PING, remote());
                socket.wiring.tap().keepAlive(Direction.OUT);
            } catch (IOException e) {
                log.debug("A keep-alive could not be sent to {}", target, e);
            }
        }
    }
}
