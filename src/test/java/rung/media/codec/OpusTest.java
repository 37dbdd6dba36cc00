package rung.media.codec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static rung.media.codec.CLibraries.BITRATE;
import static rung.media.codec.CLibraries.DTX;
import static rung.media.codec.CLibraries.FEC;
import static rung.media.codec.CLibraries.LOSS_PERCENT;
import static rung.media.codec.CLibraries.VOIP;
import static rung.media.codec.Codec.OPUS;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rung.media.Wavs;
import rung.media.rtp.OpusPlausibility;

class OpusTest {
    /** A buzz whose pitch and level move, with some hiss, so that an encoder takes it for speech. */
    private static short[] voice(int channels, int ms) {
        Random random = new Random(1);
        short[] sound = new short[channels * 48 * ms];
        for (int i = 0; i < sound.length; i++) {
            int frame = i / channels;
            double cycles = 130.0 * frame / 48_000 + 2 * Math.sin(frame / 3000.0);
            double level = (1 + i % channels) * (3000 + 2000 * Math.sin(frame / 2000.0));
            sound[i] = (short) (level * (cycles - Math.floor(cycles) - 0.5) + 60 * random.nextGaussian());
        }
        return sound;
    }

    private static void assertDecodedAsByLibopus(List<byte[]> payloads) {
        short[] ours = Coding.decode(OPUS, payloads);
        short[] theirs = CLibraries.decode(OPUS, payloads);
        assertThat(ours.length).isEqualTo(theirs.length);
        double sound = 0;
        double error = 0;
        for (int i = 0; i < ours.length; i++) {
            sound += Math.pow(theirs[i], 2);
            error += Math.pow(theirs[i] - ours[i], 2);
        }
        // In hybrid packets, RFC 8251 changed the noise that fills a band which has no bits. Concentus is older.
        boolean hybrid = payloads.stream().anyMatch(payload -> (payload[0] & 0xE0) == 0x60);
        assertThat(error).isLessThan(sound / (hybrid ? 100 : 100_000));
        assertThat(Coding.heard(OPUS, payloads)).isTrue();
    }

    /** These give SILK in each bandwidth, hybrid and CELT, and packets of one frame and of several. */
    @ParameterizedTest(name = "{0} ms, {1} channels, {3} bit/s")
    @CsvSource({
        "20, 1, 2048, 7000",
        "10, 1, 2048, 14000",
        "60, 1, 2048, 12000",
        "20, 1, 2048, 32000",
        "20, 2, 2048, 24000",
        "40, 2, 2048, 48000",
        "120, 1, 2048, 16000",
        "2.5, 1, 2049, 64000",
        "20, 2, 2049, 128000",
        "120, 2, 2049, 64000"
    })
    void decodesWhatLibopusSends(double ms, int channels, int application, int bits) {
        assertDecodedAsByLibopus(CLibraries.opus(
                voice(channels, 480), (int) (48 * ms), channels, application, BITRATE, bits, FEC, 1, LOSS_PERCENT, 10));
    }

    @Test
    void thePacketsOfAPauseAreSilence() {
        List<byte[]> payloads =
                CLibraries.opus(Arrays.copyOf(voice(1, 200), 48_000), 960, 1, VOIP, BITRATE, 20_000, DTX, 1);
        List<byte[]> pause = payloads.subList(25, 50);

        assertThat(pause).anyMatch(payload -> payload.length == 1);
        assertDecodedAsByLibopus(payloads);
        assertThat(Coding.heard(OPUS, pause)).isFalse();
    }

    @ParameterizedTest
    @CsvSource({
        "20, , 15000, true, 70000",
        "10, , 15000, true, 80000",
        "60, stereo=1; useinbandfec=1, 15000, true, 70000",
        "20, maxplaybackrate=16000; sprop-maxcapturerate=8000, 6000, true, 70000",
        "20, maxplaybackrate=16000, 10000, false, 70000",
        "40, useinbandfec=1; maxaveragebitrate=14400; maxplaybackrate=8000, 1000, true, 16000",
        "20, MaxAverageBitrate = 30000, 6000, true, 34000",
        "10, maxaveragebitrate=0;maxplaybackrate=0, 6000, false, 14000"
    })
    void libopusDecodesWhatItSendsWithinTheFmtp(int ms, String fmtp, int hertz, boolean passes, int mostBits) {
        List<byte[]> payloads = Coding.encode(OPUS, fmtp, Wavs.sine(hertz, 8000, 48_000, 480), ms);
        short[] sound = CLibraries.decode(OPUS, payloads);

        assertThat(sound.length).isEqualTo(48 * 480);
        double level = Wavs.amplitude(Coding.last(sound, 4800), hertz, 48_000);
        if (passes) {
            assertThat(level).isCloseTo(8000, withinPercentage(15));
        } else {
            assertThat(level).isLessThan(100);
        }
        assertThat(payloads.stream().mapToInt(payload -> payload.length).sum() * 8 / 0.48)
                .isLessThan(mostBits);
        assertThat(!passes || Coding.heard(OPUS, payloads)).isTrue();
    }

    @Test
    void mangledPacketsThrowNothingAndGoodOnesAreHeardAfterThem() {
        Random random = new Random(3);
        List<byte[]> good = Coding.encode(OPUS, null, Wavs.sine(1000, 8000, 48_000, 400), 20);
        Decoder decoder = OPUS.decoder(true);
        Pcm pcm = new Pcm();
        for (int n = 0; n < 400; n++) {
            byte[] payload = Arrays.copyOf(good.get(n % good.size()), 1 + random.nextInt(200));
            payload[n % 2 == 0 ? 0 : random.nextInt(payload.length)] = (byte) random.nextInt();
            if (decoder.decode(payload, 0, payload.length, pcm)) {
                assertThat(pcm.count()).isBetween(120, 5760);
            }
        }
        good.forEach(payload ->
                assertThat(decoder.decode(payload, 0, payload.length, pcm)).isTrue());
        assertThat(Wavs.amplitude(Arrays.copyOf(pcm.samples(), 960), 1000, 48_000))
                .isCloseTo(8000, withinPercentage(10));
    }

    @Test
    void anHourOfEncryptedPacketsIsNeverTakenForOpus() {
        Random random = new Random(4);
        OpusPlausibility opus = new OpusPlausibility();
        int doubted = 0;
        int sure = 0;
        for (int n = 0; n < 180_000; n++) {
            opus.next((byte) random.nextInt());
            doubted += opus.random() ? 1 : 0;
            sure += opus.sure() ? 1 : 0;
        }
        assertThat(sure).isZero();
        assertThat(doubted).isGreaterThan(179_990);
    }
}
