package rung.call.log;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.stereotype.Component;
import rung.base.BadSetting;
import rung.base.Phased;
import rung.call.view.CallIds;
import rung.media.wav.WavFile;
import rung.trace.Trace;

/** The calls' WAV files, which count towards the size that retention bounds. */
@Component
public class CallRecordings extends Phased {
    private static final Logger log = LoggerFactory.getLogger(CallRecordings.class);
    // After the store has made sure that the directory is ours, and before calls can arrive.
    private static final int PHASE = 120;

    private final Trace trace;
    private final JdbcClient jdbc;
    private final Path directory;
    private final Map<Long, CompletableFuture<Long>> sizes = new ConcurrentHashMap<>();

    CallRecordings(Trace trace, JdbcClient jdbc) {
        super(PHASE);
        this.trace = trace;
        this.jdbc = jdbc;
        directory = trace.dataDir().resolve("recordings");
    }

    public Path path(long call) {
        return directory.resolve(CallIds.format(call) + ".wav");
    }

    boolean any() {
        return !sizes.isEmpty();
    }

    public void closing(long call, CompletableFuture<Long> size) {
        sizes.put(call, size.exceptionally(failure -> 0L).whenComplete((bytes, failure) -> trace.account(bytes)));
    }

    /** Reads the file, once it is whole if the call has ended. */
    public byte[] read(long call) throws IOException {
        CompletableFuture<Long> size = sizes.get(call);
        if (size != null) {
            size.copy().completeOnTimeout(0L, 2, TimeUnit.SECONDS).join();
        }
        return WavFile.read(path(call));
    }

    void delete(long call) {
        CompletableFuture<Long> size = sizes.remove(call);
        if (size != null) {
            size.thenAccept(bytes -> {
                trace.account(-bytes);
                deleteFile(path(call));
            });
        }
    }

    /** Counts the files that are there. Those of calls that a crash cut off have no call to lead to them. */
    @Override
    protected void started() {
        if (!Files.isDirectory(directory)) {
            return;
        }
        Set<Long> known = jdbc.sql("SELECT id FROM call WHERE recording")
                .query(Long.class)
                .set();
        try (Stream<Path> files = Files.list(directory)) {
            for (Path file : files.toList()) {
                long call = CallIds.number(file.getFileName().toString().replaceFirst("\\.wav$", ""));
                if (known.contains(call)) {
                    closing(call, CompletableFuture.completedFuture(Files.size(file)));
                } else if (call > 0) {
                    deleteFile(file);
                }
            }
        } catch (IOException e) {
            throw new BadSetting("The recordings under rung.data-dir cannot be read: " + e.getMessage());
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
