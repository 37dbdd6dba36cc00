package rung.explain;

import java.util.ArrayList;
import java.util.List;
import org.springframework.stereotype.Component;
import rung.base.Heap;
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
    private static final long MOST_BYTES = Math.min(32 << 20, Heap.percent(3));
    // A message that is written out in full is escaped, wrapped and marked up.
    private static final int TEXT_GROWTH = 4;
    private static final int BATCH = 250;

    private final Messages messages;

    FlowLadders(Messages messages) {
        this.messages = messages;
    }

    /** Beyond the limits, the ladder has the newest messages and says how many it lacks. */
    public Ladder of(List<Flow> flows, List<Finding> findings, boolean mask, boolean withText) {
        MessageFilter filter = MessageFilter.of(flows.stream().map(Flow::id).toList(), null);
        List<Traced> shown = new ArrayList<>();
        long before = Long.MAX_VALUE;
        long bytes = 0;
        long mostBytes = withText ? MOST_BYTES / TEXT_GROWTH : MOST_BYTES;
        for (boolean more = true; more && shown.size() < MOST_MESSAGES && bytes < mostBytes; ) {
            List<Traced> batch = messages.last(filter, 0, before, Math.min(BATCH, MOST_MESSAGES - shown.size()));
            for (int i = batch.size() - 1; i >= 0 && bytes < mostBytes; i--) {
                Traced traced = batch.get(i);
                shown.add(mask ? Mask.apply(traced) : traced);
                bytes += Messages.weight(traced);
                before = traced.seq();
            }
            more = batch.size() == BATCH || Messages.full(batch);
        }
        long total = flows.stream()
                .mapToLong(flow -> flow.messages() + flow.trimmed())
                .sum();
        return Ladder.of(
                shown,
                mask ? findings.stream().map(Mask::apply).toList() : findings,
                Math.max(0, total - shown.size()));
    }
}
