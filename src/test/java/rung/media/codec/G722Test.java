package rung.media.codec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static rung.media.codec.Codec.G722;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntUnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import rung.media.Wavs;

class G722Test {
    private static short[] sound(String kind) {
        Random random = new Random(1);
        IntUnaryOperator sample = switch (kind) {
            case "sweep" -> i -> (int) (12_000 * Math.sin(Math.PI * i * i / 64_000));
            case "full-scale sweep" -> i -> (int) (32_767 * Math.sin(Math.PI * i * i / 64_000));
            case "noise that swells" -> i -> (int) (random.nextGaussian() * i / 6);
            case "full-scale noise" -> i -> (short) random.nextInt();
            default -> i -> i / 4000 % 2 == 1 ? 0 : i / (1 + i / 1000) % 2 == 0 ? 32_767 : -32_768;
        };
        short[] sound = new short[32_000];
        for (int i = 0; i < sound.length; i++) {
            sound[i] = (short) sample.applyAsInt(i);
        }
        return sound;
    }

    @ParameterizedTest
    @ValueSource(strings = {"sweep", "full-scale sweep", "noise that swells", "full-scale noise", "full-scale squares"})
    void agreesWithLibspandspToTheBit(String kind) {
        List<byte[]> theirs = CLibraries.encode(G722, sound(kind));
        assertThat(Coding.encode(G722, null, sound(kind), 20)).containsExactlyElementsOf(theirs);
        assertSame(Coding.decode(G722, theirs), CLibraries.decode(G722, theirs));
    }

    @Test
    void decodesAnyBytesInPacketsOfAnyLengthAsLibspandspDoes() {
        Random random = new Random(2);
        List<byte[]> payloads = new ArrayList<>();
        for (int n = 0; n < 100; n++) {
            byte[] payload = new byte[1 + random.nextInt(n % 2 == 0 ? 12 : 960)];
            random.nextBytes(payload);
            payloads.add(payload);
        }
        assertSame(Coding.decode(G722, payloads), CLibraries.decode(G722, payloads));
    }

    /** Where the output overflows, libspandsp 0.0.6 wraps it round to the other sign, which cracks. Rung clips it. */
    private static void assertSame(short[] ours, short[] theirs) {
        for (int i = 0; i < Math.min(ours.length, theirs.length); i++) {
            if (ours[i] == Short.MAX_VALUE || ours[i] == Short.MIN_VALUE) {
                theirs[i] = ours[i];
            }
        }
        assertThat(Arrays.mismatch(ours, theirs)).isEqualTo(-1);
    }

    /** -45 dBFS is an amplitude of 260. */
    @ParameterizedTest
    @CsvSource({
        "440, 300, true",
        "3400, 300, true",
        "4000, 400, true",
        "4500, 320, true",
        "6000, 300, true",
        "7000, 300, true",
        "7000, 20000, true",
        "440, 220, false",
        "6000, 220, false",
        "440, 0, false"
    })
    void soundThatIsOnlyExaminedIsHeardInEitherBand(int hertz, int level, boolean heard) {
        assertThat(Coding.heard(G722, Coding.encode(G722, null, Wavs.sine(hertz + 1, level, 16_000, 200), 20)))
                .isEqualTo(heard);
    }

    @ParameterizedTest
    @ValueSource(ints = {400, 1600, 3000})
    void theLowerBandAloneIsTheSoundAtTheTelephonesRate(int hertz) {
        Decoder decoder = G722.decoder(false);
        Pcm pcm = new Pcm();
        for (byte[] payload : Coding.encode(G722, null, Wavs.sine(hertz, 8000, 16_000, 200), 20)) {
            decoder.decode(payload, 0, payload.length, pcm);
        }
        assertThat(pcm.rate()).isEqualTo(8000);
        assertThat(Wavs.amplitude(Arrays.copyOf(pcm.samples(), 160), hertz)).isCloseTo(8000, withinPercentage(2));
    }
}
