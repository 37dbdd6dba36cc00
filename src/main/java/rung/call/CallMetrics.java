package rung.call;

import static java.util.Objects.requireNonNull;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.time.Duration;
import java.util.EnumMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import rung.base.Labels;
import rung.call.view.CallDirection;
import rung.call.view.CallView;
import rung.call.view.EndReason;

/** The meters of calls. */
final class CallMetrics {
    private static final Duration[] SETUP_BUCKETS = IntStream.of(5, 20, 100, 500, 2000, 8000, 32_000)
            .mapToObj(Duration::ofMillis)
            .toArray(Duration[]::new);

    private final Map<CallDirection, Timer> setups = new EnumMap<>(CallDirection.class);
    private final Map<CallDirection, Map<EndReason, Counter>> outcomes = new EnumMap<>(CallDirection.class);

    CallMetrics(MeterRegistry meters, AtomicInteger active, Map<?, ?> dialogs) {
        Gauge.builder("rung.calls.active", active, AtomicInteger::get)
                .description("Calls that have not ended")
                .register(meters);
        Gauge.builder("rung.dialogs", dialogs, Map::size)
                .description("Calls whose dialog is still known, which it is until the BYE is answered")
                .register(meters);
        for (CallDirection direction : CallDirection.values()) {
            setups.put(
                    direction,
                    Timer.builder("rung.calls.setup")
                            .description("From the start of a call to its 2xx")
                            .tag("direction", Labels.of(direction))
                            .serviceLevelObjectives(SETUP_BUCKETS)
                            .register(meters));
            Map<EndReason, Counter> counters = new EnumMap<>(EndReason.class);
            for (EndReason reason : EndReason.values()) {
                counters.put(
                        reason,
                        Counter.builder("rung.calls")
                                .description("Ended calls")
                                .tags("direction", Labels.of(direction), "outcome", Labels.of(reason))
                                .register(meters));
            }
            outcomes.put(direction, counters);
        }
    }

    void established(CallDirection direction, Duration setup) {
        requireNonNull(setups.get(direction)).record(setup);
    }

    void ended(CallView call) {
        requireNonNull(requireNonNull(outcomes.get(call.direction())).get(call.endReason()))
                .increment();
    }
}
