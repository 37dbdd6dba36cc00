package rung.media.codec;

import java.util.Arrays;

/** Decodes ITU-T G.722 at 64 kbit/s. */
final class G722Decoder implements Decoder {
    /** What each of the lower band's intervals stands for, in steps (table 14). */
    private static final int[] MIDDLES = {
        17, 54, 91, 130, 170, 211, 254, 300, 347, 396, 447, 501, 558, 618, 682, 750, 822, 899, 982, 1072, 1170, 1279,
        1399, 1535, 1689, 1873, 2088, 2376, 2738, 3101
    };

    private static final int[] LEVELS = new int[64];
    private static final int PAST = G722Band.MIRROR.length - 1;

    static {
        // No encoder sends the first four codes.
        Arrays.fill(LEVELS, -8 * MIDDLES[0]);
        for (int interval = 0; interval < MIDDLES.length; interval++) {
            LEVELS[G722Encoder.lowCode(interval, false)] = 8 * MIDDLES[interval];
            LEVELS[G722Encoder.lowCode(interval, true)] = -8 * MIDDLES[interval];
        }
    }

    private final G722Band low = G722Band.low();
    private final G722Band high = G722Band.high();
    private int[] sums = new int[PAST];
    private int[] differences = new int[PAST];

    @Override
    public boolean decode(byte[] payload, int from, int length, Pcm sound) {
        if (sums.length < PAST + length) {
            sums = Arrays.copyOf(sums, PAST + length);
            differences = Arrays.copyOf(differences, PAST + length);
        }
        for (int i = 0; i < length; i++) {
            int code = payload[from + i] & 0xFF;
            int lower = limit(low.prediction() + ((low.step() * LEVELS[code & 63]) >> 15));
            low.adapt((code & 63) >> 2);
            int higher = limit(high.adapt(code >> 6));
            sums[PAST + i] = lower + higher;
            differences[PAST + i] = lower - higher;
        }
        join(length, sound.reset(Codec.G722.sampleRate, 2 * length));
        System.arraycopy(sums, length, sums, 0, PAST);
        System.arraycopy(differences, length, differences, 0, PAST);
        return true;
    }

    private void join(int length, short[] samples) {
        for (int i = 0; i < length; i++) {
            int first = 0;
            int second = 0;
            for (int tap = 0; tap <= PAST; tap++) {
                first += differences[i + PAST - tap] * G722Band.MIRROR[tap];
                second += sums[i + tap] * G722Band.MIRROR[tap];
            }
            samples[2 * i] = Pcm.saturate(first >> 11);
            samples[2 * i + 1] = Pcm.saturate(second >> 11);
        }
    }

    private static int limit(int sample) {
        return G722Band.clamp(sample, -16_384, 16_383);
    }
}
