package rung.trace.message;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongSupplier;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.core.ResultSetExtractor;
import rung.trace.store.DataFile;
import rung.trace.store.WhereClause;
import rung.wire.Traced;

/**
 * A place in the trace. Replay, the live view and a slow reader are all this: each read goes to the file, so nothing
 * waits in memory for a reader, and what it gives was committed. For one thread.
 */
public final class Cursor {
    private static final int MAX_EVENTS = 512;
    private static final int MAX_BYTES = 256 * 1024;

    /** What a cursor meets. */
    public sealed interface Event {}

    /** A stored message that passes the filter. */
    public record Stored(Traced message) implements Event {}

    /** These seqs, both included, have been removed; nobody knows whether they would have passed the filter. */
    public record Gap(long from, long to) implements Event {}

    private final JdbcTemplate jdbc;
    private final LongSupplier newestSeq;
    private final WhereClause where;
    private final String sql;
    private long position;

    Cursor(JdbcTemplate jdbc, LongSupplier newestSeq, MessageFilter filter, long after) {
        this.jdbc = jdbc;
        this.newestSeq = newestSeq;
        position = after;
        List<Long> keys = filter.flowKeys();
        where = filter.where().and("flow IN (SELECT value FROM json_each(?))", keys == null ? null : keys.toString());
        // Rows that do not match are read too, since only they tell a filtered message from a removed one.
        sql = "SELECT " + Messages.COLUMNS + ", " + where.sql()
                + " FROM message WHERE seq > ? AND seq <= ? ORDER BY seq";
    }

    /** Whether {@link #read} has anything to look at. */
    public boolean behind() {
        return position < newestSeq.getAsLong();
    }

    /** The next few events, in order. There may be none even though the cursor is still {@link #behind}. */
    public List<Event> read() {
        long through = newestSeq.getAsLong();
        if (position >= through) {
            return List.of();
        }
        List<Event> events = new ArrayList<>();
        ResultSetExtractor<Long> collect = rows -> collect(rows, through, events);
        Long reached = jdbc.query(sql, collect, where.parameters(position, through));
        position = reached == null ? position : reached;
        return events;
    }

    private long collect(ResultSet rows, long through, List<Event> events) throws SQLException {
        Messages.Reader reader = new Messages.Reader();
        long reached = position;
        long bytes = 0;
        for (int n = 0; n < DataFile.STRETCH && events.size() < MAX_EVENTS && bytes < MAX_BYTES; n++) {
            boolean more = rows.next();
            long seq = more ? rows.getLong(1) : through + 1;
            if (seq > reached + 1) {
                events.add(new Gap(reached + 1, seq - 1));
            }
            if (!more) {
                return through;
            }
            if (rows.getBoolean(9)) {
                Traced message = reader.read(rows);
                events.add(new Stored(message));
                bytes += Messages.weight(message);
            }
            reached = seq;
        }
        return reached;
    }
}
