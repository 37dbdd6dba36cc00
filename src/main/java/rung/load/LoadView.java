package rung.load;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A load run as the API shows it. Each attempt is in one of succeeded, failed, cancelled and active.
 *
 * @param cancelled calls that were still unanswered when the run was stopped
 * @param byStatus attempts that are over, by the INVITE's final status or by a word for what happened in its place
 * @param setupMs from each answered call's scheduled start to its 2xx
 * @param failedFlows the flows of the first failures
 * @param firstFailure the sentence that tells why the first failure failed
 */
public record LoadView(
        String id,
        LoadState state,
        String phone,
        String to,
        double rate,
        long count,
        Duration hold,
        Instant started,
        @Nullable Instant ended,
        long attempted,
        long succeeded,
        long failed,
        long cancelled,
        long active,
        Map<String, Long> byStatus,
        double achievedRate,
        Setup setupMs,
        List<String> failedFlows,
        @Nullable String firstFailure,
        List<Point> series) {

    /** All zero until a call is answered. */
    public record Setup(double p50, double p95, double p99, double max) {}

    /** What happened in one second of the run, counted from zero. The times are null if no call was answered in it. */
    public record Point(
            long second,
            long attempted,
            long failed,
            @Nullable Double setupP50,
            @Nullable Double setupP95) {}
}
