package rung.trace.store;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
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

    private final Statements writer;
    private final Statements own;
    private final long maxPages;
    private final boolean inBackground;
    private final ExecutorService thread = Executors.newSingleThreadExecutor(Threads.named("trace-checkpoint"));
    private @Nullable CompletableFuture<Void> running;

    public Checkpoints(Statements writer, Statements own, long logBytes) throws SQLException {
        this.writer = writer;
        this.own = own;
        maxPages = logBytes / writer.number("PRAGMA page_size");
        inBackground = logBytes > SHORT_LOG_BYTES;
        writer.script("PRAGMA wal_autocheckpoint = 0; PRAGMA journal_size_limit = " + logBytes);
    }

    /** For the writer, between transactions. */
    public void afterCommit() throws SQLException {
        long pages;
        try (ResultSet row = writer.query("PRAGMA wal_checkpoint(NOOP)")) {
            pages = row.next() ? row.getLong(2) : 0;
        }
        if (running == null && pages < maxPages / 2) {
            return;
        }
        if (running == null && inBackground) {
            running = CompletableFuture.runAsync(this::copyBulk, thread);
        } else if (running == null || running.isDone() || pages >= maxPages) {
            finish(COPY);
        }
    }

    /** Empties the log and gives its space back, unless a reader is in the way. */
    public void truncate() throws SQLException {
        writer.script("PRAGMA busy_timeout = 20");
        try {
            finish("PRAGMA wal_checkpoint(TRUNCATE)");
        } finally {
            writer.script("PRAGMA busy_timeout = " + DataFile.BUSY_MILLIS);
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
        } catch (SQLException e) {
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
