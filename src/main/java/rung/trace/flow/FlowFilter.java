package rung.trace.flow;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import rung.trace.store.Statements;
import rung.trace.store.WhereClause;

/**
 * Which flows are wanted. Every part that is given must hold.
 *
 * @param text words that must each occur in the Call-ID, method, parties, phones, status or reason
 */
public record FlowFilter(
        @Nullable String phone,
        @Nullable String method,
        @Nullable FlowOutcome outcome,
        @Nullable String callId,
        @Nullable String text) {

    public static final FlowFilter ALL = new FlowFilter(null, null, null, null, null);

    private static final int MAX_WORDS = 8;

    FlowFilter withoutText() {
        return new FlowFilter(phone, method, outcome, callId, null);
    }

    /** The matches among the flows with ids in {@code (after, through]}, for the writer. */
    public Set<Long> ids(Statements s, long after, long through) throws SQLException {
        WhereClause where = where();
        Set<Long> ids = new HashSet<>();
        String sql = "SELECT id FROM flow WHERE " + where.sql() + " AND id > ? AND id <= ?";
        try (ResultSet row = s.query(sql, where.parameters(after, through))) {
            while (row.next()) {
                ids.add(row.getLong(1));
            }
        }
        return ids;
    }

    /** Pending flows and those with no response are not told apart. */
    WhereClause where() {
        WhereClause where = new WhereClause()
                .and("outcome = ?", outcome == null ? null : outcome.code)
                .and("substr(call_id, 1, " + FlowRow.MAX_CALL_ID + ") = ?", FlowRow.clip(callId, FlowRow.MAX_CALL_ID))
                .and("method = ? COLLATE NOCASE", method)
                .and("instr(char(10) || phones || char(10), ?)", phone == null ? null : "\n" + phone + "\n");
        for (String word : text == null ? new String[0] : text.strip().split("\\s+", MAX_WORDS)) {
            where.contains(
                    "concat_ws(' ', call_id, method, from_uri, to_uri, phones, nullif(status, 0), reason)", word);
        }
        return where;
    }
}
