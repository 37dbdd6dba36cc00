package rung.media.stream;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static rung.media.RtpPeer.LOUD;
import static rung.media.RtpPeer.SSRC;

import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import rung.media.MediaSession;
import rung.media.Wavs;
import rung.media.codec.Codec;
import rung.media.sdp.SdpException;
import rung.media.srtp.SrtpMode;
import rung.media.wav.PacketLog;
import rung.media.wav.SentSound;
import rung.media.wav.WavFile;

class RecorderTest extends EngineFixture {
    @TempDir
    Path dir;

    private Path file() {
        return dir.resolve("recordings/call.wav");
    }

    private MediaSession recordingCall() throws SdpException {
        MediaSession session = open(AudioMode.SILENCE, SrtpMode.OFF, file());
        connect(session);
        return session;
    }

    @Test
    void lossIsSilenceAndALatePacketLandsInItsPlaceAlsoDuringTheCall() throws Exception {
        MediaSession session = recordingCall();
        for (int sequence : new int[] {10, 12, 11, 14}) {
            peer.sendAudio(sequence, 1, LOUD);
        }
        short[] expected = new short[5 * 160];
        for (int slot : new int[] {0, 1, 2, 4}) {
            System.arraycopy(Wavs.decode(Codec.PCMU, LOUD), 0, expected, 160 * slot, 160);
        }

        until(() -> Files.exists(file()) && Arrays.equals(Wavs.samples(WavFile.read(file())), expected));
        assertThat(session.close().get(10, SECONDS))
                .isEqualTo(Files.size(file())
                        + Files.size(SentSound.beside(file()))
                        + Files.size(PacketLog.beside(file())));
        assertThat(Wavs.samples(Files.readAllBytes(file()))).isEqualTo(expected);
    }

    @Test
    void aTimestampThatJumpsMakesNoHugeFile() throws Exception {
        MediaSession session = recordingCall();
        peer.send(0, 1, 0, SSRC, LOUD);
        peer.send(0, 2, 2_000_000_000, SSRC, LOUD);
        peer.send(0, 3, 5, SSRC, LOUD);
        awaitReceived(session, 3);
        session.close().get(10, SECONDS);

        short[] samples = Wavs.samples(WavFile.read(file()));
        assertThat(samples.length).isBetween(3 * 160, 8000);
        assertThat(Wavs.amplitude(Arrays.copyOfRange(samples, samples.length - 160, samples.length), 1000))
                .isGreaterThan(10_000);
    }

    @Test
    void stopsGrowingAtTheLimit() throws Exception {
        MediaSession session = recordingCall();
        for (int sent = 0; sent < 150; sent += 50) {
            peer.sendAudio(sent, 50, LOUD);
            awaitReceived(session, sent + 50);
        }

        session.close().get(10, SECONDS);
        assertThat(Files.size(file())).isEqualTo(44 + 2 * 2 * 8000);
    }

    @Test
    @DisabledOnOs(OS.WINDOWS)
    void onlyItsOwnerCanReadIt() throws Exception {
        recordingCall().close().get(10, SECONDS);

        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file())))
                .isEqualTo("rw-------");
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file().getParent())))
                .isEqualTo("rwx------");
    }

    @Test
    void aCallThatNeverHadAudioLeavesNoFile() throws Exception {
        assertThat(open(AudioMode.TONE, SrtpMode.OFF, file()).close().get(10, SECONDS))
                .isZero();
        assertThat(dir).isEmptyDirectory();
    }

    @Test
    void aCallGoesOnWhenItsRecordingCannotBeWritten() throws Exception {
        Files.writeString(file().getParent(), "a file where the directory should be");
        MediaSession session = recordingCall();
        peer.sendAudio(0, 3, LOUD);

        until(() -> session.stats().heard());
        assertThat(session.close().get(10, SECONDS)).isZero();
        assertThat(metrics.counter("rung.rtp.recordings.incomplete").count()).isEqualTo(1);
    }
}
