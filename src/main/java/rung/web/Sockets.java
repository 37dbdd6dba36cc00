package rung.web;

import jakarta.websocket.Session;
import java.time.Duration;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.springframework.stereotype.Component;
import org.springframework.web.socket.CloseStatus;
import org.springframework.web.socket.WebSocketHandler;
import org.springframework.web.socket.WebSocketMessage;
import org.springframework.web.socket.WebSocketSession;
import org.springframework.web.socket.adapter.standard.StandardWebSocketSession;
import rung.base.Budget;
import rung.base.Limits;
import rung.base.Memory;
import rung.base.Phased;
import rung.base.Problem;
import rung.trace.Trace;

/** Keeps the clients of every WebSocket, within one limit. */
@Component
class Sockets extends Phased implements WebSocketHandler {
    static final String CLIENT = SocketClient.class.getName();
    // After calls are hung up, and before the web server stops.
    private static final int PHASE = Integer.MAX_VALUE - 200;
    private static final Duration LAST_READ = Duration.ofMillis(300);

    private final Set<SocketClient> clients = ConcurrentHashMap.newKeySet();
    private final Trace trace;
    private final int limit;
    private final Budget budget;

    Sockets(Trace trace, Limits limits, Memory memory) {
        super(PHASE);
        this.trace = trace;
        limit = limits.socketClients();
        budget = memory.socketClients;
    }

    void mustHaveRoom(long bytes) {
        reserve(bytes).close();
    }

    private Budget.Lease reserve(long bytes) {
        if (clients.size() >= limit) {
            throw Problem.limit(limit + " clients are already connected (rung.limits.socket-clients); close one.");
        }
        Budget.Lease lease = budget.lease(bytes);
        if (lease == null) {
            throw Problem.limit(Memory.noRoomFor("another socket client"));
        }
        return lease;
    }

    /** Takes a place for a client whose handshake is under way. */
    synchronized <C extends SocketClient> C admit(long bytes, Function<Budget.Lease, C> make) {
        Budget.Lease lease = reserve(bytes);
        C client = make.apply(lease);
        clients.add(client);
        client.onEnd(() -> {
            clients.remove(client);
            lease.close();
        });
        client.start();
        return client;
    }

    @Override
    public void afterConnectionEstablished(WebSocketSession session) {
        client(session).connect(tomcats(session));
    }

    @Override
    public void handleMessage(WebSocketSession session, WebSocketMessage<?> message) {
        client(session).received(message, tomcats(session));
    }

    /** The session's end follows. */
    @Override
    public void handleTransportError(WebSocketSession session, Throwable error) {}

    @Override
    public void afterConnectionClosed(WebSocketSession session, CloseStatus status) {
        client(session).end();
    }

    @Override
    public boolean supportsPartialMessages() {
        return true;
    }

    private static SocketClient client(WebSocketSession session) {
        return (SocketClient) Objects.requireNonNull(session.getAttributes().get(CLIENT));
    }

    private static Session tomcats(WebSocketSession session) {
        return ((StandardWebSocketSession) session).getNativeSession();
    }

    /** Clients get a moment to read the hang-ups of the shutdown; a stalled one must not hold it up. */
    @Override
    protected void stopped() {
        trace.flushed()
                .completeOnTimeout(null, LAST_READ.toMillis(), TimeUnit.MILLISECONDS)
                .join();
        clients.forEach(SocketClient::finish);
        long deadline = System.nanoTime() + LAST_READ.toNanos();
        clients.forEach(client -> client.awaitEnd(deadline));
    }
}
