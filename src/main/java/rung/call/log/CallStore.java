package rung.call.log;

import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.stereotype.Component;
import rung.call.view.CallDirection;
import rung.call.view.CallView;
import rung.trace.Trace;
import rung.trace.flow.Flow;
import rung.trace.flow.Flows;
import rung.trace.retention.FlowCleaner;
import rung.trace.store.Statements;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.ObjectReader;
import tools.jackson.databind.ObjectWriter;
import tools.jackson.databind.json.JsonMapper;

/** The table of ended calls. A call goes when its flow does. */
@Component
class CallStore implements FlowCleaner {
    private static final int MOST_WITHOUT_FLOW = 1000;

    private final JdbcClient jdbc;
    private final Trace trace;
    private final Flows flows;

    private final CallRecordings recordings;
    private final ObjectReader reader;
    private final ObjectWriter writer;

    CallStore(JdbcClient jdbc, Trace trace, Flows flows, CallRecordings recordings, JsonMapper json) {
        this.jdbc = jdbc;
        this.trace = trace;
        this.flows = flows;

        this.recordings = recordings;
        reader = json.readerFor(CallView.class).without(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES);
        writer = json.writer();
    }

    long firstFreeNumber() {
        return jdbc.sql("SELECT max(next, (SELECT ifnull(max(id), 0) + 1 FROM call)) FROM call_mark")
                .query(Long.class)
                .single();
    }

    void reserveBelow(long number) {
        trace.submit(statements -> {
            PreparedStatement update = statements.prepare("UPDATE call_mark SET next = ?");
            update.setLong(1, number);
            update.executeUpdate();
        });
    }

    void save(long number, CallView call) {
        trace.submit(statements -> {
            long flow = flows.rowId(statements, call.callId());
            PreparedStatement insert = statements.prepare("REPLACE INTO call VALUES (?, ?, ?, ?, ?, ?, ?, ?)");
            insert.setLong(1, number);
            insert.setLong(2, flow);
            insert.setString(3, call.phone());
            insert.setBoolean(4, call.direction() == CallDirection.OUTGOING);
            insert.setBoolean(5, call.failed());
            insert.setString(6, call.load());
            insert.setBoolean(7, call.recording());
            insert.setString(8, writer.writeValueAsString(call));
            insert.addBatch();
            insert.executeBatch();
            if (flow == 0) {
                delete(
                        statements,
                        "id IN (SELECT id FROM call WHERE flow = 0 ORDER BY id DESC LIMIT -1 OFFSET ?)",
                        Integer.toString(MOST_WITHOUT_FLOW));
            }
        });
    }

    Optional<CallView> find(long number) {
        return jdbc.sql("SELECT view FROM call WHERE id = ?")
                .param(number)
                .query(String.class)
                .optional()
                .map(reader::readValue);
    }

    List<CallView> list(CallFilter filter, long before, int most) {
        Map<String, Object> where = new LinkedHashMap<>();
        where.put("id < ?", before);
        if (filter.flow() != null) {
            where.put("flow = ?", flows.find(filter.flow()).map(Flow::firstSeq).orElse(-1L));
        }
        if (filter.phone() != null) {
            where.put("phone = ?", filter.phone());
        }
        if (filter.direction() != null) {
            where.put("outgoing = ?", filter.direction() == CallDirection.OUTGOING);
        }
        if (filter.load() != null) {
            where.put("load = ?", filter.load());
        }
        // Spelt out, so that SQLite sees that its index of failed calls applies.
        String failed = filter.failed() == null ? "" : filter.failed() ? " AND failed" : " AND NOT failed";
        return jdbc.sql("SELECT view FROM call WHERE " + String.join(" AND ", where.keySet()) + failed
                        + " ORDER BY id DESC LIMIT " + most)
                .params(List.copyOf(where.values()))
                .<CallView>query((row, number) -> reader.readValue(row.getString(1)))
                .list();
    }

    /** The newest calls of each flow. */
    List<CallView> ofFlows(List<Flow> wanted, int mostOfEach) {
        return jdbc.sql("SELECT view FROM json_each(?) j JOIN call ON call.id IN"
                        + " (SELECT id FROM call WHERE flow = j.value ORDER BY id DESC LIMIT ?)")
                .params(wanted.stream().map(Flow::firstSeq).toList().toString(), mostOfEach)
                .<CallView>query((row, number) -> reader.readValue(row.getString(1)))
                .list();
    }

    @Override
    public void flowsRemoved(Statements statements, long[] flowRows) throws SQLException {
        delete(statements, "flow IN (SELECT value FROM json_each(?))", Arrays.toString(flowRows));
    }

    private void delete(Statements statements, String where, String value) throws SQLException {
        if (recordings.any()) {
            PreparedStatement recorded = statements.prepare("SELECT id FROM call WHERE recording AND " + where);
            recorded.setString(1, value);
            try (ResultSet found = recorded.executeQuery()) {
                while (found.next()) {
                    recordings.delete(found.getLong(1));
                }
            }
        }
        PreparedStatement delete = statements.prepare("DELETE FROM call WHERE " + where);
        delete.setString(1, value);
        delete.executeUpdate();
    }
}
