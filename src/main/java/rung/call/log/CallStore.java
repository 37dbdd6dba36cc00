package rung.call.log;

import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.concurrent.ConcurrentSkipListMap;
import org.springframework.jdbc.core.ResultSetExtractor;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.stereotype.Component;
import rung.call.view.CallDirection;
import rung.call.view.CallView;
import rung.trace.Trace;
import rung.trace.flow.Flow;
import rung.trace.flow.Flows;
import rung.trace.retention.FlowCleaner;
import rung.trace.store.KeptRow;
import rung.trace.store.Statements;

/** The table of ended calls. A call goes when its flow does. */
@Component
class CallStore implements FlowCleaner {
    private static final int MOST_WITHOUT_FLOW = 1000;

    /** The two ends of a call between our own phones. */
    private static final int LEAST_OF_A_FLOW = 2;

    private final JdbcClient jdbc;
    private final Trace trace;
    private final Flows flows;
    private final CallRecordings recordings;
    private final CallJson json;
    // Bounded by the store, which says when each comes and goes.
    private final NavigableMap<Long, Ended> waiting = new ConcurrentSkipListMap<>();

    CallStore(JdbcClient jdbc, Trace trace, Flows flows, CallRecordings recordings, CallJson json) {
        this.jdbc = jdbc;
        this.trace = trace;
        this.flows = flows;
        this.recordings = recordings;
        this.json = json;
    }

    /** After the next flush the call can be read: from the table, or from memory while the file takes no writes. */
    void save(long number, CallView call) {
        trace.keep(new Ended(number, call));
    }

    Optional<CallView> find(long number) {
        Ended unwritten = waiting.get(number);
        return unwritten != null
                ? Optional.of(unwritten.call)
                : jdbc.sql("SELECT view FROM call WHERE id = ?")
                        .param(number)
                        .query(String.class)
                        .optional()
                        .map(json::read);
    }

    /** Those that are not in the table yet, newest first. Ask this before the table. */
    List<CallView> waiting(CallFilter filter, long before, int most) {
        CallPage page = new CallPage(most);
        for (Ended ended : waiting.headMap(before, false).descendingMap().values()) {
            if (page.full()) {
                break;
            } else if (filter.matches(ended.call)) {
                page.add(ended.call);
            }
        }
        return page.calls();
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
        ResultSetExtractor<List<CallView>> collect = rows -> {
            CallPage page = new CallPage(most);
            while (!page.full() && rows.next()) {
                page.add(json.read(rows.getString(1)));
            }
            return page.calls();
        };
        return jdbc.sql("SELECT view FROM call WHERE " + String.join(" AND ", where.keySet()) + failed
                        + " ORDER BY id DESC")
                .params(List.copyOf(where.values()))
                .query(collect);
    }

    /** The newest calls of each flow. Once they weigh as much as a page, fewer of each. */
    List<CallView> ofFlows(List<Flow> wanted, int mostOfEach) {
        Map<String, Integer> counts = new HashMap<>();
        wanted.forEach(flow -> counts.put(flow.id(), 0));
        List<CallView> found = new ArrayList<>();
        waiting.values().stream()
                .map(ended -> ended.call)
                .filter(call -> counts.containsKey(call.flow()))
                .forEach(found::add);
        ResultSetExtractor<List<CallView>> collect = rows -> {
            long bytes = 0;
            while (rows.next()) {
                if (counts.merge(wanted.get(rows.getInt(1)).id(), 1, Integer::sum) <= LEAST_OF_A_FLOW
                        || bytes < CallPage.MOST_BYTES) {
                    CallView call = json.read(rows.getString(2));
                    found.add(call);
                    bytes += call.weight();
                }
            }
            return found;
        };
        return jdbc.sql("SELECT j.key, view FROM json_each(?) j JOIN call ON call.id IN"
                        + " (SELECT id FROM call WHERE flow = j.value ORDER BY id DESC LIMIT ?)")
                .params(wanted.stream().map(Flow::firstSeq).toList().toString(), mostOfEach)
                .query(collect);
    }

    @Override
    public void flowsRemoved(Statements statements, long[] flowRows) throws SQLException {
        delete(statements, "flow IN (SELECT value FROM json_each(?))", Arrays.toString(flowRows));
    }

    private void delete(Statements statements, String where, String value) throws SQLException {
        if (recordings.any()) {
            try (ResultSet found = statements.query("SELECT id FROM call WHERE recording AND " + where, value)) {
                while (found.next()) {
                    long number = found.getLong(1);
                    statements.afterCommit(() -> recordings.delete(number));
                }
            }
        }
        statements.update("DELETE FROM call WHERE " + where, value);
    }

    /** It has the key of the call's row in {@link LiveCallStore}, and takes that row's place. */
    private final class Ended implements KeptRow {
        private final long number;
        private final CallView call;
        private final int bytes;

        Ended(long number, CallView call) {
            this.number = number;
            this.call = call;
            bytes = call.weight();
        }

        @Override
        public Object key() {
            return number;
        }

        @Override
        public int bytes() {
            return bytes;
        }

        @Override
        public void run(Statements s) throws SQLException {
            long flow = call.flow() == null ? 0 : flows.rowId(s, call.flow());
            PreparedStatement insert = s.prepare("REPLACE INTO call (id, flow, phone, outgoing, failed, load,"
                    + " recording, view) VALUES (?, ?, ?, ?, ?, ?, ?, ?)");
            insert.setLong(1, number);
            insert.setLong(2, flow);
            insert.setString(3, call.phone());
            insert.setBoolean(4, call.direction() == CallDirection.OUTGOING);
            insert.setBoolean(5, call.failed());
            insert.setString(6, call.load());
            insert.setBoolean(7, call.recording());
            insert.setString(8, json.write(call));
            insert.executeUpdate();
            s.update("DELETE FROM live_call WHERE id = ?", number);
            if (flow == 0) {
                delete(
                        s,
                        "id IN (SELECT id FROM call WHERE flow = 0 ORDER BY id DESC LIMIT -1 OFFSET ?)",
                        Integer.toString(MOST_WITHOUT_FLOW));
            }
        }

        @Override
        public void waits() {
            waiting.put(number, this);
        }

        @Override
        public void settled() {
            waiting.remove(number, this);
        }

        @Override
        public void dropped() {
            settled();
        }
    }
}
