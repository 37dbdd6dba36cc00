package rung.media.stream;

import io.micrometer.core.instrument.MeterRegistry;
import java.net.InetAddress;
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
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;
import rung.base.Threads;
import rung.media.srtp.CryptoAttribute;
import rung.media.srtp.SrtpContext;
import rung.media.wav.WavRecorder;

/** Opens the RTP streams of calls. They share a few threads for packets, and one for the disk. */
@Component
public final class RtpStreams implements AutoCloseable {
    private static final int MAX_LOOPS = 4;

    private final RtpSettings settings;
    private final PortPool pool;
    private final MediaMetrics metrics;
    private final List<MediaLoop> loops;
    private final AtomicInteger turn = new AtomicInteger();
    private final Set<RtpStream> streams = ConcurrentHashMap.newKeySet();
    private final ScheduledExecutorService disk =
            Executors.newSingleThreadScheduledExecutor(Threads.named("rung-recorder"));

    public RtpStreams(RtpSettings settings, MeterRegistry registry) {
        this.settings = settings;
        pool = new PortPool(settings);
        metrics = new MediaMetrics(registry, pool);
        loops = IntStream.range(0, Math.min(MAX_LOOPS, Runtime.getRuntime().availableProcessors()))
                .mapToObj(number -> MediaLoop.start("rung-media-" + number))
                .toList();
        // Loading the ciphers takes many packet slots, which the first encrypted call would take from all others.
        disk.execute(() -> new SrtpContext(CryptoAttribute.fresh()));
    }

    /**
     * Throws {@link NoFreePortException} when the pool is empty.
     *
     * @param bind null for all interfaces
     * @param recording where to write what is received
     */
    public RtpStream open(AudioMode audio, @Nullable InetAddress bind, @Nullable Path recording) {
        var stream = new RtpStream(
                audio,
                pool.take(bind),
                recording == null
                        ? null
                        : rate -> new WavRecorder(
                                recording, rate, settings.maxRecording(), disk, metrics::recordingIncomplete),
                loops.get(Math.floorMod(turn.getAndIncrement(), loops.size())),
                metrics);
        streams.add(stream);
        stream.closed().thenRun(() -> streams.remove(stream));
        stream.open();
        return stream;
    }

    public boolean alive() {
        return loops.stream().allMatch(MediaLoop::alive);
    }

    public boolean shortOfPorts() {
        int kept = pool.capacity() / 20 * 2;
        return kept > 0 && pool.capacity() - pool.used() <= kept;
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
