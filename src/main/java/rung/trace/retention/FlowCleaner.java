package rung.trace.retention;

import java.sql.SQLException;
import rung.trace.store.Statements;

/** A bean that keeps something for each flow, and removes it in the transaction that removes the flow. */
@FunctionalInterface
public interface FlowCleaner {
    /** The rows are ids in the flow table, as {@code Flows.rowId} and {@code Flow.firstSeq} give them. */
    void flowsRemoved(Statements s, long[] flowRows) throws SQLException;
}
