package rung.trace.store;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import rung.base.Threads;

/**
 * Moves the write-ahead log into the file. Copying and syncing take long enough to hold up the live view, so another
 * thread does the bulk. The writer copies the last few pages itself, because SQLite starts the log afresh only when
 * none is left.
 */
public final class Checkpoints {
    private static final Logger LOG = LoggerFactory.getLogger(Checkpoints.class);
    private static final String COPY = "PRAGMA wal_checkpoint(PASSIVE)";

    /** A log this short is copied faster than it is handed over. */
    private static final long SHORT_LOG_BYTES = 2 << 20;

    /** Any read of Rung's own is over before the log is this long. */
    private static final long LONG_LOG_BYTES = 16 << 20;

    private static final long LEAST_OWED_BYTES = 256 << 10;
    private static final int LAST_CHANCE_MILLIS = 300;
    private static final long SECOND = TimeUnit.SECONDS.toNanos(1);

    private final Statements writer;
    private final Statements own;
    private final Disk disk;
    private final FileCheck check;
    private final long mostBytes;
    private final long pageSize;
    private final ExecutorService thread = Executors.newSingleThreadExecutor(Threads.named("trace-checkpoint"));
    private @Nullable CompletableFuture<Void> running;
    private long began = System.nanoTime();
    private long sizeLimit;
    private boolean blocked;

    public Checkpoints(Statements writer, Statements own, Disk disk, FileCheck check, long logBytes)
            throws SQLException {
        this.writer = writer;
        this.own = own;
        this.disk = disk;
        this.check = check;
        mostBytes = logBytes;
        pageSize = writer.number("PRAGMA page_size");
        writer.script("PRAGMA wal_autocheckpoint = 0");
    }

    /** Whether a reader has kept the log from being reused for so long that nothing more may be added. */
    public boolean blocked() {
        return blocked;
    }

    /**
     * For the writer, between transactions.
     *
     * @param fileBytes the size that the file will have once the log is in it
     */
    public void afterCommit(long fileBytes) throws SQLException {
        long allowed = Math.min(mostBytes, disk.roomForLog() / 2);
        if (Math.abs(allowed - sizeLimit) > allowed / 8) {
            sizeLimit = allowed;
            writer.script("PRAGMA journal_size_limit = " + allowed);
        }
        long bytes = logBytes();
        long tooLong = Math.max(4 * mostBytes, LONG_LOG_BYTES);
        if (bytes > Math.min(tooLong / 2, allowed / 2 * 3 + disk.free() / 2)) {
            check.giveWay();
            truncate(bytes > tooLong && !blocked ? LAST_CHANCE_MILLIS : 20);
            blocked = logBytes() > tooLong;
            return;
        }
        blocked = false;
        // A log that the file has no room for can never be emptied, so the file may owe no more than the reserve
        // covers.
        // With much free space, a second's delay is worth the risk.
        long owed = fileBytes - disk.dataBytes();
        long covered = Math.max(disk.reserved(), LEAST_OWED_BYTES);
        boolean tight = disk.free() < 16 * mostBytes;
        if (tight && owed > covered / 4 * 3) {
            finish(COPY);
            return;
        }
        boolean owing = owed > covered / 3 && (tight || System.nanoTime() - began > SECOND);
        if (running == null && bytes < allowed / 2 && !owing) {
            return;
        }
        if (running == null && allowed > SHORT_LOG_BYTES) {
            began = System.nanoTime();
            running = CompletableFuture.runAsync(this::copyBulk, thread);
        } else if (running != null && running.isDone() && bytes < allowed / 2) {
            running = null;
        } else if (running == null || running.isDone() || bytes >= allowed) {
            finish(COPY);
        }
    }

    /** Whether the log's file has more of the disk than it should. SQLite cuts it only at a later write. */
    public boolean oversized() {
        return disk.logBytes() > (disk.full() ? 0 : sizeLimit + sizeLimit / 8);
    }

    /** Empties the log and gives its space back, unless a reader is in the way. */
    public void truncate() throws SQLException {
        truncate(20);
    }

    private void truncate(int patienceMillis) throws SQLException {
        writer.script("PRAGMA busy_timeout = " + patienceMillis);
        try {
            finish("PRAGMA wal_checkpoint(TRUNCATE)");
        } finally {
            writer.script("PRAGMA busy_timeout = " + DataFile.BUSY_MILLIS);
            disk.measure();
        }
    }

    private long logBytes() throws SQLException {
        try (ResultSet row = writer.query("PRAGMA wal_checkpoint(NOOP)")) {
            return row.next() ? row.getLong(2) * pageSize : 0;
        }
    }

    private void finish(String sql) throws SQLException {
        if (running != null) {
            running.join();
            running = null;
        }
        writer.script(sql);
    }

    private void copyBulk() {
        try {
            // The second pass takes what was written during the first.
            own.script(COPY + "; " + COPY);
        } catch (SQLException | RuntimeException | Error e) {
            LOG.debug("A checkpoint failed; the writer meets the same error and reports it", e);
        }
    }

    public void close() throws SQLException {
        if (running != null) {
            running.join();
        }
        thread.shutdown();
        own.close();
    }
}
