package rung.media.wav;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import rung.media.Wavs;
import rung.media.codec.Codec;
import rung.media.codec.G711;
import rung.media.codec.Pcm;
import rung.testing.Installed;

class ClipTest {
    @ParameterizedTest
    @EnumSource
    void g711AgreesWithTheJdkAndIsNeverOffByMoreThanHalfAStep(G711 codec) {
        byte[] codes = new byte[256];
        for (int code = 0; code < 256; code++) {
            codes[code] = (byte) code;
        }
        Pcm decoded = new Pcm();
        codec.decode(codes, 0, 256, decoded);
        assertThat(decoded.samples()).isEqualTo(Wavs.decode(codec == G711.MU_LAW ? Codec.PCMU : Codec.PCMA, codes));

        for (int sample = Short.MIN_VALUE; sample <= Short.MAX_VALUE; sample += 7) {
            int error = Math.abs(codec.decode(codec.encode((short) sample)) - sample);
            assertThat(error).isLessThanOrEqualTo(9 + Math.abs(sample) / 32);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "PCM_SIGNED, 8000, 16, 1",
        "PCM_UNSIGNED, 11025, 8, 1",
        "PCM_SIGNED, 16000, 16, 2",
        "PCM_SIGNED, 22050, 24, 1",
        "PCM_SIGNED, 44100, 16, 2",
        "PCM_SIGNED, 48000, 24, 2",
        "PCM_SIGNED, 48000, 32, 1",
        "PCM_FLOAT, 48000, 32, 2",
        "PCM_FLOAT, 8000, 64, 1",
        "PCM_SIGNED, 96000, 16, 6",
        "ULAW, 8000, 8, 1",
        "ALAW, 32000, 8, 2"
    })
    void keepsTheLengthPitchAndLevelOfEachForm(String encoding, int rate, int bits, int channels) {
        Clip clip = Clip.read(Wavs.tone(3000, encoding, rate, bits, channels));

        assertThat(clip.length()).isEqualTo(Duration.ofMillis(500));
        assertThat(Wavs.amplitude(Wavs.samples(clip), 3000)).isCloseTo(Wavs.LEVEL, withinPercentage(2));
    }

    @ParameterizedTest
    @ValueSource(ints = {4200, 7000, 15000})
    void aNoteTooHighForTheLineVanishes(int hertz) {
        short[] samples = Wavs.samples(Clip.read(Wavs.tone(hertz, "PCM_SIGNED", 44100, 16, 1)));

        for (short sample : Arrays.copyOfRange(samples, 100, samples.length - 100)) {
            assertThat((int) sample).isBetween(-Wavs.LEVEL / 1000, Wavs.LEVEL / 1000);
        }
    }

    @Test
    void otherWaysToWriteOneSoundGiveTheSameSamples() {
        byte[] plain = Wavs.tone(1000, "PCM_SIGNED", 48000, 24, 2);
        short[] expected = Wavs.samples(Clip.read(plain));

        assertThat(Wavs.samples(Clip.read(Wavs.extensible(plain)))).isEqualTo(expected);
        byte[] formatLast = ByteBuffer.allocate(plain.length)
                .put(plain, 0, 12)
                .put(plain, 36, plain.length - 36)
                .put(plain, 12, 24)
                .array();
        assertThat(Wavs.samples(Clip.read(formatLast))).isEqualTo(expected);
        for (int unsetSize : new int[] {0, -1}) {
            byte[] piped = ByteBuffer.wrap(plain.clone())
                    .putInt(4, unsetSize)
                    .putInt(40, unsetSize)
                    .array();
            assertThat(Wavs.samples(Clip.read(piped))).isEqualTo(expected);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "PCM_FLOAT, 384000, 32, 2, 32-bit floating-point samples at 384000 Hz with 2 channels",
        "PCM_SIGNED, 6000, 16, 1, 16-bit PCM at 6000 Hz with 1 channel",
        "PCM_SIGNED, 8000, 16, 9, with 9 channels"
    })
    void saysWhatAnUnplayableWavHolds(String encoding, int rate, int bits, int channels, String words) {
        assertRefused(Wavs.tone(1000, encoding, rate, bits, channels), words);
    }

    @ParameterizedTest
    @CsvSource({
        "ID3\u0004xxxxxxxxxxxx, an MP3 file",
        "OggS, an Ogg file",
        "fLaC, a FLAC file",
        "xxxxftypM4A, an MP4",
        "'', is empty",
        "hello.wav, is text",
        "{\"file\": 1}, is JSON",
        "RIFF$e, -d makes",
        "RIFFxxxxWAVEfmt, no fmt chunk",
        "þþþ, binary data"
    })
    void saysWhatAnotherFileIs(String start, String words) {
        assertRefused(start.getBytes(ISO_8859_1), words);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "-e floating-point", "-e floating-point -b 64", "-r 96000 -c 6 -b 24"})
    void readsWhatSoxWrites(String options) throws IOException {
        Installed.require("sox");
        List<String> command = List.of(("sox -n " + options + " -t wav - synth 0.5 sine 1000 vol 0.25").split(" +"));
        Process sox = new ProcessBuilder(command)
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        Clip clip = Clip.read(sox.getInputStream(), 8000, bytes -> {});
        assertThat(clip.length()).isEqualTo(Duration.ofMillis(500));
        assertThat(Wavs.amplitude(Wavs.samples(clip), 1000)).isCloseTo(8192, withinPercentage(2));
    }

    private static void assertRefused(byte[] file, String words) {
        assertThatThrownBy(() -> Clip.read(file))
                .isInstanceOf(UnsupportedAudioException.class)
                .hasMessageContaining(words);
    }
}
