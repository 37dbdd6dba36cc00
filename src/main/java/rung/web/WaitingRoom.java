package rung.web;

import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import rung.base.Budget;
import rung.base.Problem;
import rung.web.guard.HttpConnections;

/** The requests that wait for something, within a count and a budget. Those whose clients have left make room. */
@SuppressWarnings("CollectionUndefinedEquality") // Futures are told apart by identity.
final class WaitingRoom {
    private static final int REST_PER_WORK = 4;

    // How long the requests of clients that have left may take to end.
    private static final long LEAVING_MS = 300;

    private final Map<CompletableFuture<?>, Requester> places = new ConcurrentHashMap<>();
    private final int limit;
    private final Budget budget;
    private final HttpConnections connections;
    private final String occupants;
    private final String advice;
    private long restUntil = System.nanoTime();
    private long leftBy = System.nanoTime();

    /** {@code occupants} completes a sentence that begins with their number, and {@code advice} follows it. */
    WaitingRoom(int limit, Budget budget, HttpConnections connections, String occupants, String advice) {
        this.limit = limit;
        this.budget = budget;
        this.connections = connections;
        this.occupants = occupants;
        this.advice = advice;
    }

    /** Finds room for one more, or throws a limit {@link Problem}. */
    synchronized void admit(Requester requester) {
        if (hasRoom(requester)) {
            return;
        }
        dismissDeparted();
        while (!hasRoom(requester)) {
            if (System.nanoTime() - leftBy > 0 || !paused()) {
                throw Problem.limit(places.size() + " " + occupants
                        + (places.size() >= limit
                                ? " (rung.limits.waiting-requests)"
                                : ", and Rung has no memory left for more without a larger heap (java -Xmx)")
                        + advice);
            }
        }
    }

    /** Counts an admitted request until its result is there. */
    void seat(Requester requester, CompletableFuture<?> result) {
        places.put(result, requester);
        result.whenComplete((value, failure) -> places.remove(result));
    }

    /** Both steps at once. */
    synchronized void enter(Requester requester, CompletableFuture<?> result) {
        admit(requester);
        seat(requester, result);
    }

    int size() {
        return places.size();
    }

    void dismissAll(Problem why) {
        places.keySet().forEach(result -> result.completeExceptionally(why));
    }

    /** It looks at every socket, so it rests in between, however many are refused meanwhile. */
    synchronized void dismissDeparted() {
        long start = System.nanoTime();
        if (start - restUntil < 0) {
            return;
        }
        Set<String> departed = connections.departed();
        long end = System.nanoTime();
        restUntil = end + (end - start) * REST_PER_WORK;
        Problem why = Problem.limit("The wait was ended, because the client had closed its side of the connection.");
        places.forEach((result, requester) -> {
            if (departed.contains(requester.connection())) {
                leftBy = end + TimeUnit.MILLISECONDS.toNanos(LEAVING_MS);
                result.completeExceptionally(why);
            }
        });
    }

    private boolean hasRoom(Requester requester) {
        return places.size() < limit && requester.place(budget);
    }

    @SuppressWarnings("WaitNotInLoop") // Its caller's is the loop.
    private synchronized boolean paused() {
        try {
            wait(5);
            return true;
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return false;
        }
    }
}
