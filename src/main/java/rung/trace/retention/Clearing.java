package rung.trace.retention;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import rung.trace.flow.FlowFilter;
import rung.trace.flow.LiveFlows;
import rung.trace.retention.FlowRemover.Candidate;
import rung.trace.store.Disk;
import rung.trace.store.SqlWork;
import rung.trace.store.Statements;
import rung.wire.Capture;

/** Removes the finished flows up to a seq. Each run does a small part, so that recording goes on in between. */
public final class Clearing implements SqlWork {
    private static final int FLOWS_A_RUN = 1024;

    private final FlowRemover remover;
    private final LiveFlows live;
    private final long through;
    private final @Nullable String phone;
    private final Disk disk;
    private int caution = 1;
    private long position;
    private long removed;
    private boolean done;

    public Clearing(FlowRemover remover, LiveFlows live, long through, @Nullable String phone, Disk disk) {
        this.remover = remover;
        this.live = live;
        this.through = through;
        this.phone = phone;
        this.disk = disk;
    }

    @Override
    public void run(Statements s) throws SQLException {
        List<Candidate> flows = remover.candidates(s, position, through, FLOWS_A_RUN);
        Set<Long> chosen = phone == null || flows.isEmpty()
                ? null
                : FlowFilter.ofPhone(phone)
                        .ids(s, position, flows.get(flows.size() - 1).id());
        List<Candidate> doomed = new ArrayList<>();
        long now = Capture.nowMicros();
        long budget = disk.stepBytes() / caution;
        long messages = 0;
        long cost = 0;
        long reached = position;
        for (Candidate flow : flows) {
            if ((chosen == null || chosen.contains(flow.id()))
                    && live.finished(flow.key(), flow.unanswered(), flow.updated(), now)) {
                if (FlowRemover.tooBig(flow, budget)) {
                    remover.trim(s, flow, budget);
                    break;
                }
                doomed.add(flow);
                messages += flow.messages();
                cost += flow.cost();
            }
            reached = flow.id();
            if (messages > 4 * FlowRemover.STEP || cost > budget) {
                break;
            }
        }
        remover.remove(s, doomed);
        long next = reached;
        s.afterCommit(() -> {
            position = next;
            removed += doomed.size();
            done = flows.isEmpty();
        });
    }

    /** Makes the runs from now on smaller. */
    public void goGently() {
        caution = Math.min(caution * 4, 256);
    }

    public boolean done() {
        return done;
    }

    public long removed() {
        return removed;
    }
}
