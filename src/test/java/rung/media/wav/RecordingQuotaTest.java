package rung.media.wav;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import rung.media.codec.Pcm;
import rung.media.rtp.RtpPacket;

class RecordingQuotaTest {
    @TempDir
    Path directory;

    private final ScheduledExecutorService disk = Executors.newSingleThreadScheduledExecutor();
    private final AtomicInteger incomplete = new AtomicInteger();

    @AfterEach
    void stop() {
        disk.shutdownNow();
    }

    private WavRecorder record(String name, int packets) {
        WavRecorder recorder =
                new WavRecorder(directory.resolve(name), 8000, Duration.ofHours(1), disk, incomplete::incrementAndGet);
        ByteBuffer packet = ByteBuffer.allocate(RtpPacket.HEADER);
        Pcm silence = new Pcm();
        silence.silence(8000, 20);
        for (int i = 0; i < packets; i++) {
            RtpPacket.begin(packet, false, 0, i, 160 * i, 1);
            recorder.received(packet, 8000, silence, i * 20_000_000L);
        }
        return recorder;
    }

    @Test
    void liveRecordingsAreCountedAsTheyGrowAndStopAtTheirShare() {
        AtomicLong counted = new AtomicLong();
        RecordingQuota quota = RecordingQuota.impose(directory, () -> 24_000, counted::addAndGet);
        WavRecorder first = record("c1.wav", 50);
        await().until(() -> counted.get() == 16_000 + Long.BYTES);
        WavRecorder second = record("c2.wav", 50);
        quota.close();

        long headers = (long) WavFile.HEADER + PacketLog.MAGIC.length + SentSound.SAMPLES_AT;
        assertThat(second.finish().join()).isBetween(headers + 4000 - 320 - Long.BYTES, headers + 8000);
        assertThat(first.finish().join()).isEqualTo(headers + 16_000);
        assertThat(incomplete).hasValue(1);
        assertThat(counted).hasValue(0);
    }

    @Test
    void whatIsSentCountsToo() {
        AtomicLong counted = new AtomicLong();
        RecordingQuota quota = RecordingQuota.impose(directory, () -> 24_000, counted::addAndGet);
        WavRecorder recorder = record("c1.wav", 0);
        quota.close();
        Pcm silence = new Pcm();
        silence.silence(8000, 20);
        recorder.sent(silence, recorder.started + 980_000_000L);
        await().until(() -> counted.get() == 16_000 + Long.BYTES);
        recorder.sent(silence, recorder.started + 1_980_000_000L);
        recorder.finish().join();

        assertThat(SentSound.beside(directory.resolve("c1.wav"))).hasSize(SentSound.SAMPLES_AT + 16_000);
        assertThat(incomplete).hasValue(1);
        assertThat(counted).hasValue(0);
    }

    @Test
    void whatWaitsForAStalledDiskIsBoundedForAllCallsTogether() {
        CompletableFuture<Void> stall = new CompletableFuture<>();
        disk.execute(stall::join);
        List<WavRecorder> recorders = new ArrayList<>();
        // Each holds 200 KB, within its own limit.
        while (incomplete.get() == 0 && recorders.size() < 1000) {
            recorders.add(record("c.wav", 600));
        }
        var finished = recorders.stream().map(WavRecorder::finish).toList();
        stall.complete(null);
        finished.forEach(CompletableFuture::join);

        assertThat(recorders).hasSizeBetween(2, 330);
        record("c.wav", 600).finish().join();
        assertThat(incomplete).hasValue(1);
    }
}
