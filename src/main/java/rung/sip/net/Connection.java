package rung.sip.net;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import javax.net.ssl.SSLSocket;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import rung.base.Fault;
import rung.base.Threads;
import rung.wire.Capture;
import rung.wire.Direction;
import rung.wire.StreamFramer;
import rung.wire.WireMessage;

/** A TCP or TLS connection. A thread reads and a thread writes, so that a slow peer never holds up the loop. */
final class Connection implements Link {
    static final byte[] PING = {'\r', '\n', '\r', '\n'};

    private static final Logger log = LoggerFactory.getLogger(Connection.class);
    private static final byte[] PONG = {'\r', '\n'};
    private static final byte[] END = {};
    private static final int MOST_UNSENT_BYTES = 4 << 20;
    private static final int MOST_UNHANDLED = 64;
    private static final long PONG_WAIT_MS = 10_000; // RFC 5626 §4.4.1
    private static final long FLUSH_WAIT_MS = 1000;

    private final Socket raw;
    private final Socket socket;
    private final Target target;
    private final InetSocketAddress local;
    private final boolean accepted;
    private final Wiring wiring;
    private final BlockingQueue<byte[]> unsent = new LinkedBlockingQueue<>();
    private final AtomicInteger unsentBytes = new AtomicInteger();
    private final Semaphore permits = new Semaphore(MOST_UNHANDLED);
    private final Set<Consumer<Fault>> watchers = new LinkedHashSet<>();
    private boolean open = true;
    private boolean spoke;
    private boolean pinged;
    private boolean answersPings;
    private long lastHeard;

    /** {@code socket} is {@code raw} itself, or TLS on top of it. */
    Connection(Socket raw, Socket socket, Target target, boolean accepted, Wiring wiring) {
        this.raw = raw;
        this.socket = socket;
        this.target = target;
        this.accepted = accepted;
        this.wiring = wiring;
        local = new InetSocketAddress(raw.getLocalAddress(), raw.getLocalPort());
        lastHeard = wiring.loop().now();
    }

    void start() {
        Threads.daemon("sip-read", this::read).start();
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

    long lastHeard() {
        return lastHeard;
    }

    @Override
    public void send(byte[] message, @Nullable String phone) throws IOException {
        long micros = Capture.nowMicros();
        if (!enqueue(message)) {
            throw new IOException("the connection is closed");
        }
        wiring.record(micros, Direction.OUT, this, phone, message);
    }

    @Override
    public void ping() {
        long sent = wiring.loop().now();
        pinged = true;
        keepAlive(PING);
        if (answersPings) {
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
        permits.release(MOST_UNHANDLED);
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
        if (enqueue(bytes)) {
            wiring.tap().keepAlive(Direction.OUT);
        }
    }

    private boolean enqueue(byte[] bytes) {
        if (open && unsentBytes.addAndGet(bytes.length) > MOST_UNSENT_BYTES) {
            close("was closed, because the peer stopped reading");
        }
        return open && unsent.add(bytes);
    }

    private void write() {
        try {
            OutputStream out = socket.getOutputStream();
            for (byte[] bytes = unsent.take(); bytes.length > 0; bytes = unsent.take()) {
                out.write(bytes);
                unsentBytes.addAndGet(-bytes.length);
            }
            socket.close();
        } catch (IOException | InterruptedException e) {
            // The reader meets the same end, and knows the cause better.
            log.debug("Writing to {} ended", target, e);
        }
    }

    private void read() {
        StreamFramer framer = new StreamFramer(wiring.mostBytes(), new Pieces());
        byte[] buffer = new byte[8192];
        Runnable ending = () -> close("was closed by the peer");
        boolean anything = false;
        try {
            InputStream in = socket.getInputStream();
            for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
                anything = true;
                if (!framer.feed(buffer, count)) {
                    ending = () -> close("was closed, because a message on it was too large or had no usable length");
                    break;
                }
            }
        } catch (IOException e) {
            // In TLS 1.3 a server's refusal of our certificate comes after the handshake.
            ending = socket instanceof SSLSocket && !anything
                    ? () -> close(Tls.fault(target, e))
                    : () -> close("broke (" + e.getMessage() + ")");
        }
        framer.finish();
        wiring.loop().execute(ending);
    }

    /** Carries what the reader finds over to the loop. */
    private final class Pieces implements StreamFramer.Sink {
        @Override
        public void message(byte[] bytes) {
            post(() -> {
                spoke = true;
                wiring.deliver(wiring.arrived(bytes, Connection.this), false);
            });
        }

        @Override
        public void keepAlive(boolean ping) {
            post(() -> {
                if (pinged) {
                    pinged = false;
                    answersPings = true;
                    wiring.tap().keepAlive(Direction.IN);
                } else if (ping) {
                    wiring.tap().keepAlive(Direction.IN);
                    Connection.this.keepAlive(PONG);
                }
            });
        }

        @Override
        public void broken(byte[] bytes, boolean tooLarge) {
            post(() -> {
                Received piece = wiring.arrived(bytes, Connection.this);
                if (tooLarge || piece.message().kind() == WireMessage.Kind.MALFORMED) {
                    wiring.deliver(piece, tooLarge);
                }
            });
        }

        private void post(Runnable task) {
            permits.acquireUninterruptibly();
            wiring.loop().execute(() -> {
                permits.release();
                lastHeard = wiring.loop().now();
                task.run();
            });
        }
    }
}
