package rung.media.wav;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import rung.media.Wavs;
import rung.media.codec.Codec;
import rung.media.codec.Pcm;
import rung.media.rtp.RtpPacket;

/** Time is made up here: milliseconds from the start of the recording. */
class TwoWayRecordingTest {
    @TempDir
    Path directory;

    private final ScheduledExecutorService disk = Executors.newSingleThreadScheduledExecutor();
    private Codec codec;
    private WavRecorder recorder;
    private long start;

    @AfterEach
    void stop() {
        disk.shutdownNow();
    }

    private Path file() {
        return directory.resolve("c1.wav");
    }

    private void record(Codec its) {
        codec = its;
        recorder = new WavRecorder(file(), codec.sampleRate, Duration.ofHours(1), disk, () -> {});
        start = recorder.started;
    }

    private Pcm level(int level) {
        Pcm sound = new Pcm();
        Arrays.fill(sound.silence(codec.sampleRate, 20), (short) level);
        return sound;
    }

    private void received(int ms, int stampedMs, boolean marker, int level) {
        ByteBuffer packet = ByteBuffer.allocate(RtpPacket.HEADER);
        RtpPacket.begin(packet, marker, 0, 0, codec.clockRate / 1000 * stampedMs, 1);
        recorder.received(packet, codec.clockRate, level(level), start + ms * 1_000_000L);
    }

    private void sent(int ms, int level) {
        recorder.sent(level(level), start + ms * 1_000_000L);
    }

    private byte[] read(Recorded direction) throws IOException {
        try (WavSnapshot wav = WavSnapshot.of(file(), direction)) {
            return wav.stream().readAllBytes();
        }
    }

    /** When that level is first found in a channel; -1 if never. */
    private int msOf(int level, Recorded direction, int channel) throws IOException {
        short[] samples = Wavs.samples(read(direction));
        int channels = direction == Recorded.BOTH ? 2 : 1;
        for (int i = channel; i < samples.length; i += channels) {
            if (samples[i] == level) {
                return i / channels * 1000 / codec.sampleRate;
            }
        }
        return -1;
    }

    @ParameterizedTest
    @EnumSource(names = {"PCMU", "G722", "OPUS"})
    void theDirectionsLineUpDuringTheCallAndAfterIt(Codec its) throws IOException {
        record(its);
        sent(20, 100);
        received(300, 5000, false, 200);
        sent(500, 300);
        received(507, 5200, false, 400);

        await().pollInterval(Duration.ofMillis(10))
                .ignoreExceptions()
                .until(() -> msOf(400, Recorded.BOTH, 0) == 500 && msOf(300, Recorded.BOTH, 1) == 500);
        byte[] during = read(Recorded.BOTH);
        long size = recorder.finish().join();

        assertThat(read(Recorded.BOTH)).isEqualTo(during).hasSize(44 + 4 * 520 * codec.sampleRate / 1000);
        assertThat(Wavs.rate(during)).isEqualTo(codec.sampleRate);
        assertThat(msOf(200, Recorded.BOTH, 0)).isEqualTo(300);
        assertThat(msOf(100, Recorded.BOTH, 1)).isEqualTo(20);
        assertThat(msOf(300, Recorded.SENT, 0)).isEqualTo(500);
        assertThat(msOf(200, Recorded.RECEIVED, 0)).isZero();
        assertThat(size).isEqualTo(Files.size(file()) + Files.size(SentSound.beside(file())) + PacketLog.MAGIC.length);
    }

    @ParameterizedTest
    @CsvSource({"3000, false, 3000", "400, true, 400", "400, false, 20", "100, true, 20"})
    void aPauseInWhichTheSendersClockStoodStillIsSilenceButDelayIsNot(int arrivalMs, boolean marker, int placedMs)
            throws IOException {
        record(Codec.G722);
        received(0, 0, false, 100);
        received(arrivalMs, 20, marker, 200);
        recorder.finish().join();

        assertThat(msOf(200, Recorded.BOTH, 0)).isCloseTo(placedMs, within(1));
    }

    @Test
    void aRangeMayBeginAtAnyByte() throws IOException {
        record(Codec.G722);
        sent(0, 0x1234);
        received(10, 0, false, 0x5678);
        recorder.finish().join();

        byte[] whole = read(Recorded.BOTH);
        for (int from : new int[] {1, 43, 45, 46, 47, 44 + 639, whole.length - 1}) {
            try (WavSnapshot wav = WavSnapshot.of(file(), Recorded.BOTH)) {
                InputStream rest = wav.stream();
                rest.skipNBytes(from);
                assertThat(rest.readAllBytes()).isEqualTo(Arrays.copyOfRange(whole, from, whole.length));
            }
        }
    }

    @Test
    void aCrashLeavesTheRateAndBothDirections() throws IOException {
        record(Codec.OPUS);
        sent(40, 100);
        received(60, 0, false, 200);
        await().pollInterval(Duration.ofMillis(10))
                .ignoreExceptions()
                .until(() -> msOf(200, Recorded.BOTH, 0) == 60 && msOf(100, Recorded.BOTH, 1) == 40);
        WavFile.mend(file());

        assertThat(Wavs.rate(Files.readAllBytes(file()))).isEqualTo(48_000);
        assertThat(Wavs.samples(Files.readAllBytes(file()))).hasSize(960);
        recorder.finish().join();
    }

    @Test
    void aReleasedRecordingHasWhatWasReceivedAndNoMore() throws IOException {
        Files.copy(Path.of("src/test/resources/releases/f86773d/data/recordings/c1.wav"), file());

        assertThat(read(Recorded.RECEIVED)).isEqualTo(Files.readAllBytes(file()));
        assertThatThrownBy(() -> read(Recorded.BOTH))
                .isInstanceOf(NoSuchFileException.class)
                .hasMessageEndingWith(".sent");
    }
}
