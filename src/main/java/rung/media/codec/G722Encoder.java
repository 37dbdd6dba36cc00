package rung.media.codec;

import java.util.Arrays;

/** ITU-T G.722 at 64 kbit/s: each two samples become six bits for the band below 4 kHz, and two for that above. */
final class G722Encoder implements Encoder {
    /** Where each of the lower band's intervals ends, in steps (table 14). The last has no end. */
    private static final int[] BOUNDS = {
        35, 72, 110, 150, 190, 233, 276, 323, 370, 422, 473, 530, 587, 650, 714, 786, 858, 940, 1023, 1121, 1219, 1339,
        1458, 1612, 1765, 1980, 2195, 2557, 2919
    };

    private static final int HIGH_BOUND = 564;

    /** How many earlier samples the filter needs. */
    private static final int HISTORY = 2 * G722Band.TAPS - 2;

    private final G722Band low = G722Band.low();
    private final G722Band high = G722Band.high();
    private int[] line = new int[HISTORY];

    /** The lower band's code for an interval, counted from 0 (table 16). */
    static int lowCode(int interval, boolean negative) {
        return !negative ? 61 - interval : interval < 2 ? 63 - interval : 33 - interval;
    }

    @Override
    public int encode(Pcm sound, byte[] payload, int from) {
        int count = sound.count();
        line = line.length < HISTORY + count ? Arrays.copyOf(line, HISTORY + count) : line;
        for (int i = 0; i < count; i++) {
            line[HISTORY + i] = sound.samples()[i];
        }
        for (int at = 0; at + 1 < count; at += 2) {
            int earlier = G722Band.mirror(line, at, 2);
            int later = G722Band.mirror(line, at + HISTORY + 1, -2);
            payload[from + at / 2] =
                    (byte) ((highCode((later - earlier) >> 14) << 6) | lowCode((later + earlier) >> 14));
        }
        System.arraycopy(line, count, line, 0, HISTORY);
        return count / 2;
    }

    private int lowCode(int sample) {
        int error = Pcm.saturate(sample - low.prediction());
        int size = error < 0 ? ~error : error;
        int interval = 0;
        while (interval < BOUNDS.length && size >= (BOUNDS[interval] * low.step()) >> 12) {
            interval++;
        }
        int code = lowCode(interval, error < 0);
        low.adapt(code >> 2);
        return code;
    }

    private int highCode(int sample) {
        int error = Pcm.saturate(sample - high.prediction());
        boolean small = (error < 0 ? ~error : error) < (HIGH_BOUND * high.step()) >> 12;
        int code = (error < 0 ? 0 : 2) + (small ? 1 : 0);
        high.adapt(code);
        return code;
    }
}
