package rung.web;

import jakarta.websocket.CloseReason;
import jakarta.websocket.CloseReason.CloseCodes;
import jakarta.websocket.RemoteEndpoint;
import jakarta.websocket.Session;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.tomcat.websocket.Constants;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.web.socket.WebSocketMessage;
import rung.base.Signal;
import rung.base.Threads;

/** One client of a WebSocket, written to by a thread of its own. When the client stalls, nobody else notices. */
abstract class SocketClient {
    private static final Logger LOG = LoggerFactory.getLogger(SocketClient.class);
    private static final Duration HANDSHAKE = Duration.ofSeconds(20);
    /** A ping keeps proxies from closing a quiet connection, and lets TCP notice a client that has vanished. */
    static final Duration PING_EVERY = Duration.ofSeconds(25);

    private final Thread thread;
    private final CompletableFuture<Session> connected = new CompletableFuture<>();
    private final CompletableFuture<Void> ended = new CompletableFuture<>();
    private final Signal news = new Signal();
    private volatile boolean finishing;
    private long pinged = System.nanoTime();

    SocketClient(String threadName) {
        thread = Threads.daemon(threadName, this::run);
    }

    /** Writes until there is no more to write, or Rung is {@link #finishing}. Returns why it has ended. */
    abstract CloseReason serve(RemoteEndpoint.Basic remote) throws IOException, InterruptedException;

    /** Takes a message or a part of one, on a thread of HTTP's. */
    void received(WebSocketMessage<?> message, Session session) {}

    final void start() {
        thread.start();
    }

    final void connect(Session session) {
        // However slowly the client reads, it is never cut off for that.
        session.getUserProperties().put(Constants.BLOCKING_SEND_TIMEOUT_PROPERTY, -1L);
        connected.complete(session);
    }

    final void onEnd(Runnable action) {
        ended.thenRun(action);
    }

    final void wake() {
        news.raise();
    }

    final void awaitWake(Duration limit) throws InterruptedException {
        news.await(limit);
    }

    final void pingIfDue(RemoteEndpoint.Basic remote) throws IOException {
        if (System.nanoTime() - pinged >= PING_EVERY.toNanos()) {
            pinged = System.nanoTime();
            remote.sendPing(ByteBuffer.allocate(0));
        }
    }

    /** Sends what is left, and closes. */
    final void finish() {
        finishing = true;
        wake();
    }

    final boolean finishing() {
        return finishing;
    }

    final void awaitEnd(long deadlineNanos) {
        try {
            TimeUnit.NANOSECONDS.timedJoin(thread, deadlineNanos - System.nanoTime());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        end();
    }

    /** Stops at once, and frees the client's place. */
    final void end() {
        ended.complete(null);
        // Interrupted in a write, Tomcat closes the session, and for that it writes again.
        connected.thenAccept(SocketClient::losePatience);
        thread.interrupt();
    }

    private static void losePatience(Session session) {
        if (session.isOpen()) {
            session.getUserProperties().put(Constants.BLOCKING_SEND_TIMEOUT_PROPERTY, 100L);
        }
    }

    private void run() {
        try {
            Session session = connected.get(HANDSHAKE.toSeconds(), TimeUnit.SECONDS);
            CloseReason reason = new CloseReason(CloseCodes.UNEXPECTED_CONDITION, "Connect again.");
            try {
                reason = serve(session.getBasicRemote());
            } finally {
                Thread.interrupted();
                losePatience(session);
                session.close(finishing ? new CloseReason(CloseCodes.GOING_AWAY, Replies.SHUTTING_DOWN) : reason);
            }
        } catch (IOException | IllegalStateException | ExecutionException | TimeoutException | InterruptedException e) {
            LOG.debug("A socket client has gone", e);
        } finally {
            ended.complete(null);
        }
    }
}
