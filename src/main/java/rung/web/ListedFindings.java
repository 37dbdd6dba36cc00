package rung.web;

import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import rung.diagnosis.Finding;
import rung.trace.Flow;

/** Remembers the findings of flows that cannot change by themselves, because a list asks for a hundred at a time. */
final class ListedFindings {
    private static final int SIZE = 2048;

    /** Some findings appear only when a transaction has timed out. */
    private static final Duration SETTLES = Duration.ofSeconds(40);

    private final Function<String, List<Finding>> diagnose;

    /** Keyed by the whole summary, which any new message changes. */
    private final Map<Flow, List<Finding>> settled = new LinkedHashMap<>(SIZE, 0.75f, true);

    ListedFindings(Function<String, List<Finding>> diagnose) {
        this.diagnose = diagnose;
    }

    List<Finding> of(Flow flow) {
        boolean liveCall = !flow.finished() && "INVITE".equals(flow.method());
        if (liveCall || flow.updated().plus(SETTLES).isAfter(Instant.now())) {
            return diagnose.apply(flow.id());
        }
        List<Finding> findings;
        synchronized (settled) {
            findings = settled.get(flow);
        }
        if (findings == null) {
            findings = diagnose.apply(flow.id());
            synchronized (settled) {
                settled.put(flow, findings);
                if (settled.size() > SIZE) {
                    settled.remove(settled.keySet().iterator().next());
                }
            }
        }
        return findings;
    }
}
