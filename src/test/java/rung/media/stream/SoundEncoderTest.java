package rung.media.stream;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static rung.testing.Loopback.V4;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import rung.media.Sdps;
import rung.media.Wavs;
import rung.media.codec.CLibraries;
import rung.media.codec.Codec;
import rung.media.codec.Coding;
import rung.media.codec.Pcm;
import rung.media.codec.Sine;
import rung.media.negotiation.OfferAnswer;
import rung.media.sdp.SdpException;
import rung.media.srtp.SrtpMode;

/** The tone is a loop of packets, which no encoder would send. So real decoders are the judges of it. */
class SoundEncoderTest {
    private final List<byte[]> payloads = new ArrayList<>();
    private final ByteBuffer packet = ByteBuffer.allocate(1500);
    private final Pcm scratch = new Pcm();

    private static SoundEncoder encoder(Codec codec, int ptime, boolean tone, String... more) throws SdpException {
        String offer = Sdps.sdp("m=audio 4000 RTP/AVP 96", "a=rtpmap:96 " + codec.rtpmap, "a=ptime:" + ptime)
                + String.join("", more);
        return new SoundEncoder(
                new OfferAnswer(List.of(), SrtpMode.OFF, 5000)
                        .answer(offer, V4, false)
                        .agreement(),
                tone);
    }

    private void steady(SoundEncoder encoder, int packets) {
        for (int n = 0; n < packets; n++) {
            encoder.putSteady(packet.clear(), scratch);
            keep();
        }
    }

    private void keep() {
        byte[] payload = new byte[packet.position()];
        packet.get(0, payload);
        payloads.add(payload);
    }

    /** Each 50 ms from that time on. */
    private static void assertTone(short[] sound, int rate, int fromMs, int decibels) {
        int window = rate / 20;
        for (int at = rate / 1000 * fromMs; at + window <= sound.length; at += window) {
            short[] part = Arrays.copyOfRange(sound, at, at + window);
            assertThat(Wavs.amplitude(part, 440, rate)).isCloseTo(8192, withinPercentage(7));
            assertThat(Wavs.purity(part, 440, rate)).isGreaterThan(decibels);
        }
    }

    @ParameterizedTest
    @CsvSource({"G722, 20, 35", "G722, 30, 25", "G722, 33, 22", "OPUS, 20, 30", "OPUS, 10, 30", "OPUS, 60, 25"})
    void theToneIsCleanAndStaysSo(Codec codec, int ptime, int decibels) throws SdpException {
        steady(encoder(codec, ptime, true), 2000 / ptime);

        assertTone(CLibraries.decode(codec, payloads), codec.sampleRate, 200, decibels);
        assertThat(Coding.heard(codec, payloads.subList(0, 1 + 100 / ptime))).isTrue();
    }

    @ParameterizedTest
    @EnumSource(names = {"G722", "OPUS"})
    void theToneComesBackAfterOtherSoundAndAfterLoss(Codec codec) throws SdpException {
        SoundEncoder encoder = encoder(codec, 20, true);
        steady(encoder, 10);
        for (int n = 0; n < 10; n++) {
            scratch.silence(codec.sampleRate, 20);
            Sine.add(scratch, 6000, 8000, 20 * n, 20);
            encoder.put(packet.clear(), scratch);
            keep();
        }
        steady(encoder, 80);
        payloads.remove(52);

        short[] sound = CLibraries.decode(codec, payloads);
        int perMs = codec.sampleRate / 1000;
        assertThat(Wavs.amplitude(Arrays.copyOfRange(sound, 240 * perMs, 400 * perMs), 6000, codec.sampleRate))
                .isCloseTo(8000, withinPercentage(10));
        assertTone(sound, codec.sampleRate, 1200, 28);
    }

    @ParameterizedTest
    @ValueSource(ints = {14_400, 30_000})
    void theToneKeepsToTheReceiversBitRate(int bits) throws SdpException {
        steady(encoder(Codec.OPUS, 20, true, "a=fmtp:96 useinbandfec=1; maxaveragebitrate=" + bits + "\r\n"), 50);

        assertThat(8 * payloads.stream().mapToInt(payload -> payload.length).sum())
                .isLessThanOrEqualTo(bits);
        assertThat(Wavs.purity(Coding.last(Coding.decode(Codec.OPUS, payloads), 4800), 440, 48_000))
                .isGreaterThan(10);
    }

    @ParameterizedTest
    @EnumSource(names = {"G722", "OPUS"})
    void silenceIsSilent(Codec codec) throws SdpException {
        steady(encoder(codec, 20, false), 250);

        int peak = 0;
        for (short sample : CLibraries.decode(codec, payloads)) {
            peak = Math.max(peak, Math.abs(sample));
        }
        assertThat(peak).isLessThan(64);
    }
}
