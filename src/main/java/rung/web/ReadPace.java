package rung.web;

import jakarta.websocket.Session;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.apache.tomcat.websocket.WsSession;

/** Stops reading a WebSocket whose client sends too much, so that TCP holds the client back and no thread waits. */
final class ReadPace {
    private static final long TURN_MS = 20;
    /** 4 MB a second, which is forty times the pace of the richest sound. */
    private static final int BYTES_A_TURN = 80_000;
    /** A frame takes work, however small it is. */
    private static final int FRAME_BYTES = 200;

    private static final Executor NEXT_TURN =
            CompletableFuture.delayedExecutor(TURN_MS, TimeUnit.MILLISECONDS, Runnable::run);

    private final BooleanSupplier full;
    private long turn;
    private long spent;
    private boolean suspended;

    /** Nothing is read while {@code full} holds, beyond the 8 KB that Tomcat has in hand. */
    ReadPace(BooleanSupplier full) {
        this.full = full;
    }

    synchronized void took(int bytes, Session session) {
        long now = TimeUnit.NANOSECONDS.toMillis(System.nanoTime()) / TURN_MS;
        spent = (now == turn ? spent : 0) + bytes + FRAME_BYTES;
        turn = now;
        if (!suspended && (spent >= BYTES_A_TURN || full.getAsBoolean())) {
            suspended = true;
            ((WsSession) session).suspend();
            NEXT_TURN.execute(() -> resume(session));
        }
    }

    private synchronized void resume(Session session) {
        if (session.isOpen() && full.getAsBoolean()) {
            NEXT_TURN.execute(() -> resume(session));
        } else {
            suspended = false;
            ((WsSession) session).resume();
        }
    }
}
