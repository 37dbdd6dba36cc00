package rung.sip;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;
import rung.base.Fault;
import rung.base.Problem;
import rung.base.Withheld;
import rung.sip.net.Received;

/**
 * How a request ended: with a final response, or with a fault.
 *
 * @param flow null if nothing was ever sent
 * @param hint why a final challenge or redirect was not acted on
 */
public record RequestOutcome(
        String method,
        @Nullable String flow,
        @Nullable Received response,
        @Nullable Fault fault,
        @Nullable String hint,
        @Nullable Withheld withheld) {

    public static RequestOutcome of(Request request, Received response) {
        return new RequestOutcome(request.method(), request.flow(), response, null, request.hint(), request.withheld());
    }

    public static RequestOutcome of(Request request, Fault fault) {
        return new RequestOutcome(request.method(), request.flow(), null, fault, null, request.withheld());
    }

    public RequestOutcome because(String why) {
        return new RequestOutcome(method, flow, response, fault, why, withheld);
    }

    public RequestOutcome because(Withheld why) {
        return new RequestOutcome(method, flow, response, fault, why.detail(), why);
    }

    /** Zero with no response. */
    public int status() {
        return response == null ? 0 : response.status();
    }

    public boolean success() {
        return status() / 100 == 2;
    }

    /** Whether it failed in a way that may pass by itself, and not by a refusal. */
    public boolean outage() {
        int status = status();
        return status == 0 || status == 408 || status == 480 || (status / 100 == 5 && status != 501);
    }

    /** Null if this is what the user expected: {@code expect}, or else any 2xx. */
    public @Nullable Problem problem(@Nullable Integer expect) {
        if (response == null) {
            Fault why = requireNonNull(fault);
            Problem.Kind kind = why.kind() == Fault.Kind.NO_RESPONSE ? Problem.Kind.TIMEOUT : Problem.Kind.REFUSED;
            return new Problem(kind, why.detail(), new Problem.Sip(null, null, flow, why, withheld));
        }
        if (expect == null ? success() : expect == status()) {
            return null;
        }
        String answer = (status() + " " + response.reason()).strip();
        String detail = expect == null
                ? "The " + method + " was refused with " + answer + "."
                : "The " + method + " was answered with " + answer + ", not the expected " + expect + ".";
        return new Problem(
                Problem.Kind.REFUSED,
                hint == null ? detail : detail + " " + hint,
                new Problem.Sip(status(), response.reason(), flow, null, withheld));
    }

    /** The response, if it is what the user expected; else throws the problem. */
    public Received expected(@Nullable Integer expect) {
        Problem problem = problem(expect);
        if (problem != null) {
            throw problem;
        }
        return requireNonNull(response);
    }
}
