package rung.trace;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import rung.trace.Remover.Candidate;
import rung.wire.Capture;

/** Removes the finished flows up to a seq. Each run does a small part, so that recording goes on in between. */
final class Clearing implements Work {
    private static final int FLOWS_A_RUN = 1024;

    private final Remover remover;
    private final Holds holds;
    private final long through;
    private long position;
    private long removed;
    private boolean done;

    Clearing(Remover remover, Holds holds, long through) {
        this.remover = remover;
        this.holds = holds;
        this.through = through;
    }

    @Override
    public void run(Statements s) throws SQLException {
        List<Candidate> flows = remover.candidates(s, position, through, FLOWS_A_RUN);
        List<Candidate> doomed = new ArrayList<>();
        long now = Capture.nowMicros();
        long messages = 0;
        for (Candidate flow : flows) {
            if (holds.finished(flow.key(), flow.unanswered(), flow.updated(), now)) {
                if (flow.messages() > Remover.STEP) {
                    remover.trim(s, flow, Long.MAX_VALUE);
                    break;
                }
                doomed.add(flow);
                messages += flow.messages();
            }
            position = flow.id();
            if (messages > 4 * Remover.STEP) {
                break;
            }
        }
        remover.remove(s, doomed);
        removed += doomed.size();
        done = flows.isEmpty();
    }

    boolean done() {
        return done;
    }

    long removed() {
        return removed;
    }
}
