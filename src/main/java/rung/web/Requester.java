package rung.web;

import jakarta.servlet.ServletRequest;
import jakarta.servlet.http.HttpServletRequest;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import rung.base.Budget;

/** The client of one HTTP request, and the memory that is held for it until its response has been written. */
final class Requester {
    /** Tomcat's buffers and Spring's state, for a request that is to be answered later. Measured. */
    private static final long PENDING_BYTES = 100 << 10;

    private static final String ATTRIBUTE = Requester.class.getName();

    private final String connection;
    private final long bodyBytes;
    private final CompletableFuture<Void> ended = new CompletableFuture<>();

    private @Nullable Budget placedIn;
    private Budget.@Nullable Lease place;

    private Requester(HttpServletRequest request) {
        connection = request.getServletConnection().getConnectionId();
        bodyBytes = request.getContentLengthLong();
    }

    /** Of the request that this thread is serving. */
    static Requester current() {
        HttpServletRequest request = Query.request();
        if (request.getAttribute(ATTRIBUTE) instanceof Requester known) {
            return known;
        }
        Requester requester = new Requester(request);
        request.setAttribute(ATTRIBUTE, requester);
        return requester;
    }

    static void ended(ServletRequest request) {
        if (request.getAttribute(ATTRIBUTE) instanceof Requester requester) {
            requester.ended.complete(null);
        }
    }

    String connection() {
        return connection;
    }

    /** Negative if the client did not say. */
    long bodyBytes() {
        return bodyBytes;
    }

    /**
     * Counts the request in that budget, and in no other, if there is room. It is counted until its end, and not only until
     * its result: under load, the result waits for one of Tomcat's threads.
     */
    synchronized boolean place(Budget budget) {
        if (placedIn == budget) {
            return true;
        }
        Budget.Lease next = budget.lease(PENDING_BYTES);
        if (next == null) {
            return false;
        }
        if (place != null) {
            place.close();
        }
        place = holding(next);
        placedIn = budget;
        return true;
    }

    /** Closes the lease at the request's end. Any thread may call. */
    Budget.Lease holding(Budget.Lease lease) {
        atEnd(lease::close);
        return lease;
    }

    /** Runs at once if the request has ended. */
    void atEnd(Runnable action) {
        ended.thenRun(action);
    }
}
