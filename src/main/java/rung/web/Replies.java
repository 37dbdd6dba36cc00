package rung.web;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.http.ResponseEntity;
import org.springframework.stereotype.Component;
import rung.base.Limits;
import rung.base.Problem;

/** Answers a command once its SIP outcome is known and its messages can be read, holding no thread meanwhile. */
@Component
class Replies {
    private final AtomicInteger waiting = new AtomicInteger();
    private final int limit;

    Replies(Limits limits) {
        this.limit = limits.waitingRequests();
    }

    /**
     * Call this on the request's thread.
     *
     * @param outcome gives the 200's body (a {@code ResponseEntity} is sent as it is, null is a 204), or fails with a
     *     {@link Problem}
     * @param acceptedView gives the 202's body for {@code ?async=true}
     */
    <T> CompletableFuture<ResponseEntity<Object>> command(CompletableFuture<T> outcome, Supplier<?> acceptedView) {
        if (Query.async() && !outcome.isCompletedExceptionally()) {
            return CompletableFuture.completedFuture(ResponseEntity.accepted().body(acceptedView.get()));
        }
        waiting.incrementAndGet();
        return outcome.handle((value, failure) -> CompletableFuture.<Void>completedFuture(null))
                .thenCompose(flushed -> flushed)
                .thenCompose(flushed -> outcome)
                .whenComplete((value, failure) -> waiting.decrementAndGet())
                .thenApply(Replies::entity);
    }

    /** Runs before a command starts, so that a refusal sends no SIP. */
    void admit() {
        if (!Query.async() && waiting.get() >= limit) {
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
}
