package rung.sip.net;

import java.io.IOException;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import rung.base.Budget;
import rung.base.Fault;
import rung.base.Threads;
import rung.wire.Capture;
import rung.wire.Direction;
import rung.wire.WireMessage;

/** A TCP or TLS connection. A thread reads and a thread writes, so that a slow peer never holds up the loop. */
final class Connection implements Link {
    static final byte[] PING = {'\r', '\n', '\r', '\n'};

    private static final Logger log = LoggerFactory.getLogger(Connection.class);
    private static final int UNCOUNTED_UNSENT_BYTES = 16 << 10;
    private static final byte[] PONG = {'\r', '\n'};
    private static final Unsent END = new Unsent(new byte[0], () -> {});
    private static final int MOST_UNSENT_BYTES = 4 << 20;

    private static final long PONG_WAIT_MS = 10_000; // RFC 5626 §4.4.1
    private static final int RECONNECT_MS = 5000;
    private static final long FLUSH_WAIT_MS = 1000;
    private static final long WRITE_WAIT_MS = 50;

    /** Bytes for the writer, which runs {@code record} once they are written. */
    private static final class Unsent {
        final byte[] bytes;
        final Runnable record;
        final CountDownLatch over = new CountDownLatch(1);

        Unsent(byte[] bytes, Runnable record) {
            this.bytes = bytes;
            this.record = record;
        }
    }

    private final Socket raw;
    private final Socket socket;
    private final Target target;
    private final InetSocketAddress local;
    private final boolean accepted;
    private final Wiring wiring;
    private final Connections owner;
    private final ConnectionReader reader;
    private final Budget.Lease backlog;
    private final Pongs pongs = new Pongs();
    private final BlockingQueue<Unsent> unsent = new LinkedBlockingQueue<>();
    private final AtomicInteger unsentBytes = new AtomicInteger();

    private final Set<Consumer<Fault>> watchers = new LinkedHashSet<>();
    private boolean open = true;
    private boolean spoke;
    private boolean stalled;
    private volatile boolean writing = true;
    private long lastHeard;
    private long lastMessage;

    /** {@code socket} is {@code raw} itself, or TLS on top of it. */
    Connection(Socket raw, Socket socket, Target target, boolean accepted, Wiring wiring, Connections owner) {
        this.owner = owner;
        this.raw = raw;
        this.socket = socket;
        this.target = target;
        this.accepted = accepted;
        this.wiring = wiring;
        local = new InetSocketAddress(raw.getLocalAddress(), raw.getLocalPort());
        lastHeard = wiring.loop().now();
        lastMessage = lastHeard;
        reader = new ConnectionReader(socket, wiring, owner, new Arrivals());
        backlog = wiring.connectionBudget().lease();
    }

    /** Counts its buffers, and returns whether there is room for them. */
    boolean reserve() {
        return reader.reserve();
    }

    void start() {
        reader.start();
        Threads.daemon("sip-write", this::write).start();
    }

    @Override
    public Target target() {
        return target;
    }

    @Override
    public InetSocketAddress local() {
        return local;
    }

    @Override
    public boolean open() {
        return open;
    }

    @Override
    public boolean accepted() {
        return accepted;
    }

    /** Whether the peer has sent a whole message yet. */
    boolean spoke() {
        return spoke;
    }

    /** When the last message came, or else when it was opened. Keep-alives do not count. */
    long lastMessage() {
        return lastMessage;
    }

    /** Whether the peer keeps it alive for a call or a request, which watches it beside its owner. */
    boolean keptAlive(long withinMs) {
        return watchers.size() > 1 && wiring.loop().now() - lastHeard < withinMs;
    }

    @Override
    public boolean served() {
        return spoke && !stalled;
    }

    @Override
    public boolean stalled() {
        return stalled && unsentBytes.get() > 0;
    }

    @Override
    public void orReopened(Target instead, Consumer<Link> linked, Consumer<Fault> failed) {
        if (open) {
            linked.accept(this);
        } else {
            owner.connect(instead, RECONNECT_MS, linked, failed);
        }
    }

    /**
     * The tap gets only what was written, and must get it before whatever it causes. So the loop lets the writer have
     * its turn, which takes microseconds. A peer that stops reading costs one short wait, and none until it catches up.
     */
    @Override
    public void send(byte[] message, @Nullable String phone, boolean stateless) throws IOException {
        if (stalled && !stalled()) {
            stalled = false;
            backlog.resize(0);
        }
        Unsent entry = new Unsent(
                message, () -> wiring.record(Capture.nowMicros(), Direction.OUT, this, phone, message, stateless));
        if (!enqueue(entry)) {
            throw new IOException("the connection is closed");
        }
        try {
            if (!stalled && writing) {
                stalled = !entry.over.await(WRITE_WAIT_MS, TimeUnit.MILLISECONDS);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    @Override
    public void ping() {
        long sent = wiring.loop().now();
        pongs.pinged(sent);
        keepAlive(PING);
        if (pongs.answering()) {
            wiring.loop().schedule(PONG_WAIT_MS, () -> silentSince(sent));
        }
    }

    @Override
    public Runnable onClose(Consumer<Fault> watcher) {
        watchers.add(watcher);
        return () -> watchers.remove(watcher);
    }

    @Override
    public void silentSince(long since) {
        if (lastHeard < since) {
            close("went silent");
        }
    }

    void close(String what) {
        close(new Fault(
                Fault.Kind.CONNECTION_REFUSED, target.toString(), "The connection to " + target + " " + what + "."));
    }

    /** Closes at once, from any thread. Closing TLS itself could wait for the peer. */
    void abort() {
        Transports.closeQuietly(raw);
        unsent.add(END);
        reader.release();
        backlog.close();
    }

    private void close(Fault why) {
        if (!open) {
            return;
        }
        open = false;
        unsent.add(END);
        wiring.loop().schedule(FLUSH_WAIT_MS, this::abort);
        // Later, so that a sender is never called back from inside its own send.
        wiring.loop().execute(() -> {
            for (Consumer<Fault> watcher : List.copyOf(watchers)) {
                if (watchers.remove(watcher)) {
                    wiring.loop().guard(() -> watcher.accept(why));
                }
            }
        });
    }

    private void keepAlive(byte[] bytes) {
        enqueue(new Unsent(bytes, () -> wiring.tap().keepAlive(Direction.OUT)));
    }

    private boolean enqueue(Unsent entry) {
        int waiting = unsentBytes.addAndGet(entry.bytes.length);
        boolean room = waiting <= UNCOUNTED_UNSENT_BYTES || !stalled || backlog.growTo(waiting);
        if (open && (waiting > MOST_UNSENT_BYTES || !room)) {
            close("was closed, because the peer stopped reading");
        }
        return open && unsent.add(entry);
    }

    private void write() {
        try {
            OutputStream out = socket.getOutputStream();
            for (Unsent next = unsent.take(); next != END; next = unsent.take()) {
                try {
                    out.write(next.bytes);
                    next.record.run();
                    unsentBytes.addAndGet(-next.bytes.length);
                } finally {
                    next.over.countDown();
                }
            }
            socket.close();
        } catch (IOException | InterruptedException e) {
            // The reader meets the same end, and knows the cause better.
            log.debug("Writing to {} ended", target, e);
        }
        writing = false;
        unsent.forEach(entry -> entry.over.countDown());
    }

    private final class Arrivals implements ConnectionReader.Listener {
        @Override
        public void message(byte[] bytes) {
            lastHeard = wiring.loop().now();
            lastMessage = lastHeard;
            spoke = true;
            pongs.message(lastHeard);
            wiring.deliver(wiring.arrived(bytes, Connection.this), false);
        }

        @Override
        public void keepAlive(boolean trailing) {
            lastHeard = wiring.loop().now();
            boolean ping = pongs.lineEnd(lastHeard, trailing);
            if (ping || pongs.pong()) {
                wiring.tap().keepAlive(Direction.IN);
            }
            if (ping) {
                Connection.this.keepAlive(PONG);
            }
        }

        @Override
        public void broken(byte[] bytes, boolean tooLarge) {
            Received piece = wiring.arrived(bytes, Connection.this);
            if (tooLarge || piece.message().kind() == WireMessage.Kind.MALFORMED) {
                wiring.deliver(piece, tooLarge);
            }
        }

        @Override
        public void ended(String how) {
            close(how);
        }

        @Override
        public void handshakeFailed(IOException cause) {
            close(Tls.fault(target, cause));
        }
    }
}
