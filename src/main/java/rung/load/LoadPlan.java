package rung.load;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import rung.base.Limits;
import rung.base.Problem;
import rung.media.stream.AudioMode;
import rung.sip.Expectation;

/**
 * What a load run is to do.
 *
 * @param rate calls a second
 * @param hold how long each call stays up once answered
 * @param expectation how long each INVITE may take, and which status counts as success
 */
public record LoadPlan(
        String phone,
        String to,
        double rate,
        long count,
        Duration hold,
        @Nullable AudioMode audio,
        @Nullable Map<String, List<String>> headers,
        Expectation expectation) {

    private static final double SLOWEST = 0.01;
    private static final Duration LONGEST_HOLD = Duration.ofHours(24);

    void check(Limits limits) {
        if (!(rate >= SLOWEST && rate <= limits.loadRate())) {
            throw Problem.badInput("rate must be from " + SLOWEST + " to " + limits.loadRate()
                    + " calls a second (rung.limits.load-rate).");
        }
        if (count < 1 || count > limits.loadCount()) {
            throw Problem.badInput("count must be from 1 to " + limits.loadCount() + " (rung.limits.load-count).");
        }
        if (hold.compareTo(LONGEST_HOLD) > 0) {
            throw Problem.badInput("hold must be at most 24h.");
        }
    }
}
