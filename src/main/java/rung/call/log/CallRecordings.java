package rung.call.log;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.dao.DataAccessException;
import org.springframework.jdbc.core.RowCallbackHandler;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.stereotype.Component;
import rung.base.BadSetting;
import rung.base.Phased;
import rung.call.view.CallIds;
import rung.media.wav.PacketLog;
import rung.media.wav.Recorded;
import rung.media.wav.RecordingQuota;
import rung.media.wav.SentSound;
import rung.media.wav.WavFile;
import rung.media.wav.WavSnapshot;
import rung.trace.Trace;
import rung.trace.store.DataFile;

/** The calls' sound in each direction and their packet logs, which count towards the size that retention bounds. */
@Component
public class CallRecordings extends Phased {
    // After the store has made sure that the directory is ours, and before calls can arrive.
    static final int PHASE = 120;

    private static final Logger log = LoggerFactory.getLogger(CallRecordings.class);

    private final Trace trace;
    private final DataFile data;
    private final JdbcClient jdbc;
    private final Path directory;
    private final Map<Long, CompletableFuture<Void>> closing = new ConcurrentHashMap<>();
    private @Nullable RecordingQuota quota;

    CallRecordings(Trace trace, DataFile data, JdbcClient jdbc) {
        super(PHASE);
        this.trace = trace;
        this.data = data;
        this.jdbc = jdbc;
        directory = trace.dataDir().resolve("recordings");
    }

    public Path path(long call) {
        return directory.resolve(CallIds.format(call) + ".wav");
    }

    /** Its RTP, once that is whole if the call has ended. A recording of an earlier release has none. */
    public Path wholePackets(long call) {
        awaitClosed(call);
        return packets(call);
    }

    private Path packets(long call) {
        return PacketLog.beside(path(call));
    }

    private void awaitClosed(long call) {
        closed(call).copy().completeOnTimeout(null, 2, TimeUnit.SECONDS).join();
    }

    boolean any() {
        return !closing.isEmpty() || Files.isDirectory(directory);
    }

    public void closing(long call, CompletableFuture<Long> size) {
        CompletableFuture<Void> closed = size.exceptionally(failure -> 0L).thenAccept(trace::account);
        closing.put(call, closed);
        closed.thenRun(() -> closing.remove(call));
    }

    /** Opens the file, once it is whole if the call has ended. */
    public WavSnapshot open(long call, Recorded direction) throws IOException {
        awaitClosed(call);
        return WavSnapshot.of(path(call), direction);
    }

    /** Makes a whole file of what a crash has left, which may be nothing though the call had audio. */
    void mend(long call, boolean hadAudio) {
        Path file = path(call);
        try {
            if (hadAudio || Files.exists(file)) {
                long before = file.toFile().length();
                WavFile.mend(file);
                trace.account(Files.size(file) - before);
            }
        } catch (IOException e) {
            log.warn("The recording {} could not be finished: {}", file, e.getMessage());
        }
    }

    void delete(long call) {
        closed(call).thenRun(() -> {
            for (Path file : List.of(path(call), SentSound.beside(path(call)), packets(call))) {
                long bytes = file.toFile().length();
                deleteFile(file);
                trace.account(-bytes);
            }
        });
    }

    private CompletableFuture<Void> closed(long call) {
        return closing.getOrDefault(call, CompletableFuture.completedFuture(null));
    }

    @Override
    protected void started() {
        quota = RecordingQuota.impose(directory, trace::roomForRecordings, trace::account);
        if (Files.isDirectory(directory)) {
            try {
                count();
            } catch (IOException e) {
                throw new BadSetting("The recordings under rung.data-dir cannot be read: " + e.getMessage());
            } catch (DataAccessException e) {
                // Health tells of it. Without the list of calls, no file is known to be spare.
                log.debug("The recordings could not be counted", e);
            }
        }
    }

    /** A file that no call leads to is deleted, or if its call went with a damaged data file, set aside with that. */
    private void count() throws IOException {
        LongStream.Builder ids = LongStream.builder();
        RowCallbackHandler collect = row -> ids.add(row.getLong(1));
        jdbc.sql("SELECT id FROM call WHERE recording UNION ALL SELECT id FROM live_call WHERE recording")
                .query(collect);
        long[] known = ids.build().sorted().toArray();
        Path aside = data.setAside();
        long bytes = 0;
        try (DirectoryStream<Path> files = Files.newDirectoryStream(directory)) {
            for (Path file : files) {
                long call = CallIds.number(file.getFileName().toString().replaceFirst("\\.(wav|sent|rtp)$", ""));
                if (Arrays.binarySearch(known, call) >= 0) {
                    bytes += file.toFile().length();
                } else if (call > 0 && aside != null) {
                    Files.move(file, aside.resolve(file.getFileName()));
                } else if (call > 0) {
                    deleteFile(file);
                }
            }
        }
        trace.account(bytes);
    }

    @Override
    protected void stopped() {
        if (quota != null) {
            quota.close();
        }
    }

    private static void deleteFile(Path file) {
        try {
            Files.deleteIfExists(file);
        } catch (IOException e) {
            log.warn("The recording {} could not be deleted: {}", file, e.getMessage());
        }
    }
}
