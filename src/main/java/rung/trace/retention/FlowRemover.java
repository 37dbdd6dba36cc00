package rung.trace.retention;

import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;
import rung.trace.flow.FlowRow;
import rung.trace.flow.FlowWriter;
import rung.trace.message.MessageWriter;
import rung.trace.store.Statements;

/** Takes flows, or the middle of a long one, out of the file. Only the writer's thread uses it. */
public final class FlowRemover {
    /** The most messages of one flow that go in one step, so that a giant flow does not stall the writer. */
    static final int STEP = 2048;

    /** What removal needs of a flow's row. */
    record Candidate(
            long id, long key, long lastSeq, String head, long messages, long bytes, long unanswered, long updated) {
        /** About how much of the file its removal rewrites. The pages that hold only the rest of a long message are spared. */
        long cost() {
            return Math.min(bytes, messages * 8192) + messages * 100 + 1000;
        }
    }

    private final MessageWriter messages;
    private final FlowWriter rows;
    private volatile List<FlowCleaner> cleaners = List.of();

    public FlowRemover(MessageWriter messages, FlowWriter rows) {
        this.messages = messages;
        this.rows = rows;
    }

    public void use(List<FlowCleaner> cleaners) {
        this.cleaners = cleaners;
    }

    /** The flows with ids in {@code (after, through]}, oldest first. */
    List<Candidate> candidates(Statements s, long after, long through, int limit) throws SQLException {
        return select(s, "id > ? AND id <= ? ORDER BY id LIMIT ?", after, through, limit);
    }

    List<Candidate> candidates(Statements s, List<Long> ids) throws SQLException {
        return select(s, "id IN (SELECT value FROM json_each(?))", ids.toString());
    }

    private static List<Candidate> select(Statements s, String where, Object... parameters) throws SQLException {
        List<Candidate> found = new ArrayList<>();
        String sql = "SELECT id, key, last_seq, head, messages, bytes, unanswered, updated FROM flow WHERE " + where;
        try (ResultSet row = s.query(sql, parameters)) {
            while (row.next()) {
                found.add(new Candidate(
                        row.getLong(1),
                        row.getLong(2),
                        row.getLong(3),
                        row.getString(4),
                        row.getLong(5),
                        row.getLong(6),
                        row.getLong(7),
                        row.getLong(8)));
            }
        }
        return found;
    }

    void remove(Statements s, List<Candidate> flows) throws SQLException {
        if (flows.isEmpty()) {
            return;
        }
        LongStream.Builder seqs = LongStream.builder();
        long[] ids = new long[flows.size()];
        for (int i = 0; i < ids.length; i++) {
            Candidate flow = flows.get(i);
            ids[i] = flow.id();
            for (long seq : FlowRow.headSeqs(flow.id(), flow.head())) {
                seqs.add(seq);
            }
            if (flow.messages() > FlowRow.HEAD) {
                s.update("DELETE FROM message WHERE flow = ? AND flags & 4", flow.key());
            }
            rows.removed(flow.key());
        }
        removeRuns(s, seqs.build().toArray());
        s.update("DELETE FROM flow WHERE id IN (SELECT value FROM json_each(?))", Arrays.toString(ids));
        // The newest message may have gone, and seq must not go back with it.
        s.update("UPDATE mark SET seq = ?", messages.seq());
        for (FlowCleaner cleaner : cleaners) {
            cleaner.flowsRemoved(s, ids);
        }
    }

    /** Old flows lie side by side, and deleting a range costs far less than deleting its rows one by one. */
    private static void removeRuns(Statements s, long[] seqs) throws SQLException {
        Arrays.sort(seqs);
        PreparedStatement delete = s.prepare("DELETE FROM message WHERE seq BETWEEN ? AND ?");
        for (int start = 0, end = 1; start < seqs.length; end++) {
            if (end == seqs.length || seqs[end] != seqs[end - 1] + 1) {
                delete.setLong(1, seqs[start]);
                delete.setLong(2, seqs[end - 1]);
                delete.executeUpdate();
                start = end;
            }
        }
    }

    /** Whether the flow has messages between its first and last {@link FlowRow#HEAD}, which are never trimmed. */
    static boolean trimmable(Candidate flow) {
        return flow.messages() > 2 * FlowRow.HEAD;
    }

    /** Whether it must be trimmed before it can go in a step of that many bytes. */
    static boolean tooBig(Candidate flow, long budget) {
        return flow.messages() > STEP || (trimmable(flow) && flow.cost() > budget);
    }

    /** Removes the oldest messages after the flow's head: about {@code bytes} of them, and at most a step. */
    void trim(Statements s, Candidate flow, long bytes) throws SQLException {
        long most = Math.min(STEP, flow.messages() - 2 * FlowRow.HEAD);
        long count = 0;
        long freed = 0;
        long through = 0;
        String oldest = "SELECT seq, length(bytes) FROM message WHERE flow = ? AND flags & 4 ORDER BY seq LIMIT ?";
        try (ResultSet row = s.query(oldest, flow.key(), most)) {
            for (; freed < bytes && row.next(); count++) {
                through = row.getLong(1);
                freed += row.getLong(2);
            }
        }
        // A row that counts more messages than there are would be trimmed for ever.
        count = count == 0 ? most : count;
        s.update("DELETE FROM message WHERE flow = ? AND flags & 4 AND seq <= ?", flow.key(), through);
        String shrink = "UPDATE flow SET messages = messages - ?1, trimmed = trimmed + ?1, bytes = bytes - ?2";
        s.update(shrink + " WHERE id = ?3", count, freed, flow.id());
        rows.trimmed(flow.key());
    }
}
