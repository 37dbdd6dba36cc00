package rung.trace;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Executor;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.sqlite.SQLiteErrorCode;
import rung.base.Heap;
import rung.trace.WriterQueue.Batch;
import rung.trace.WriterQueue.Job;
import rung.trace.flow.FlowKeys;
import rung.trace.flow.FlowWriter;
import rung.trace.flow.LiveFlows;
import rung.trace.message.MessageCounters;
import rung.trace.message.MessageWriter;
import rung.trace.retention.FlowRemover;
import rung.trace.retention.Retention;
import rung.trace.store.DataFile;
import rung.trace.store.KeptRow;
import rung.trace.store.SqlWork;
import rung.trace.store.Statements;
import rung.trace.store.Witness;

/** Makes one transaction of a batch, on the writer's connection. */
final class Commits {
    private static final Logger LOG = LoggerFactory.getLogger(Commits.class);

    /** SQLite's own memory lies outside the heap, but a small heap means a small machine. */
    private static final long CACHE_KB = Math.min(32 << 10, Heap.percent(4) >> 10);

    /** Errors that are a job's own fault, and leave the transaction intact. */
    private static final Set<Integer> JOB_ERRORS = Set.of(
            SQLiteErrorCode.SQLITE_OK.code,
            SQLiteErrorCode.SQLITE_ERROR.code,
            SQLiteErrorCode.SQLITE_CONSTRAINT.code,
            SQLiteErrorCode.SQLITE_MISMATCH.code,
            SQLiteErrorCode.SQLITE_TOOBIG.code);

    final MessageCounters counters = new MessageCounters();
    final LiveFlows live = new LiveFlows();
    final FlowKeys keys = new FlowKeys();
    final FlowRemover remover;
    final Retention retention;
    final Statements s;

    private final FlowWriter flows = new FlowWriter(keys);
    private final MessageWriter messages = new MessageWriter(flows, counters);
    private final Witness witness;
    private final Executor replies;
    private volatile long newest;
    private long changes;
    private boolean stale;

    Commits(DataFile file, TraceSettings settings, Executor replies) throws SQLException {
        this.replies = replies;
        witness = file.witness();
        remover = new FlowRemover(messages, flows);
        retention = new Retention(settings.dataBytes(), file.disk(), remover, live);
        Connection connection = file.connect();
        s = new Statements(connection);
        try {
            // In auto-commit mode the driver probes for a transaction after every statement; we begin our own.
            connection.setAutoCommit(false);
            s.script("COMMIT; PRAGMA cache_size = -" + CACHE_KB);
            if (file.opened()) {
                reload();
            } else {
                newest = witness.before().seq();
                changes = witness.before().changes();
            }
        } catch (SQLException e) {
            connection.close();
            throw e;
        }
    }

    /** The seq of the newest message that was committed. */
    long newest() {
        return newest;
    }

    /** Whether the file lacks commits that the last run had made. If so, their seqs are passed over. */
    boolean skipLost() {
        Witness.Note before = witness.before();
        boolean lost = before.crashed() && (before.seq() > newest || before.changes() > changes);
        if (lost) {
            messages.skipTo(before.seq());
            newest = messages.seq();
        }
        return lost;
    }

    /** With {@code probe}, it also proves that the file can grow. After a failure, call {@link #rollBack}. */
    void commit(Batch batch, boolean probe) throws SQLException {
        if (stale) {
            reload();
        }
        s.update("BEGIN IMMEDIATE");
        retention.makeRoom(s, messages.seq(), batch.bytes, batch.captures.size() + batch.rows.size());
        messages.store(s, batch.captures);
        for (KeptRow row : batch.rows.values()) {
            attempt(row, false);
        }
        List<Job> stored = new ArrayList<>();
        for (Job job : batch.jobs) {
            if (attempt(job.work(), true)) {
                stored.add(job);
            } else {
                job.refuse(replies, "The change could not be stored; Rung's log has the cause.");
            }
        }
        if (probe) {
            s.script("UPDATE mark SET probe = zeroblob(262144); UPDATE mark SET probe = NULL");
        }
        boolean unnumbered = batch.captures.isEmpty();
        if (unnumbered) {
            s.update("UPDATE mark SET changes = ?, seq = ?", changes + 1, messages.seq());
        }
        retention.settle(s);
        keys.saveIfDue(s, messages.seq());
        s.update("COMMIT");
        changes += unnumbered ? 1 : 0;
        witness.note(messages.seq(), changes, false);
        keys.committed();
        newest = messages.seq();
        s.committed();
        stored.forEach(job -> replies.execute(() -> job.stored().complete(null)));
    }

    /** Work that fails through its own fault takes no message with it. */
    private boolean attempt(SqlWork work, boolean atomic) throws SQLException {
        int followUps = s.followUps();
        if (atomic) {
            s.update("SAVEPOINT job");
        }
        try {
            work.run(s);
        } catch (SQLException | RuntimeException e) {
            if (e instanceof SQLException sql && !JOB_ERRORS.contains(sql.getErrorCode())) {
                throw sql;
            }
            LOG.error("A change could not be stored", e);
            s.forget();
            s.keepFollowUps(followUps);
            if (atomic) {
                s.script("ROLLBACK TO job; RELEASE job");
                messages.reload(s);
            }
            return false;
        }
        if (atomic) {
            s.update("RELEASE job");
        }
        return true;
    }

    void rollBack() {
        stale = true;
        s.keepFollowUps(0);
        try {
            s.forget();
            s.script("ROLLBACK");
        } catch (SQLException e) {
            LOG.debug("SQLite had rolled back by itself", e);
        }
    }

    /** With {@code stopped}, the file holds all that there is to know. */
    void note(boolean stopped) {
        witness.note(newest, changes, stopped);
    }

    /** The last work of all, which spares the next start some. */
    void saveKeys(Statements statements) throws SQLException {
        keys.save(statements, messages.seq());
    }

    private void reload() throws SQLException {
        messages.reload(s);
        retention.reload(s);
        changes = s.number("SELECT changes FROM mark");
        newest = messages.seq();
        stale = false;
    }
}
