package rung.sip;

import static java.util.Objects.requireNonNullElse;

import java.time.Duration;
import org.jspecify.annotations.Nullable;
import rung.base.Problem;

/**
 * How long a command waits for its SIP outcome, and which one it counts as success.
 *
 * @param expect the final status that is the success; null for any 2xx
 */
public record Expectation(Duration timeout, @Nullable Integer expect) {
    public static final Expectation USUAL = new Expectation(Duration.ofSeconds(32), null);

    public Expectation {
        if (timeout.toMillis() < 1 || timeout.compareTo(Duration.ofHours(1)) > 0) {
            throw Problem.badInput("timeout must be from 1ms to 1h.");
        }
        if (expect != null && (expect < 200 || expect > 699)) {
            throw Problem.badInput("expect must be a final SIP status, from 200 to 699, not " + expect + ".");
        }
    }

    public static Expectation of(@Nullable Duration timeout, @Nullable Integer expect) {
        return new Expectation(requireNonNullElse(timeout, USUAL.timeout()), expect);
    }

    /** For a command that gets no final response, and so could only pass over an {@code expect} that it does not meet. */
    public void mustFit(String command, int sent) {
        if (expect != null && expect != 200 && expect != sent) {
            throw Problem.badInput("expect cannot be " + expect + ", since " + command + " gets no final response.");
        }
    }
}
