package rung.trace.store;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * How far Rung has come, noted outside the data file. SQLite drops the rest of a damaged log without a word, and only
 * this shows it. The note is overwritten in place, so it needs no space on a full disk.
 */
public final class Witness {
    static final String NAME = "rung.seen";

    private static final Logger LOG = LoggerFactory.getLogger(Witness.class);
    private static final int BYTES = 4 * Long.BYTES;
    private static final long STOPPED = 0;

    /**
     * What the last run noted; all zero if there was none.
     *
     * @param calls higher than any call id that it gave out
     * @param run the boot of the machine in which it ran, if it did not stop in good order
     */
    public record Note(long seq, long changes, long calls, long run) {
        static final Note NONE = new Note(0, 0, 0, STOPPED);

        public boolean crashed() {
            return run != STOPPED;
        }
    }

    private final Path path;
    private final long boot = boot();
    private final Note before;
    private @Nullable RandomAccessFile file;
    private byte[] written = {};
    private volatile long calls;

    /** With {@code fresh}, the note is of a data file that is gone. */
    Witness(Path directory, boolean fresh) {
        path = directory.resolve(NAME);
        before = fresh ? Note.NONE : read(path);
        calls = before.crashed() ? before.calls() : 0;
    }

    public Note before() {
        return before;
    }

    /** Whether the machine itself has restarted since the crash, which may cost the latest commits. */
    public boolean rebooted() {
        return before.run() != boot;
    }

    /** No call id below this may be given out. */
    public long calls() {
        return calls;
    }

    /** For any thread. It goes into the next note. */
    public void callsBelow(long number) {
        calls = number;
    }

    /** For the writer, after each commit and before anybody is told of it. */
    public void note(long seq, long changes, boolean stopped) {
        byte[] note = ByteBuffer.allocate(BYTES)
                .putLong(seq)
                .putLong(changes)
                .putLong(Math.max(calls, before.calls()))
                .putLong(stopped ? STOPPED : boot)
                .array();
        if (Arrays.equals(note, written)) {
            return;
        }
        try {
            if (file == null) {
                file = new RandomAccessFile(path.toFile(), "rw");
            }
            file.seek(0);
            file.write(note);
            written = note;
        } catch (IOException e) {
            LOG.debug("The note stays as it was, which can only hide a loss", e);
        }
    }

    public void close() throws IOException {
        if (file != null) {
            file.close();
        }
    }

    private static Note read(Path path) {
        try {
            if (Files.size(path) != BYTES) {
                return Note.NONE;
            }
            ByteBuffer in = ByteBuffer.wrap(Files.readAllBytes(path));
            Note note = new Note(in.getLong(), in.getLong(), in.getLong(), in.getLong());
            // No count gets this far, so the note is itself damaged.
            return (note.seq() | note.changes() | note.calls()) >>> 48 == 0 ? note : Note.NONE;
        } catch (IOException e) {
            return Note.NONE;
        }
    }

    /** Odd, and where the system names its boots, different for each. */
    private static long boot() {
        try {
            return Files.readString(Path.of("/proc/sys/kernel/random/boot_id")).hashCode() | 1;
        } catch (IOException e) {
            return 1;
        }
    }
}
