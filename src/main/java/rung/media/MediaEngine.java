package rung.media;

import io.micrometer.core.instrument.MeterRegistry;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.springframework.stereotype.Component;

/** Opens the media sessions of calls. They share a few threads for packets, and one for the disk. */
@Component
public final class MediaEngine implements AutoCloseable {
    private static final int MAX_LOOPS = 4;

    private final RtpSettings settings;
    private final PortPool pool;
    private final MediaMetrics metrics;
    private final List<MediaLoop> loops;
    private final AtomicInteger turn = new AtomicInteger();
    private final Set<RtpStream> streams = ConcurrentHashMap.newKeySet();
    private final ScheduledExecutorService disk = Executors.newSingleThreadScheduledExecutor(work -> {
        var thread = new Thread(work, "rung-recorder");
        thread.setDaemon(true);
        return thread;
    });

    public MediaEngine(RtpSettings settings, MeterRegistry registry) {
        this.settings = settings;
        pool = new PortPool(settings);
        metrics = new MediaMetrics(registry, pool);
        loops = IntStream.range(0, Math.min(MAX_LOOPS, Runtime.getRuntime().availableProcessors()))
                .mapToObj(number -> MediaLoop.start("rung-media-" + number))
                .toList();
        // Loading the ciphers takes many packet slots, which the first encrypted call would take from all others.
        disk.execute(() -> new Srtp(Crypto.fresh()));
    }

    /** Throws {@link NoFreePortException} when audio is on and the pool is empty. */
    public MediaSession open(MediaOptions options) {
        if (options.audio() == AudioMode.OFF) {
            return new Session(options, null);
        }
        Path file = options.recording();
        var stream = new RtpStream(
                options.audio(),
                pool.take(options.bind()),
                file == null ? null : new Recorder(file, settings.maxRecording(), disk, metrics),
                loops.get(Math.floorMod(turn.getAndIncrement(), loops.size())),
                metrics);
        streams.add(stream);
        stream.closed().thenRun(() -> streams.remove(stream));
        stream.open();
        return new Session(options, stream);
    }

    /** Closes what is still open, giving recordings a second to reach the disk. */
    @Override
    public void close() {
        CompletableFuture.allOf(streams.stream().map(RtpStream::close).toArray(CompletableFuture<?>[]::new))
                .completeOnTimeout(null, 1, TimeUnit.SECONDS)
                .join();
        loops.forEach(MediaLoop::stop);
        disk.shutdown();
    }
}
