package rung.trace;

import java.sql.SQLException;
import org.springframework.stereotype.Component;
import rung.wire.FlowId;

/** Gives other tables a flow's row id, which rises with time and so is far cheaper to index than its key. */
@Component
public class FlowRows {
    private final Trace trace;

    FlowRows(Trace trace) {
        this.trace = trace;
    }

    /** Zero if no message with that Call-ID is stored. Only for use inside a {@link Work}. */
    public long of(Statements statements, String callId) throws SQLException {
        return trace.keys().find(statements, FlowId.key(callId));
    }
}
