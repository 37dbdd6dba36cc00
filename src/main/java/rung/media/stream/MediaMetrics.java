package rung.media.stream;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;

/** What the media threads publish. */
final class MediaMetrics {
    private final Timer lateness;
    private final Counter ignored;
    private final Counter recordingsCut;

    MediaMetrics(MeterRegistry registry, PortPool pool) {
        lateness = Timer.builder("rung.rtp.send.lateness")
                .description("How long after its slot each RTP packet was sent")
                .serviceLevelObjectives(LongStream.of(1, 2, 5, 10, 20, 50, 100)
                        .mapToObj(Duration::ofMillis)
                        .toArray(Duration[]::new))
                .register(registry);
        ignored = Counter.builder("rung.rtp.ignored")
                .description("Datagrams on RTP and RTCP ports that were not the peer's, or failed SRTP's checks")
                .register(registry);
        recordingsCut = Counter.builder("rung.rtp.recordings.incomplete")
                .description("Recordings that lost sound to a slow or full disk")
                .register(registry);
        Gauge.builder("rung.rtp.ports.used", pool::used)
                .description("Ports that calls hold, two each")
                .register(registry);
        Gauge.builder("rung.rtp.ports.capacity", pool::capacity)
                .description("Usable ports in rung.rtp.ports")
                .register(registry);
    }

    void late(long nanos) {
        lateness.record(nanos, TimeUnit.NANOSECONDS);
    }

    void ignored() {
        ignored.increment();
    }

    void recordingIncomplete() {
        recordingsCut.increment();
    }
}
