package rung.trace;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.sqlite.SQLiteErrorCode;
import rung.base.Problem;
import rung.trace.WriterQueue.Batch;
import rung.trace.WriterQueue.Job;
import rung.trace.flow.FlowKeys;
import rung.trace.flow.FlowWriter;
import rung.trace.flow.LiveFlows;
import rung.trace.message.MessageCounters;
import rung.trace.message.MessageWriter;
import rung.trace.retention.FlowCleaner;
import rung.trace.retention.FlowRemover;
import rung.trace.retention.Retention;
import rung.trace.store.Checkpoints;
import rung.trace.store.DataFile;
import rung.trace.store.Statements;

/** The one thread that writes: it takes what has queued up, commits it as one transaction and wakes the readers. */
final class TraceWriter implements Runnable {
    private static final Logger LOG = LoggerFactory.getLogger(TraceWriter.class);
    static final String DEAD = "The store's writer has stopped on an error that is in the log: restart Rung.";
    private static final int MAX_BATCH = 2048;
    private static final long IDLE_MILLIS = 1000;

    // A commit has a fixed cost, so commits are spaced out: a little for the live view, more under heavy load.
    private static final long PACE_NANOS = TimeUnit.MILLISECONDS.toNanos(5);
    private static final long BUSY_PACE_NANOS = TimeUnit.MILLISECONDS.toNanos(25);
    private static final long FAILING_PACE_NANOS = TimeUnit.MILLISECONDS.toNanos(100);
    private static final long BUSY_MESSAGES_A_SECOND = 8000;

    /** Errors that are a job's own fault, and leave the transaction intact. */
    private static final Set<Integer> JOB_ERRORS = Set.of(
            SQLiteErrorCode.SQLITE_OK.code,
            SQLiteErrorCode.SQLITE_ERROR.code,
            SQLiteErrorCode.SQLITE_CONSTRAINT.code,
            SQLiteErrorCode.SQLITE_MISMATCH.code,
            SQLiteErrorCode.SQLITE_TOOBIG.code);

    final WriterQueue queue = new WriterQueue();
    final MessageCounters counters = new MessageCounters();
    final LiveFlows live = new LiveFlows();
    final FlowKeys keys = new FlowKeys();
    final FlowRemover remover;
    final Retention retention;

    private final FlowWriter flows = new FlowWriter(keys);
    private final MessageWriter messages = new MessageWriter(flows, counters);
    private final Statements s;
    private final Checkpoints checkpoints;
    private final Executor replies;
    private final Runnable wake;
    private volatile long newest;
    private volatile boolean healthy = true;
    private volatile boolean died;
    private volatile boolean retaining;
    private boolean stale;
    private boolean shrinkLog;
    private long lostBefore;

    /** Futures complete on {@code replies}, and {@code wake} runs whenever a reader may see something new. */
    TraceWriter(DataFile file, TraceSettings settings, Executor replies, Runnable wake) throws SQLException {
        this.replies = replies;
        this.wake = wake;
        remover = new FlowRemover(messages, flows);
        retention = new Retention(settings.dataBytes(), remover, live);
        Connection connection = file.dataSource().getConnection();
        // In auto-commit mode the driver probes for a transaction after every statement; we begin our own.
        connection.setAutoCommit(false);
        s = new Statements(connection);
        s.script("COMMIT; PRAGMA cache_size = -32768");
        checkpoints = new Checkpoints(s, new Statements(file.dataSource().getConnection()), settings.logBytes());
        reload();
    }

    long newest() {
        return newest;
    }

    boolean healthy() {
        return healthy;
    }

    boolean died() {
        return died;
    }

    /** Nothing is removed until everyone who keeps data with flows can be told. */
    void startRetention(List<FlowCleaner> cleaners) {
        remover.use(cleaners);
        retaining = true;
        queue.then(() -> {});
    }

    /** A job that gives the space of removed flows back to the file system. */
    void compact(Statements statements) throws SQLException {
        statements.update("DELETE FROM flow_key WHERE id NOT IN (SELECT id FROM flow)");
        retention.compact();
        shrinkLog = true;
    }

    @Override
    public void run() {
        Batch batch = null;
        try {
            long previous = System.nanoTime();
            for (batch = next(); batch != null; batch = next()) {
                long began = System.nanoTime();
                write(batch);
                boolean busy = batch.captures.size() * 1_000_000_000L > BUSY_MESSAGES_A_SECOND * (began - previous);
                previous = began;
                if (!healthy || queue.size() < MAX_BATCH) {
                    long pace = !healthy ? FAILING_PACE_NANOS : busy ? BUSY_PACE_NANOS : PACE_NANOS;
                    LockSupport.parkNanos(began + pace - System.nanoTime());
                }
            }
            Batch last = new Batch();
            last.jobs.add(new Job(statements -> keys.save(statements, messages.seq()), null));
            write(last);
        } catch (InterruptedException | RuntimeException | Error e) {
            die(batch, e);
        } finally {
            close();
        }
    }

    /** Nobody may be left waiting for a writer that is gone. */
    private void die(@Nullable Batch unfinished, Throwable cause) {
        died = true;
        healthy = false;
        queue.close();
        counters.lost(0, DEAD);
        LOG.error(DEAD, cause);
        for (Batch batch = unfinished == null ? new Batch() : unfinished; batch != null; batch = queue.rest()) {
            counters.lost(batch.captures.size(), DEAD);
            batch.jobs.forEach(job -> refuse(job, DEAD));
            batch.finish();
        }
        wake.run();
    }

    private @Nullable Batch next() throws InterruptedException {
        return healthy
                ? queue.take(MAX_BATCH, retaining && retention.due() ? 0 : IDLE_MILLIS)
                : queue.take(Integer.MAX_VALUE, IDLE_MILLIS);
    }

    private void write(Batch batch) {
        boolean entries = !batch.captures.isEmpty() || !batch.jobs.isEmpty();
        boolean transact = entries || !healthy || (retaining && retention.due());
        if (transact) {
            try {
                commit(batch, !entries && !healthy);
            } catch (SQLException | RuntimeException | OutOfMemoryError e) {
                fail(batch, e);
            }
        }
        boolean awaited = !batch.afterwards.isEmpty();
        batch.finish();
        long lost = counters.unrecorded();
        if (transact || awaited || lost != lostBefore) {
            lostBefore = lost;
            wake.run();
        }
        if (transact) {
            checkpoint();
        }
    }

    private void commit(Batch batch, boolean probe) throws SQLException {
        if (stale) {
            reload();
        }
        s.update("BEGIN IMMEDIATE");
        if (retaining) {
            retention.makeRoom(s, messages.seq(), batch.bytes, batch.captures.size() + batch.jobs.size());
        }
        messages.store(s, batch.captures);
        List<CompletableFuture<Void>> stored = new ArrayList<>();
        for (Job job : batch.jobs) {
            if (attempt(job) && job.stored() != null) {
                stored.add(job.stored());
            }
        }
        if (probe) {
            s.script("UPDATE mark SET probe = zeroblob(262144); UPDATE mark SET probe = NULL");
        }
        retention.settle(s);
        keys.saveIfDue(s, messages.seq());
        s.update("COMMIT");
        keys.committed();
        newest = messages.seq();
        if (!healthy && (probe || !batch.captures.isEmpty())) {
            healthy = true;
            LOG.info("The data file can be written again, and recording has resumed.");
        }
        for (CompletableFuture<Void> future : stored) {
            replies.execute(() -> future.complete(null));
        }
    }

    /** A job that fails through its own fault takes no message with it. One that is awaited is all or nothing. */
    private boolean attempt(Job job) throws SQLException {
        boolean atomic = job.stored() != null;
        if (atomic) {
            s.update("SAVEPOINT job");
        }
        try {
            job.work().run(s);
        } catch (SQLException | RuntimeException e) {
            if (e instanceof SQLException sql && !JOB_ERRORS.contains(sql.getErrorCode())) {
                throw sql;
            }
            LOG.error("A change could not be stored", e);
            s.forget();
            if (atomic) {
                s.script("ROLLBACK TO job; RELEASE job");
                messages.reload(s);
            }
            refuse(job, "The change could not be stored: " + e.getMessage());
            return false;
        }
        if (atomic) {
            s.update("RELEASE job");
        }
        return true;
    }

    private void fail(Batch batch, Throwable cause) {
        boolean full = cause instanceof SQLException sql && sql.getErrorCode() == SQLiteErrorCode.SQLITE_FULL.code;
        String reason = full
                ? "The disk that holds rung.data-dir is full: free some space, or lower rung.trace.max-size."
                : "The data file in rung.data-dir cannot be written: " + cause.getMessage();
        if (healthy) {
            LOG.error("{} Calls go on unrecorded.", reason, cause instanceof SQLException ? null : cause);
        }
        counters.lost(batch.captures.size(), reason);
        healthy = false;
        stale = true;
        try {
            s.forget();
            s.script("ROLLBACK");
        } catch (SQLException e) {
            LOG.debug("SQLite had rolled back by itself", e);
        }
        shrinkLog = true;
        batch.jobs.forEach(job -> refuse(job, reason));
    }

    private void refuse(Job job, String reason) {
        CompletableFuture<Void> stored = job.stored();
        if (stored != null) {
            replies.execute(() -> stored.completeExceptionally(Problem.limit(reason)));
        }
    }

    private void checkpoint() {
        try {
            if (shrinkLog && (!healthy || !retention.due())) {
                shrinkLog = false;
                checkpoints.truncate();
            } else {
                checkpoints.afterCommit();
            }
        } catch (SQLException e) {
            LOG.debug("A checkpoint failed; the log keeps its pages until the next one", e);
        }
    }

    private void reload() throws SQLException {
        messages.reload(s);
        retention.reload(s);
        newest = messages.seq();
        stale = false;
    }

    void close() {
        queue.close();
        try {
            checkpoints.close();
            s.close();
        } catch (SQLException e) {
            LOG.warn("The data file did not close cleanly: {}", e.getMessage());
        }
    }
}
