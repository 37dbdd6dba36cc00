package rung.trace;

import java.io.IOException;
import java.sql.SQLException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.sqlite.SQLiteErrorCode;
import rung.base.Heap;
import rung.trace.WriterQueue.Batch;
import rung.trace.WriterQueue.Job;
import rung.trace.retention.Retention;
import rung.trace.store.Checkpoints;
import rung.trace.store.DataFile;
import rung.trace.store.Disk;
import rung.trace.store.FileCheck;
import rung.trace.store.Statements;

/** The one thread that writes: it has what has queued up committed, wakes the readers, and copes with a failing disk. */
final class TraceWriter implements Runnable {
    static final String DEAD = "The store's writer has stopped on an error that is in the log: restart Rung.";

    private static final String LOG_HELD = "A long read of the data file keeps its log from being emptied:"
            + " end the program, such as sqlite3, that has it open.";
    private static final String LOCKED =
            "Another program is writing to the data file: end it, or its transaction. Open the file read-only.";

    private static final Logger LOG = LoggerFactory.getLogger(TraceWriter.class);
    private static final int MAX_BATCH = 2048;
    private static final long MAX_BATCH_BYTES = Math.min(4 << 20, Heap.percent(1) / 2);
    private static final long IDLE_MILLIS = 1000;
    private static final long SECOND = TimeUnit.SECONDS.toNanos(1);

    // A commit has a fixed cost, so commits are spaced out: a little for the live view, more under heavy load.
    private static final long PACE_NANOS = TimeUnit.MILLISECONDS.toNanos(5);
    private static final long BUSY_PACE_NANOS = TimeUnit.MILLISECONDS.toNanos(25);
    private static final long FAILING_PACE_NANOS = TimeUnit.MILLISECONDS.toNanos(100);
    private static final long BUSY_MESSAGES_A_SECOND = 8000;

    final WriterQueue queue = new WriterQueue();
    final Unwritten unwritten = new Unwritten(Math.min(32 << 20, Heap.percent(2)));
    final Commits commits;
    final FileCheck check;

    private final DataFile file;
    private final Disk disk;
    private final Retention retention;
    private final Checkpoints checkpoints;
    private final long reserveBytes;
    private final Executor replies;
    private final Runnable wake;

    /** Why nothing is being written; null while it is. */
    private volatile @Nullable String failure;

    private volatile boolean died;
    private boolean shrinkLog;
    private long clearedAt = System.nanoTime() - SECOND;
    private long lentAt = clearedAt;
    private long placeCheckedAt = System.nanoTime();
    private long lostBefore;
    private boolean fullBefore;

    /** Futures complete on {@code replies}, and {@code wake} runs whenever a reader may see something new. */
    TraceWriter(DataFile file, TraceSettings settings, Executor replies, Runnable wake) throws SQLException {
        this.file = file;
        this.replies = replies;
        this.wake = wake;
        disk = file.disk();
        reserveBytes = settings.reserveBytes();
        commits = new Commits(file, settings, replies);
        retention = commits.retention;
        check = new FileCheck(file, wake);
        Statements own = new Statements(file.connect());
        checkpoints = new Checkpoints(commits.s, own, disk, check, settings.logBytes());
    }

    @Nullable
    String failure() {
        return failure;
    }

    boolean died() {
        return died;
    }

    /** A job that gives the space of removed flows back to the file system. */
    void compact(Statements statements) throws SQLException {
        statements.update("DELETE FROM flow_key WHERE NOT EXISTS (SELECT 1 FROM flow WHERE id = flow_key.id)");
        retention.compact();
        shrinkLog = true;
    }

    @Override
    public void run() {
        Batch batch = null;
        try {
            long previous = System.nanoTime();
            for (batch = new Batch(); batch != null; batch = next()) {
                long began = System.nanoTime();
                write(batch);
                boolean busy = batch.captures.size() * 1_000_000_000L > BUSY_MESSAGES_A_SECOND * (began - previous);
                previous = began;
                if (failure != null || !batch.full) {
                    long pace = failure != null ? FAILING_PACE_NANOS : busy ? BUSY_PACE_NANOS : PACE_NANOS;
                    LockSupport.parkNanos(began + pace - System.nanoTime());
                }
            }
            finish();
        } catch (InterruptedException | RuntimeException | Error e) {
            die(batch, e);
        } finally {
            close();
        }
    }

    private @Nullable Batch next() throws InterruptedException {
        if (failure != null) {
            return queue.take(Integer.MAX_VALUE, Long.MAX_VALUE, disk.full() ? IDLE_MILLIS / 4 : IDLE_MILLIS);
        }
        return queue.take(MAX_BATCH, batchBytes(), retention.due() || unwritten.count() > 0 ? 0 : IDLE_MILLIS);
    }

    private long batchBytes() {
        return Math.min(MAX_BATCH_BYTES, disk.stepBytes() / 2);
    }

    private void write(Batch batch) {
        disk.measure();
        retention.heedDisk();
        if (System.nanoTime() - placeCheckedAt > SECOND / 4) {
            placeCheckedAt = System.nanoTime();
            file.inPlace();
        }
        boolean failing = failure != null || disk.full() || file.damage().advice() != null;
        boolean transact = failing || !batch.empty() || unwritten.count() > 0 || retention.due();
        boolean clears = batch.jobs.stream().anyMatch(Job::clears);
        if (clears || (failing && (!batch.jobs.isEmpty() || retention.due()))) {
            runJobsAlone(batch, clears);
        }
        if (transact) {
            store(batch);
        }
        commits.note(false);
        boolean awaited = !batch.afterwards.isEmpty();
        batch.finish();
        long lost = commits.counters.unrecorded();
        if (transact || awaited || lost != lostBefore || fullBefore) {
            lostBefore = lost;
            fullBefore = disk.full();
            wake.run();
        }
        shrinkLog |= batch.empty() && checkpoints.oversized();
        tidy();
    }

    /** Work that frees space must not fail for the messages beside it, and may use the reserve. */
    private void runJobsAlone(Batch batch, boolean clears) {
        Batch alone = new Batch();
        alone.jobs.addAll(batch.jobs);
        clearedAt = clears ? System.nanoTime() : clearedAt;
        String why = commit(alone, false);
        if (Disk.FULL.equals(why) && clears && disk.release()) {
            emptyLog();
            why = commit(alone, false);
        } else if (Disk.FULL.equals(why) && retention.due() && System.nanoTime() - lentAt > SECOND) {
            lentAt = System.nanoTime();
            disk.lend(() -> {
                emptyLog();
                commit(new Batch(), false);
                emptyLog();
            });
        }
        batch.jobs.clear();
        if (why != null) {
            fail(alone, why);
        }
        checkpoint();
    }

    private void store(Batch batch) {
        if (unwritten.count() > 0) {
            unwritten.next(batchBytes()).forEach(row -> batch.rows.putIfAbsent(row.key(), row));
        }
        boolean probe = failure != null && batch.captures.isEmpty() && !disk.full();
        if (batch.empty() && !probe && !retention.due()) {
            return;
        }
        String why = commit(batch, probe);
        if (why != null) {
            fail(batch, why);
            return;
        }
        unwritten.written(batch.rows.values());
        if (failure != null && !disk.full()) {
            failure = null;
            LOG.info("The data file can be written again, and recording has resumed.");
        }
    }

    /** Returns why it failed, else null. A damaged file is left alone, since writing could spread the damage. */
    private @Nullable String commit(Batch batch, boolean probe) {
        if (file.damage().advice() != null || checkpoints.blocked()) {
            return file.damage().advice() != null ? file.damage().advice() : LOG_HELD;
        }
        try {
            commits.commit(batch, probe);
            return null;
        } catch (SQLException | RuntimeException | OutOfMemoryError e) {
            commits.rollBack();
            disk.measure();
            file.damage().consider(e);
            return explain(e);
        }
    }

    private String explain(Throwable cause) {
        String damaged = file.damage().advice();
        int code = cause instanceof SQLException sql ? sql.getErrorCode() : 0;
        if (damaged != null) {
            return damaged;
        } else if (code == SQLiteErrorCode.SQLITE_FULL.code || (code != 0 && disk.full())) {
            return Disk.FULL;
        } else if (code == SQLiteErrorCode.SQLITE_BUSY.code) {
            return LOCKED;
        } else if (code == 0 && failure == null) {
            LOG.error("A commit failed", cause);
        }
        return "The data file in rung.data-dir cannot be written (" + cause.getMessage()
                + "): check its disk, quota and permissions. Rung keeps trying.";
    }

    private void fail(Batch batch, String reason) {
        if (failure == null && file.damage().advice() == null) {
            LOG.error("{} Calls go on unrecorded.", reason);
        }
        commits.counters.lost(batch.captures.size(), reason);
        failure = reason;
        shrinkLog = true;
        batch.rows.values().forEach(unwritten::add);
        batch.jobs.forEach(job -> job.refuse(replies, reason));
    }

    private void tidy() {
        checkpoint();
        if (failure == null && System.nanoTime() - clearedAt > SECOND) {
            disk.reserve(reserveBytes);
        }
    }

    private void emptyLog() {
        try {
            checkpoints.truncate();
        } catch (SQLException e) {
            LOG.debug("The log could not be emptied", e);
        }
    }

    private void checkpoint() {
        if (file.damage().advice() != null) {
            return;
        }
        try {
            if (shrinkLog && (failure != null || disk.full() || !retention.due())) {
                shrinkLog = false;
                checkpoints.truncate();
            }
            checkpoints.afterCommit(retention.fileBytes());
        } catch (SQLException e) {
            file.damage().consider(e);
            LOG.debug("A checkpoint failed; the log keeps its pages until the next one", e);
            disk.measure();
            // The log then gives back more than the file takes.
            if (disk.full() && System.nanoTime() - lentAt > SECOND / 4) {
                disk.lend(this::emptyLog);
                lentAt = System.nanoTime();
            }
        }
    }

    /** Rows that still wait get the reserve: there is no later. */
    private void finish() {
        for (int before = Integer.MAX_VALUE; unwritten.count() > 0; ) {
            if (unwritten.count() >= before && !(disk.full() && disk.release())) {
                LOG.warn("{} changes to calls and phones were never written.", unwritten.count());
                return;
            }
            before = unwritten.count();
            checkpoint();
            store(new Batch());
        }
        Batch last = new Batch();
        last.jobs.add(new Job(commits::saveKeys, 0, new CompletableFuture<>(), false));
        commit(last, false);
        commits.note(unwritten.dropped() == 0);
        // The next start may need it.
        disk.reserve(reserveBytes);
    }

    /** Nobody may be left waiting for a writer that is gone. */
    private void die(@Nullable Batch unfinished, Throwable cause) {
        died = true;
        failure = DEAD;
        queue.close();
        LOG.error(DEAD, cause);
        for (Batch batch = unfinished == null ? new Batch() : unfinished; batch != null; batch = queue.rest()) {
            fail(batch, DEAD);
            batch.finish();
        }
        wake.run();
    }

    void close() {
        queue.close();
        check.stop();
        try {
            checkpoints.close();
            commits.s.close();
            file.witness().close();
        } catch (SQLException | IOException e) {
            LOG.warn("The data file did not close cleanly: {}", e.getMessage());
        }
    }
}
