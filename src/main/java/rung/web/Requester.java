package rung.web;

import jakarta.servlet.ServletRequest;
import jakarta.servlet.http.HttpServletRequest;
import java.util.concurrent.CompletableFuture;
import rung.base.Budget;

/** The client of one HTTP request, and the memory that is held for it until its response has been written. */
final class Requester {
    /** Tomcat's buffers and Spring's state, for a request that is to be answered later. Measured. */
    static final long PENDING_BYTES = 100 << 10;

    private static final String ATTRIBUTE = Requester.class.getName();

    private final String connection;
    private final long bodyBytes;
    private final CompletableFuture<Void> ended = new CompletableFuture<>();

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
