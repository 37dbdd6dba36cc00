package rung.media.stream;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static rung.media.RtpPeer.SSRC;
import static rung.testing.Loopback.V4;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rung.media.MediaOptions;
import rung.media.MediaSession;
import rung.media.RtpPeer;
import rung.media.RtpPeer.Packet;
import rung.media.Sdps;
import rung.media.Wavs;
import rung.media.codec.Codec;
import rung.media.codec.Coding;
import rung.media.rtp.EModel;
import rung.media.sdp.SdpException;
import rung.media.srtp.SrtpMode;
import rung.media.timeline.Ignored;
import rung.media.wav.WavFile;

class WidebandStreamTest extends EngineFixture {
    private static final int EVENTS = 97;

    private int sequence;

    private static int type(Codec codec) {
        return codec == Codec.OPUS ? 96 : codec.payloadType;
    }

    private void agree(MediaSession session, Codec codec, int eventClock) throws SdpException {
        peer.aimAt(session.answer(
                Sdps.sdp(
                        "m=audio " + peer.port() + " RTP/AVP " + type(codec) + " " + EVENTS,
                        "a=rtpmap:" + type(codec) + " " + codec.rtpmap,
                        "a=rtpmap:" + EVENTS + " telephone-event/" + eventClock),
                V4,
                false));
    }

    private void send(MediaSession session, Codec codec, List<byte[]> payloads) {
        for (byte[] payload : payloads) {
            peer.send(type(codec), sequence, codec.clockRate / 50 * sequence++, SSRC, payload);
        }
        awaitReceived(session, sequence);
    }

    private static List<byte[]> note(Codec codec, int hertz) {
        return Coding.encode(codec, null, Wavs.sine(hertz, 8000, codec.sampleRate, 200), 20);
    }

    @ParameterizedTest
    @CsvSource({"G722, 8000, 160", "OPUS, 48000, 960", "OPUS, 8000, 960"})
    void soundAndEventsRunOnTheirClocks(Codec codec, int eventClock, int step) throws Exception {
        MediaSession session = open(AudioMode.TONE);
        var digits = new CopyOnWriteArrayList<Character>();
        session.onDigit(digits::add);
        agree(session, codec, eventClock);
        Packet first = peer.next();
        session.sendDtmf("5", false);

        List<Integer> durations = new ArrayList<>();
        int pressed = 0;
        for (Packet packet = first; durations.isEmpty() || packet.type() == EVENTS; ) {
            packet = peer.next();
            int due = first.timestamp() + step * (packet.sequence() - first.sequence());
            if (packet.type() == EVENTS) {
                pressed = durations.isEmpty() ? due : pressed;
                durations.add((int) packet.bytes().getChar(14) * 1000 / eventClock);
                peer.send(Arrays.copyOf(packet.bytes().array(), packet.bytes().limit()));
            }
            assertThat(packet.timestamp()).isEqualTo(packet.type() == EVENTS ? pressed : due);
        }
        assertThat(durations).containsExactly(20, 40, 60, 80, 100, 100, 100);
        awaitReceived(session, durations.size());
        assertThat(digits).containsExactly('5');
    }

    @Test
    void theMosIsOnTheScaleOfWhatArrivesAndNotOfWhatIsSent() throws Exception {
        MediaSession session =
                engine.open(new MediaOptions(AudioMode.TONE, List.of(Codec.G722, Codec.PCMU), SrtpMode.OFF, null, V4));
        peer.aimAt(session.offer(V4, false));
        session.acceptAnswer(Sdps.sdp("m=audio " + peer.port() + " RTP/AVP 9 0"));

        peer.sendAudio(1, 5, RtpPeer.LOUD);

        awaitReceived(session, 5);
        assertThat(session.stats().codec()).isEqualTo("G722");
        assertThat(session.stats().mosScale()).isEqualTo(EModel.Scale.NARROWBAND);
    }

    @Test
    void echoRecordingAndTimestampsFollowChangesOfCodec(@TempDir Path dir) throws Exception {
        Path file = dir.resolve("call.wav");
        MediaSession session = open(AudioMode.ECHO, SrtpMode.OFF, file);
        List<Codec> codecs = List.of(Codec.OPUS, Codec.PCMU, Codec.G722, Codec.OPUS);
        int[] notes = {12_000, 1000, 6000, 15_000};
        Packet last = null;
        for (int turn = 0; turn < notes.length; turn++) {
            Codec codec = codecs.get(turn);
            List<byte[]> note = note(codec, notes[turn]);
            agree(session, codec, codec.clockRate);
            List<byte[]> echo = new ArrayList<>();
            double loudest = 0;
            while (loudest < 7500) {
                Packet packet = peer.next();
                if (last != null) {
                    assertThat(packet.timestamp() - last.timestamp()).isEqualTo(last.type() == 96 ? 960 : 160);
                    assertThat(packet.ssrc()).isEqualTo(last.ssrc());
                }
                last = packet;
                if (packet.type() == type(codec)) {
                    if (echo.isEmpty()) {
                        send(session, codec, note);
                    }
                    echo.add(packet.payload());
                    assertThat(echo).hasSizeLessThan(100);
                    short[] newest = Coding.last(Coding.decode(codec, echo), codec.sampleRate / 50);
                    loudest = Wavs.amplitude(newest, notes[turn], codec.sampleRate);
                }
            }
            assertThat(session.stats().mosScale())
                    .isEqualTo(codec == Codec.PCMU ? EModel.Scale.NARROWBAND : EModel.Scale.WIDEBAND);
        }
        session.close().get(10, SECONDS);

        byte[] wav = WavFile.read(file);
        assertThat(Wavs.rate(wav)).isEqualTo(48_000);
        for (int hertz : notes) {
            assertThat(Wavs.loudest(wav, hertz)).as(hertz + " Hz").isCloseTo(8000, withinPercentage(15));
        }
        assertThat(session.stats().packetsLost()).isZero();
    }

    @Test
    void opusThatIsEncryptedOrBrokenIsNotHeardAndSaysWhy() throws Exception {
        MediaSession session = open(AudioMode.SILENCE);
        agree(session, Codec.OPUS, 48_000);
        // A count of frames, which must not be 0 (RFC 6716 §3.2.5).
        send(session, Codec.OPUS, List.of(new byte[] {3, 0, 1}));
        until(() -> session.stats().packetsIgnored().containsKey(Ignored.Cause.UNDECODABLE));

        Random random = new Random(1);
        List<byte[]> noise = new ArrayList<>();
        while (noise.size() < 30) {
            byte[] payload = new byte[90];
            random.nextBytes(payload);
            noise.add(payload);
        }
        send(session, Codec.OPUS, noise);
        assertThat(session.stats().packetsIgnored().get(Ignored.Cause.ENCRYPTED))
                .isCloseTo(27, within(3L));
        assertThat(session.stats().heard()).isFalse();

        send(session, Codec.OPUS, note(Codec.OPUS, 9000));
        until(() -> session.stats().heard());
    }
}
