package rung.media.wav;

import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.LongConsumer;
import java.util.function.LongSupplier;

/** How much of the disk the unfinished recordings in one directory may take. A directory with no quota has no limit. */
public final class RecordingQuota implements AutoCloseable {
    private static final Map<Path, RecordingQuota> BY_DIRECTORY = new ConcurrentHashMap<>();

    private final Path directory;
    private final LongSupplier most;
    private final LongConsumer onChange;
    private long taken;

    private RecordingQuota(Path directory, LongSupplier most, LongConsumer onChange) {
        this.directory = directory;
        this.most = most;
        this.onChange = onChange;
    }

    /** Holds until it is closed. {@code onChange} hears of the bytes that are taken, and negated, of those given back. */
    public static RecordingQuota impose(Path directory, LongSupplier most, LongConsumer onChange) {
        RecordingQuota quota = new RecordingQuota(directory, most, onChange);
        BY_DIRECTORY.put(directory, quota);
        return quota;
    }

    static RecordingQuota of(Path recording) {
        Path directory = recording.resolveSibling("");
        return BY_DIRECTORY.getOrDefault(directory, new RecordingQuota(directory, () -> Long.MAX_VALUE, bytes -> {}));
    }

    synchronized boolean take(long bytes) {
        if (bytes > most.getAsLong() - taken) {
            return false;
        }
        taken += bytes;
        onChange.accept(bytes);
        return true;
    }

    synchronized void giveBack(long bytes) {
        taken -= bytes;
        onChange.accept(-bytes);
    }

    @Override
    public void close() {
        BY_DIRECTORY.remove(directory, this);
    }
}
