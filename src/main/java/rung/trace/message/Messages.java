package rung.trace.message;

import java.net.InetSocketAddress;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import java.util.stream.LongStream;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.core.ResultSetExtractor;
import org.springframework.jdbc.core.RowCallbackHandler;
import rung.trace.flow.Flow;
import rung.trace.flow.FlowRow;
import rung.trace.flow.Flows;
import rung.trace.store.DataFile;
import rung.trace.store.WhereClause;
import rung.wire.Capture;
import rung.wire.FlowId;
import rung.wire.Traced;

/** Reads stored messages. Every list is oldest first. Methods block, so they are not for the SIP thread. */
public class Messages {
    static final String COLUMNS = "seq, flow, micros, flags, local, remote, phone, bytes";

    private final JdbcTemplate jdbc;
    private final LongSupplier newestSeq;
    private final Flows flows;

    public Messages(JdbcTemplate jdbc, LongSupplier newestSeq, Flows flows) {
        this.jdbc = jdbc;
        this.newestSeq = newestSeq;
        this.flows = flows;
    }

    /** Each flow's newest messages by its id, in two queries for all the short ones. */
    public Map<String, List<Traced>> lastOfEach(List<Flow> wanted, int limit) {
        Map<String, List<Traced>> byFlow = new HashMap<>();
        LongStream.Builder seqs = LongStream.builder();
        List<Long> longer = new ArrayList<>();
        RowCallbackHandler heads = row -> {
            if (row.getLong(4) > Math.min(FlowRow.HEAD, limit)) {
                longer.add(row.getLong(2));
            } else {
                Arrays.stream(FlowRow.headSeqs(row.getLong(1), row.getString(3)))
                        .forEach(seqs);
            }
        };
        String among = " IN (SELECT value FROM json_each(?))";
        jdbc.query(
                "SELECT id, key, head, messages FROM flow WHERE id" + among,
                heads,
                wanted.stream().map(Flow::firstSeq).toList().toString());
        Reader reader = new Reader();
        RowCallbackHandler collect = row -> {
            Traced traced = reader.read(row);
            byFlow.computeIfAbsent(FlowId.format(row.getLong(2)), id -> new ArrayList<>())
                    .add(traced);
        };
        jdbc.query(
                "SELECT " + COLUMNS + " FROM message WHERE seq" + among + " ORDER BY seq",
                collect,
                Arrays.toString(seqs.build().toArray()));
        for (long key : longer) {
            String id = FlowId.format(key);
            byFlow.put(id, last(MessageFilter.of(List.of(id), null), 0, Long.MAX_VALUE, limit));
        }
        return byFlow;
    }

    /** The oldest matches with a seq between {@code after} and {@code before}, both excluded. */
    public List<Traced> first(MessageFilter filter, long after, long before, int limit) {
        return find(new Search(filter.where(), false, limit), filter, after, before);
    }

    /** The newest such matches. */
    public List<Traced> last(MessageFilter filter, long after, long before, int limit) {
        return find(new Search(filter.where(), true, limit), filter, after, before);
    }

    /** A reader of everything after a seq, now and to come. */
    public Cursor cursor(MessageFilter filter, long after) {
        return new Cursor(jdbc, newestSeq, filter, after);
    }

    private List<Traced> find(Search search, MessageFilter filter, long after, long before) {
        List<Long> keys = filter.flowKeys();
        // Several queries need one end, or a commit between them could leave a hole in the result.
        long through = keys != null && keys.size() == 1 ? before - 1 : Math.min(before - 1, newestSeq.getAsLong());
        if (keys == null) {
            search.everywhere(after, through);
        } else {
            keys.forEach(key -> flows.row(key).ifPresent(flow -> search.inFlow(flow, after, through)));
        }
        return search.found;
    }

    private final class Search {
        private final WhereClause where;
        private final boolean backwards;
        private final int limit;
        private final List<Traced> found = new ArrayList<>();

        Search(WhereClause where, boolean backwards, int limit) {
            this.where = where;
            this.backwards = backwards;
            this.limit = limit;
        }

        void everywhere(long after, long through) {
            // Each stretch begins at a stored message: retention leaves long holes between those of live flows.
            String edge = "SELECT " + (backwards ? "max" : "min") + "(seq) FROM message WHERE seq > ? AND seq <= ?";
            for (long low = after, high = through; low < high && found.size() < limit; ) {
                Long start = jdbc.queryForObject(edge, Long.class, low, high);
                if (start == null) {
                    return;
                } else if (backwards) {
                    high = Math.max(low, start - DataFile.STRETCH);
                    select("1", high, start);
                } else {
                    low = Math.min(high, start + DataFile.STRETCH);
                    select("1", start - 1, low);
                }
            }
        }

        void inFlow(FlowRow flow, long after, long through) {
            String head = Arrays.toString(flow.headSeqs());
            select("seq IN (" + head.substring(1, head.length() - 1) + ")", after, through);
            if (flow.hasTail()) {
                select("flow = " + flow.key() + " AND flags & 4", after, through);
            }
        }

        private void select(String place, long after, long through) {
            String sql = "SELECT " + COLUMNS + " FROM message WHERE " + place + " AND " + where.sql()
                    + " AND seq > ? AND seq <= ? ORDER BY seq " + (backwards ? "DESC" : "") + " LIMIT ?";
            ResultSetExtractor<Boolean> collect = rows -> {
                Reader reader = new Reader();
                while (rows.next()) {
                    found.add(reader.read(rows));
                }
                return true;
            };
            jdbc.query(sql, collect, where.parameters(after, through, limit));
            found.sort(Comparator.comparingLong(Traced::seq));
            int extra = Math.max(0, found.size() - limit);
            found.subList(backwards ? 0 : found.size() - extra, backwards ? extra : found.size())
                    .clear();
        }
    }

    /** Makes messages of the rows of one query that begins with {@link #COLUMNS}. */
    static final class Reader {
        private final Map<String, InetSocketAddress> endpoints = new HashMap<>();

        Traced read(ResultSet row) throws SQLException {
            int flags = row.getInt(4);
            byte[] bytes = row.getBytes(8);
            Capture capture = new Capture(
                    row.getLong(3),
                    MessageFlags.direction(flags),
                    MessageFlags.transport(flags),
                    endpoints.computeIfAbsent(row.getString(5), StoredAddress::parse),
                    endpoints.computeIfAbsent(row.getString(6), StoredAddress::parse),
                    row.getString(7),
                    bytes == null ? new byte[0] : bytes);
            return new Traced(
                    row.getLong(1), capture, FlowId.format(row.getLong(2)), (flags & MessageFlags.RETRANSMISSION) != 0);
        }
    }
}
