package rung.media.live;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import rung.media.Wavs;
import rung.media.codec.Codec;

/** Each packet is a square wave whose level names it, so the order and the delay can be read from what is played. */
class JitterBufferTest {
    private static final long MS = 1_000_000;
    private static final int SILENCE = -1;
    private static final short[] LEVELS = Wavs.decode(Codec.PCMU, codes());

    private record Sent(int number, int sequence, int timestamp, int ms, int arrival) {}

    private final List<Sent> packets = new ArrayList<>();
    /** The packet that each 10 ms of the output came from, and when. */
    private final List<Integer> played = new ArrayList<>();

    private final List<Integer> playedAt = new ArrayList<>();

    private static byte[] codes() {
        byte[] codes = new byte[80];
        IntStream.range(0, codes.length).forEach(i -> codes[i] = (byte) i);
        return codes;
    }

    /** Near the wrap of both counters. */
    private void send(int number, int ms, int arrival) {
        packets.add(new Sent(number, 65_530 + number, -1000 + 8 * ms * number, ms, arrival));
    }

    private void play(double jitterMs) {
        JitterBuffer buffer = new JitterBuffer();
        packets.sort(Comparator.comparingInt(Sent::arrival));
        int end = packets.get(packets.size() - 1).arrival + 1000;
        for (int now = 0; now < end; now++) {
            while (!packets.isEmpty() && packets.get(0).arrival == now) {
                Sent next = packets.remove(0);
                ByteBuffer packet = ByteBuffer.allocate(12 + 8 * next.ms).putShort((short) 0x8000);
                packet.putShort((short) next.sequence).putInt(next.timestamp).putInt(7);
                while (packet.hasRemaining()) {
                    packet.put((byte) next.number).put((byte) (next.number | 0x80));
                }
                buffer.add(Codec.PCMU, packet.flip(), 12, 8 * next.ms, jitterMs, now * MS);
            }
            int time = now;
            if (now % JitterBuffer.FRAME_MS == 0) {
                buffer.play(now * MS, (samples, rate) -> note(samples, time));
            }
        }
    }

    private void note(short[] samples, int time) {
        assertThat(samples).hasSize(160);
        for (int at = 0; at < samples.length; at += 80) {
            played.add(Math.max(SILENCE, Arrays.binarySearch(LEVELS, samples[at])));
            playedAt.add(time);
        }
    }

    /** From the first sound to the last. */
    private List<Integer> heard() {
        int[] loud = IntStream.range(0, played.size())
                .filter(i -> played.get(i) != SILENCE)
                .toArray();
        return played.subList(loud[0], loud[loud.length - 1] + 1);
    }

    private static List<Integer> inOrder(int count, int ms) {
        return IntStream.range(0, count * ms / 10).mapToObj(i -> i * 10 / ms).toList();
    }

    @ParameterizedTest
    @ValueSource(ints = {10, 20, 30, 60, 120})
    void packetsOfAnyLengthPlayWithoutAHoleWithinFortyMilliseconds(int ms) {
        IntStream.range(0, 40).forEach(number -> send(number, ms, 7 + number * ms));

        play(0);

        assertThat(heard()).isEqualTo(inOrder(40, ms));
        assertThat(playedAt.get(played.indexOf(39)) - (7 + 39 * ms)).isBetween(10, 40);
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3, 4, 5})
    void jitterAndReorderingAreSmoothedOut(long seed) {
        Random random = new Random(seed);
        IntStream.range(0, 80).forEach(number -> send(number, 20, number * 20 + random.nextInt(60)));

        play(20);

        assertThat(heard()).isEqualTo(inOrder(80, 20));
    }

    @Test
    void aLostPacketIsSilenceAndOneThatMissedItsTurnIsDropped() {
        IntStream.range(0, 12).filter(number -> number != 3).forEach(number -> send(number, 20, number * 20));
        send(3, 20, 200);

        play(0);

        assertThat(heard())
                .filteredOn(number -> number != SILENCE)
                .isSorted()
                .doesNotContain(3)
                .hasSize(22);
        assertThat(heard()).hasSize(24);
    }

    @Test
    void afterAStallItCatchesUpAndLosesNoSound() {
        IntStream.range(0, 80).forEach(number -> send(number, 20, number < 5 || number > 20 ? number * 20 : 400));

        play(0);

        assertThat(heard()).filteredOn(number -> number != SILENCE).isEqualTo(inOrder(80, 20));
        assertThat(playedAt.get(played.indexOf(79)) - 79 * 20).isLessThan(60);
    }

    @Test
    void aFloodKeepsOnlyTheNewest() {
        IntStream.range(0, 5000).forEach(n -> packets.add(new Sent(n < 4800 ? 1 : 2, n, 160 * n, 20, 1)));

        play(0);

        assertThat(heard()).containsOnly(2);
    }
}
