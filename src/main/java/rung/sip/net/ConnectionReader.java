package rung.sip.net;

import java.io.IOException;
import java.io.InputStream;
import java.net.Socket;
import java.util.concurrent.Semaphore;
import javax.net.ssl.SSLSocket;
import rung.base.Budget;
import rung.base.Threads;
import rung.wire.StreamFramer;

/** The thread that cuts what a connection brings into messages, and carries them over to the loop at the loop's pace. */
final class ConnectionReader implements StreamFramer.Sink {
    /** A connection's buffers and threads, while its messages are of ordinary size. */
    private static final long BYTES = 24 << 10;

    private static final long TLS_BYTES = 96 << 10;
    private static final int MOST_UNHANDLED = 64;

    /** Is called on the loop. */
    interface Listener extends StreamFramer.Sink {
        /** {@code how} follows "The connection". */
        void ended(String how);

        void handshakeFailed(IOException cause);
    }

    private final Socket socket;
    private final Wiring wiring;
    private final Connections owner;
    private final Listener listener;
    private final Budget.Lease buffers;
    private final long baseBytes;
    private final Semaphore permits = new Semaphore(MOST_UNHANDLED);
    private long unframed;

    ConnectionReader(Socket socket, Wiring wiring, Connections owner, Listener listener) {
        this.socket = socket;
        this.wiring = wiring;
        this.owner = owner;
        this.listener = listener;
        buffers = wiring.connectionBudget().lease();
        baseBytes = socket instanceof SSLSocket ? TLS_BYTES : BYTES;
    }

    /** Counts the connection's buffers, and returns whether there is room for them. */
    boolean reserve() {
        return buffers.resize(baseBytes);
    }

    void start() {
        Threads.daemon("sip-read", this::read).start();
    }

    /** For when the socket has been closed. */
    void release() {
        permits.release(MOST_UNHANDLED);
        buffers.close();
    }

    private void read() {
        StreamFramer framer = new StreamFramer(wiring.mostBytes(), this);
        byte[] buffer = new byte[8192];
        Runnable ending = () -> listener.ended("was closed by the peer");
        boolean anything = false;
        try {
            InputStream in = socket.getInputStream();
            for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
                anything = true;
                unframed += count;
                // The framer's buffer doubles and never shrinks, and a message is copied out of it.
                if (unframed > buffer.length && !buffers.growTo(baseBytes + 3 * unframed)) {
                    wiring.shed().connections.incrementAndGet();
                    ending = () -> listener.ended("was closed, because Rung had no memory left for a large message");
                    break;
                }
                if (!framer.feed(buffer, count)) {
                    ending = () ->
                            listener.ended("was closed, because a message on it was too large or had no usable length");
                    break;
                }
            }
        } catch (IOException e) {
            // In TLS 1.3 a server's refusal of our certificate comes after the handshake.
            ending = socket instanceof SSLSocket && !anything
                    ? () -> listener.handshakeFailed(e)
                    : () -> listener.ended("broke (" + e.getMessage() + ")");
        }
        framer.finish();
        wiring.loop().execute(ending);
    }

    @Override
    public void message(byte[] bytes) {
        post(bytes.length, () -> listener.message(bytes));
    }

    @Override
    public void keepAlive(boolean trailing) {
        post(0, () -> listener.keepAlive(trailing));
    }

    @Override
    public void broken(byte[] bytes, boolean tooLarge) {
        post(bytes.length, () -> listener.broken(bytes, tooLarge));
    }

    private void post(int size, Runnable task) {
        unframed = 0;
        permits.acquireUninterruptibly();
        Runnable taken = owner.awaitRoom(size);
        wiring.loop().execute(() -> {
            permits.release();
            taken.run();
            task.run();
        });
    }
}
