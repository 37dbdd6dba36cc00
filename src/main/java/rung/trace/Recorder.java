package rung.trace;

import java.net.InetSocketAddress;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import rung.wire.Capture;
import rung.wire.FlowId;
import rung.wire.WireMessage;

/** Numbers captures and turns them into message and flow rows. Only the writer's thread uses it. */
final class Recorder {
    private static final int COLUMNS = 10;
    private static final int ROWS_A_STATEMENT = 16;
    private static final String INSERT_ONE = insert(1);
    private static final String INSERT_MANY = insert(ROWS_A_STATEMENT);
    private static final int CACHED_FLOWS = 16_384;
    private static final int CACHED_ENDPOINTS = 1024;

    private final FlowKeys keys;
    private final Counts counts;
    private final Repeats repeats = new Repeats();
    private final Legs legs = new Legs();
    private final Map<Long, FlowRow> cache = new LinkedHashMap<>(2 * CACHED_FLOWS, 0.75f, true);
    private final List<FlowRow> dirty = new ArrayList<>();
    private final Map<InetSocketAddress, String> endpoints = new HashMap<>();
    private long seq;

    Recorder(FlowKeys keys, Counts counts) {
        this.keys = keys;
        this.counts = counts;
    }

    private static String insert(int rows) {
        String row = "(?" + ",?".repeat(COLUMNS - 1) + ")";
        // OR FAIL spares SQLite a statement journal; a failure rolls the whole transaction back anyway.
        return "INSERT OR FAIL INTO message (seq, flow, micros, flags, local, remote, phone, method, status, bytes)"
                + " VALUES " + String.join(",", Collections.nCopies(rows, row));
    }

    /** The last seq given out, which may not be committed yet. */
    long seq() {
        return seq;
    }

    /** Takes its state from the file: at the start, and after a transaction failed. */
    void reload(Statements s) throws SQLException {
        cache.clear();
        dirty.clear();
        legs.clear();
        keys.reload(s);
        seq = s.number("SELECT max(seq, coalesce((SELECT max(seq) FROM message), 0)) FROM mark");
    }

    void store(Statements s, List<Capture> captures) throws SQLException {
        for (int at = 0; at < captures.size(); ) {
            int rows = captures.size() - at >= ROWS_A_STATEMENT ? ROWS_A_STATEMENT : 1;
            PreparedStatement insert = s.prepare(rows == 1 ? INSERT_ONE : INSERT_MANY);
            for (int row = 0; row < rows; row++) {
                bind(s, insert, row * COLUMNS, captures.get(at++));
            }
            insert.executeUpdate();
        }
        PreparedStatement save = s.prepare(FlowRow.SAVE);
        for (FlowRow flow : dirty) {
            flow.bind(save);
            save.executeUpdate();
            flow.dirty = false;
        }
        dirty.clear();
        for (var oldest = cache.keySet().iterator(); cache.size() > CACHED_FLOWS; oldest.remove()) {
            oldest.next();
        }
    }

    /** Retention changed or removed the flow's row. */
    void forget(long key) {
        cache.remove(key);
    }

    private void bind(Statements s, PreparedStatement insert, int offset, Capture capture) throws SQLException {
        seq++;
        WireMessage message = WireMessage.read(capture.bytes());
        boolean retransmission = repeats.seen(capture);
        String remote = text(capture.remote());
        FlowRow flow = flowOf(s, message.callId(), remote, capture.micros());
        flow.add(seq, capture, message, retransmission);
        if (flow.id == seq) {
            legs.link(flow, capture);
        }
        counts.message(capture.direction(), message.kind(), retransmission);
        int flags = Flags.of(capture.direction())
                | Flags.of(capture.transport())
                | Flags.of(message.kind())
                | (retransmission ? Flags.RETRANSMISSION : 0)
                | (flow.messages > FlowRow.HEAD ? Flags.TAIL : 0);
        insert.setLong(offset + 1, seq);
        insert.setLong(offset + 2, flow.key);
        insert.setLong(offset + 3, capture.micros());
        insert.setInt(offset + 4, flags);
        insert.setString(offset + 5, text(capture.local()));
        insert.setString(offset + 6, remote);
        insert.setString(offset + 7, capture.phone());
        insert.setString(offset + 8, message.method());
        insert.setObject(offset + 9, message.status());
        insert.setBytes(offset + 10, capture.bytes());
    }

    private FlowRow flowOf(Statements s, @Nullable String callId, String remote, long micros) throws SQLException {
        // No Call-ID holds a line end, so a peer's flow of unreadable messages is never a call's.
        long key = FlowId.key(callId != null ? callId : "\n" + remote);
        FlowRow flow = cache.get(key);
        if (flow == null) {
            flow = load(s, keys.find(s, key));
            if (flow == null) {
                flow = new FlowRow(seq, key, callId, micros);
                keys.add(key, seq);
            }
            cache.put(key, flow);
        }
        if (!flow.dirty) {
            flow.dirty = true;
            dirty.add(flow);
        }
        return flow;
    }

    private static @Nullable FlowRow load(Statements s, long id) throws SQLException {
        if (id == 0) {
            return null;
        }
        try (ResultSet row = s.query("SELECT " + FlowRow.COLUMNS + " FROM flow WHERE id = ?", id)) {
            return row.next() ? FlowRow.read(row) : null;
        }
    }

    private String text(InetSocketAddress endpoint) {
        if (endpoints.size() > CACHED_ENDPOINTS) {
            endpoints.clear();
        }
        return endpoints.computeIfAbsent(endpoint, Addresses::text);
    }
}
