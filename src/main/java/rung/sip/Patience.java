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
public record Patience(Duration timeout, @Nullable Integer expect) {
    public static final Patience USUAL = new Patience(Duration.ofSeconds(32), null);

    public Patience {
        if (timeout.toMillis() < 1 || timeout.compareTo(Duration.ofHours(1)) > 0) {
            throw Problem.badInput("timeout must be from 1ms to 1h.");
        }
        if (expect != null && (expect < 200 || expect > 699)) {
            throw Problem.badInput("expect must be a final SIP status, from 200 to 699, not " + expect + ".");
        }
    }

    public static Patience of(@Nullable Duration timeout, @Nullable Integer expect) {
        return new Patience(requireNonNullElse(timeout, USUAL.timeout()), expect);
    }
}
