package rung.trace.store;

import java.io.File;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Path;
import java.util.SplittableRandom;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The space on the data directory's file system. Removing rows takes space before it gives any, so a file of filler
 * keeps some in reserve. The writer measures; any thread may read.
 */
public final class Disk {
    public static final String FULL = "The disk that holds rung.data-dir is full: free some space on it,"
            + " or clear the trace with DELETE /api/flows.";

    private static final Logger LOG = LoggerFactory.getLogger(Disk.class);
    private static final long FULL_BELOW = 128 << 10;
    private static final long LEFT_BYTES = 1 << 20;
    private static final long UNKNOWN = 1L << 50;
    private static final int BLOCK = 32 << 10;

    private final File directory;
    private final File data;
    private final File log;
    private final File reserve;
    private volatile long free;
    private long dataBytes;
    private long logBytes;
    private long reserved;

    Disk(Path path) {
        directory = path.toFile();
        data = new File(directory, DataFile.NAME);
        log = new File(directory, DataFile.NAME + "-wal");
        reserve = new File(directory, "rung.reserve");
        reserved = reserve.length();
        measure();
    }

    public void measure() {
        long usable = directory.getUsableSpace();
        // Some network file systems give no figures.
        free = usable == 0 && directory.getTotalSpace() == 0 ? UNKNOWN : usable;
        dataBytes = data.length();
        logBytes = log.length();
    }

    public long free() {
        return free;
    }

    public boolean full() {
        return free < FULL_BELOW;
    }

    /** The data file as it lies on the disk, without what the log has yet to add. */
    public long dataBytes() {
        return dataBytes;
    }

    public long logBytes() {
        return logBytes;
    }

    /** How far the log could grow. */
    public long roomForLog() {
        return free + logBytes;
    }

    /** How many bytes of rows one transaction may add or remove. Each costs the log several times that. */
    public long stepBytes() {
        return Math.max(16 << 10, Math.min(8 << 20, roomForLog() / 16));
    }

    public long reserved() {
        return reserved;
    }

    /** Gives the reserve up. False if there was none. */
    public boolean release() {
        boolean released = reserved > 0 && reserve.delete();
        reserved = reserve.length();
        measure();
        return released;
    }

    /** Runs the action with the reserve's space, if there is any, and takes back what it leaves. */
    public void lend(Runnable action) {
        long lent = reserved;
        if (release()) {
            action.run();
            measure();
            resize(Math.min(lent, free) / BLOCK * BLOCK);
        }
    }

    /** Brings the reserve to that size, or as near as leaves some room to work in. */
    public void reserve(long wanted) {
        long space = free + reserved;
        long target = Math.min(wanted, Math.max(reserved, space - Math.min(space / 2, LEFT_BYTES))) / BLOCK * BLOCK;
        if (target < reserved || (target > reserved && free - (target - reserved) >= 2 * FULL_BELOW)) {
            resize(target);
        }
    }

    private void resize(long target) {
        // Random, because a file system that compresses would keep no space for zeros.
        SplittableRandom random = new SplittableRandom();
        byte[] filler = new byte[BLOCK];
        try (RandomAccessFile file = new RandomAccessFile(reserve, "rw")) {
            file.setLength(Math.min(target, file.length()));
            for (file.seek(file.length()); file.getFilePointer() < target; ) {
                random.nextBytes(filler);
                file.write(filler);
            }
        } catch (IOException e) {
            LOG.debug("The reserve stays short", e);
        }
        reserved = reserve.length();
        measure();
    }
}
