package rung.trace;

import java.sql.SQLException;

/** A bean that keeps something for each flow, and removes it in the transaction that removes the flow. */
@FunctionalInterface
public interface FlowCleaner {
    /** The rows are ids in the flow table, as {@link FlowRows} and {@link Flow#firstSeq} give them. */
    void flowsRemoved(Statements s, long[] flowRows) throws SQLException;
}
