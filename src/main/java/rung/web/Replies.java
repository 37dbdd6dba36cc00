package rung.web;

import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.http.ResponseEntity;
import org.springframework.stereotype.Component;
import rung.base.Limits;
import rung.base.Phased;
import rung.base.Problem;
import rung.trace.Trace;

/** Answers a command once its SIP outcome is known and its messages can be read, holding no thread meanwhile. */
@Component
class Replies extends Phased {
    static final String SHUTTING_DOWN = "Rung is shutting down.";

    private final Set<CompletableFuture<?>> waiting = ConcurrentHashMap.newKeySet();
    private final Trace trace;
    private final int limit;

    Replies(Limits limits, Trace trace) {
        super(DEFAULT_PHASE);
        this.trace = trace;
        this.limit = limits.waitingRequests();
    }

    /**
     * Call this on the request's thread.
     *
     * @param outcome gives the 200's body (a {@code ResponseEntity} is sent as it is, null is a 204), or fails with a
     *     {@link Problem}
     * @param acceptedView gives the 202's body for {@code ?async=true}
     */
    @SuppressWarnings("CollectionUndefinedEquality") // Futures are told apart by identity.
    <T> CompletableFuture<ResponseEntity<Object>> command(CompletableFuture<T> outcome, Supplier<?> acceptedView) {
        if (Query.async() && !outcome.isCompletedExceptionally()) {
            return CompletableFuture.completedFuture(ResponseEntity.accepted().body(acceptedView.get()));
        }
        CompletableFuture<ResponseEntity<Object>> reply = outcome.handle((value, failure) -> trace.flushed())
                .thenCompose(flushed -> flushed)
                .thenCompose(flushed -> outcome)
                .thenApply(Replies::entity);
        waiting.add(reply);
        if (!isRunning()) {
            stop();
        }
        return reply.whenComplete((value, failure) -> waiting.remove(reply));
    }

    /** Runs before a command starts, so that a refusal sends no SIP. */
    void admit() {
        if (!isRunning()) {
            throw Problem.limit(SHUTTING_DOWN);
        }
        if (!Query.async() && waiting.size() >= limit) {
            throw Problem.limit(limit + " commands are already waiting for their outcome"
                    + " (rung.limits.waiting-requests); try again, or add ?async=true.");
        }
    }

    private static ResponseEntity<Object> entity(@Nullable Object value) {
        if (value instanceof ResponseEntity<?> own) {
            return new ResponseEntity<>(own.getBody(), own.getHeaders(), own.getStatusCode());
        }
        return value == null ? ResponseEntity.noContent().build() : ResponseEntity.ok(value);
    }

    /** Runs first of all at shutdown: no command may start while calls are hung up, or hold up the web server. */
    @Override
    protected void stopped() {
        waiting.forEach(reply -> reply.completeExceptionally(Problem.limit(SHUTTING_DOWN)));
    }
}
