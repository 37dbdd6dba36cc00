package rung.media.codec;

import java.util.Arrays;

/**
 * Decodes ITU-T G.722 at 64 kbit/s. Its lower band alone is the sound at 8 kHz, for a third of the work. So for sound that
 * is only examined, the higher band is decoded only when there may be something to hear in it alone.
 */
final class G722Decoder implements Decoder {
    /** What each of the lower band's intervals stands for, in steps (table 14). */
    private static final int[] MIDDLES = {
        17, 54, 91, 130, 170, 211, 254, 300, 347, 396, 447, 501, 558, 618, 682, 750, 822, 899, 982, 1072, 1170, 1279,
        1399, 1535, 1689, 1873, 2088, 2376, 2738, 3101
    };

    private static final int[] LEVELS = new int[64];
    private static final int PAST = G722Band.TAPS - 1;

    /** The higher band's step stays below this while nothing in it could be heard. */
    private static final int AUDIBLE_STEP = 24;

    static {
        // No encoder sends the first four codes.
        Arrays.fill(LEVELS, -8 * MIDDLES[0]);
        for (int interval = 0; interval < MIDDLES.length; interval++) {
            LEVELS[G722Encoder.lowCode(interval, false)] = 8 * MIDDLES[interval];
            LEVELS[G722Encoder.lowCode(interval, true)] = -8 * MIDDLES[interval];
        }
    }

    private final boolean fullRate;
    private final G722Band low = G722Band.low();
    private final G722Band high = G722Band.high();
    private int[] sums = new int[PAST];
    private int[] differences = new int[PAST];

    G722Decoder(boolean fullRate) {
        this.fullRate = fullRate;
    }

    @Override
    public boolean decode(byte[] payload, int from, int length, Pcm sound) {
        if (sums.length < PAST + length) {
            sums = Arrays.copyOf(sums, PAST + length);
            differences = Arrays.copyOf(differences, PAST + length);
        }
        decodeLow(payload, from, length, sound.reset(Pcm.NARROWBAND, length));
        if (fullRate || (high.step() >= AUDIBLE_STEP && !sound.loud())) {
            addHigh(payload, from, length, sound.reset(Codec.G722.sampleRate, 2 * length));
        } else {
            for (int i = 0; i < length; i++) {
                high.adaptStep((payload[from + i] >> 6) & 3);
            }
        }
        System.arraycopy(sums, length, sums, 0, PAST);
        System.arraycopy(differences, length, differences, 0, PAST);
        return true;
    }

    private void decodeLow(byte[] payload, int from, int length, short[] samples) {
        for (int i = 0; i < length; i++) {
            int code = payload[from + i] & 63;
            int lower = limit(low.prediction() + ((low.step() * LEVELS[code]) >> 15));
            low.adapt(code >> 2);
            sums[PAST + i] = lower;
            differences[PAST + i] = lower;
            samples[i] = (short) (2 * lower);
        }
    }

    private void addHigh(byte[] payload, int from, int length, short[] samples) {
        for (int i = 0; i < length; i++) {
            int higher = limit(high.adapt((payload[from + i] >> 6) & 3));
            sums[PAST + i] += higher;
            differences[PAST + i] -= higher;
            samples[2 * i] = Pcm.saturate(G722Band.mirror(differences, PAST + i, -1) >> 11);
            samples[2 * i + 1] = Pcm.saturate(G722Band.mirror(sums, i, 1) >> 11);
        }
    }

    private static int limit(int sample) {
        return G722Band.clamp(sample, -16_384, 16_383);
    }
}
