package rung.explain;

import java.util.ArrayList;
import java.util.List;
import org.springframework.stereotype.Component;
import rung.diagnosis.Finding;
import rung.ladder.Ladder;
import rung.ladder.Mask;
import rung.trace.flow.Flow;
import rung.trace.message.MessageFilter;
import rung.trace.message.Messages;
import rung.wire.Traced;

/** Lays stored flows out as a ladder. It reads the store, so keep it off the SIP thread. */
@Component
public class FlowLadders {
    private static final int MOST_MESSAGES = 10_000;
    private static final long MOST_BYTES = 16L << 20;
    private static final int BATCH = 250;

    private final Messages messages;

    FlowLadders(Messages messages) {
        this.messages = messages;
    }

    /** Beyond the limits, the ladder has the newest messages and says how many it lacks. */
    public Ladder of(List<Flow> flows, List<Finding> findings, boolean mask) {
        MessageFilter filter = MessageFilter.of(flows.stream().map(Flow::id).toList(), null);
        List<Traced> shown = new ArrayList<>();
        long before = Long.MAX_VALUE;
        long bytes = 0;
        while (shown.size() < MOST_MESSAGES && bytes < MOST_BYTES) {
            List<Traced> batch = messages.last(filter, 0, before, BATCH);
            for (Traced traced : batch) {
                shown.add(mask ? Mask.apply(traced) : traced);
                bytes += traced.capture().bytes().length;
                before = Math.min(before, traced.seq());
            }
            if (batch.size() < BATCH) {
                break;
            }
        }
        long total = flows.stream()
                .mapToLong(flow -> flow.messages() + flow.trimmed())
                .sum();
        return Ladder.of(shown, findings, Math.max(0, total - shown.size()));
    }
}
