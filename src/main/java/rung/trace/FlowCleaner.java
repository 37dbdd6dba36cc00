package rung.trace;

import java.sql.SQLException;

/** A bean that keeps something for each flow, and removes it in the transaction that removes the flow. */
@FunctionalInterface
public interface FlowCleaner {
    void flowsRemoved(Statements s, long[] flowKeys) throws SQLException;
}
