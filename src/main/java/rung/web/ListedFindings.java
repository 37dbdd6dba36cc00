package rung.web;

import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import rung.diagnosis.Finding;
import rung.trace.flow.Flow;

/** Remembers the findings of flows that cannot change by themselves, because a list asks for a hundred at a time. */
final class ListedFindings {
    private static final int SIZE = 2048;

    /** Some findings appear only when a transaction has timed out. */
    private static final Duration SETTLES = Duration.ofSeconds(40);

    private final Function<List<Flow>, Map<Flow, List<Finding>>> diagnose;

    /** Keyed by the whole summary, which any new message changes. */
    private final Map<Flow, List<Finding>> settled = new LinkedHashMap<>(SIZE, 0.75f, true);

    ListedFindings(Function<List<Flow>, Map<Flow, List<Finding>>> diagnose) {
        this.diagnose = diagnose;
    }

    Map<Flow, List<Finding>> of(List<Flow> flows) {
        Map<Flow, List<Finding>> findings = new HashMap<>();
        synchronized (settled) {
            flows.forEach(flow -> findings.computeIfAbsent(flow, settled::get));
        }
        Instant quietSince = Instant.now().minus(SETTLES);
        diagnose.apply(flows.stream()
                        .filter(flow -> !findings.containsKey(flow))
                        .toList())
                .forEach((flow, found) -> {
                    findings.put(flow, found);
                    boolean liveCall = !flow.finished() && "INVITE".equals(flow.method());
                    if (!liveCall && flow.updated().isBefore(quietSince)) {
                        remember(flow, found);
                    }
                });
        return findings;
    }

    private void remember(Flow flow, List<Finding> findings) {
        synchronized (settled) {
            settled.put(flow, findings);
            if (settled.size() > SIZE) {
                settled.remove(settled.keySet().iterator().next());
            }
        }
    }
}
