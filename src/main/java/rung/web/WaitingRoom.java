package rung.web;

import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import rung.base.Budget;
import rung.base.Problem;
import rung.web.guard.HttpConnections;

/** The requests that wait for something, within a count and a budget. Those whose clients have left make room. */
@SuppressWarnings("CollectionUndefinedEquality") // Futures are told apart by identity.
final class WaitingRoom {
    private static final int REST_PER_WORK = 4;

    private record Place(Requester requester, Budget.Lease lease) {}

    private final Map<CompletableFuture<?>, Place> places = new ConcurrentHashMap<>();
    private final int limit;
    private final Budget budget;
    private final HttpConnections connections;
    private final String occupants;
    private final String advice;
    private long restUntil = System.nanoTime();

    /** {@code occupants} completes a sentence that begins with their number, and {@code advice} follows it. */
    WaitingRoom(int limit, Budget budget, HttpConnections connections, String occupants, String advice) {
        this.limit = limit;
        this.budget = budget;
        this.connections = connections;
        this.occupants = occupants;
        this.advice = advice;
    }

    /** The memory for one more, held until the request's end at the latest. Throws a limit {@link Problem}. */
    synchronized Budget.Lease admit(Requester requester) {
        Budget.Lease lease = requester.holding(budget.lease());
        if (!takePlace(lease)) {
            dismissDeparted();
            if (!takePlace(lease)) {
                throw Problem.limit(places.size() + " " + occupants
                        + (places.size() >= limit
                                ? " (rung.limits.waiting-requests)"
                                : ", and Rung has no memory left for more without a larger heap (java -Xmx)")
                        + advice);
            }
        }
        return lease;
    }

    /** Both steps at once. */
    synchronized void enter(Requester requester, CompletableFuture<?> result) {
        seat(requester, admit(requester), result);
    }

    /** Counts an admitted request until its result is there. */
    void seat(Requester requester, Budget.Lease lease, CompletableFuture<?> result) {
        places.put(result, new Place(requester, lease));
        result.whenComplete((value, failure) -> {
            places.remove(result);
            lease.close();
        });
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
        places.forEach((result, place) -> {
            if (departed.contains(place.requester().connection())) {
                result.completeExceptionally(why);
            }
        });
    }

    private boolean takePlace(Budget.Lease lease) {
        return places.size() < limit && lease.grow(Requester.PENDING_BYTES);
    }
}
