package rung.media.codec;

import java.math.BigInteger;
import java.util.Arrays;

/** Changes a stream's sample rate through a windowed-sinc filter, so that high notes vanish instead of folding down. */
public final class Resampler {
    /** Of the lower rate. A fine filter for 8 kHz is then flat to 3.4 kHz, and closed from 4 kHz. */
    private static final double CUTOFF = 0.4625;

    // Half the filter's width, in samples of the lower rate.
    private static final int FINE = 32;
    private static final int ROUGH = 4;

    /** An output sample falls between two inputs; the filter is prepared for at most this many places in between. */
    private static final int MOST_PHASES = 512;

    private static final int UNIT_BITS = 14;

    private final int width;
    private final boolean live;
    private final Pcm output = new Pcm();

    private int from;
    private int to;
    private int half;
    private int[][] filters = {};

    /** The newest input. It begins as the silence before the first sample. */
    private int[] window = {};

    private int filled;

    /** Where the next output lies in the window, in input samples times {@code to}. */
    private long place;

    private Resampler(int width, boolean live) {
        this.width = width;
        this.live = live;
    }

    /** Gives as much sound as it is given, at once, and so 4 ms late at most. */
    public static Resampler live() {
        return new Resampler(FINE, true);
    }

    /** The same at an eighth of the work, for sound that is only examined: it is true up to a third of the lower rate. */
    public static Resampler rough() {
        return new Resampler(ROUGH, true);
    }

    /** Moves nothing in time, so the last samples wait for {@link #finish}. */
    public static Resampler whole() {
        return new Resampler(FINE, false);
    }

    /** The sound at that rate: itself, or a buffer that holds until the next call. Either rate may change. */
    public Pcm convert(Pcm sound, int rate) {
        if (sound.rate() != from || rate != to) {
            start(sound.rate(), rate);
        }
        if (from == to) {
            return sound;
        }
        int count = sound.count();
        window = window.length < filled + count ? Arrays.copyOf(window, 2 * half + count) : window;
        short[] samples = sound.samples();
        for (int i = 0; i < count; i++) {
            window[filled + i] = samples[i];
        }
        filled += count;
        return produce();
    }

    /** The last samples, which need the silence that follows them. */
    public Pcm finish() {
        Pcm silence = new Pcm();
        silence.reset(from, from == to ? 0 : half);
        return convert(silence, to);
    }

    private void start(int fromRate, int toRate) {
        from = fromRate;
        to = toRate;
        if (from != to) {
            half = Math.toIntExact(-Math.floorDiv((long) -width * from, Math.min(from, to)));
            int phases =
                    to / BigInteger.valueOf(from).gcd(BigInteger.valueOf(to)).intValue();
            filters = new int[Math.min(MOST_PHASES, phases)][];
            window = new int[2 * half];
            filled = live ? 2 * half : half;
            place = 0;
        }
    }

    private Pcm produce() {
        long end = (long) (filled - 2 * half) * to;
        short[] samples = output.reset(to, (int) Math.max(0, (end - place + from - 1) / from));
        int first = (int) (place / to);
        int between = (int) (place % to);
        int wholeStep = from / to;
        int partStep = from % to;
        for (int i = 0; i < output.count(); i++) {
            samples[i] = apply(filter(between == 0 ? 0 : between * filters.length / to), first + 1);
            between += partStep;
            first += between >= to ? wholeStep + 1 : wholeStep;
            between -= between >= to ? to : 0;
        }
        int spent = Math.max(0, filled - 2 * half);
        System.arraycopy(window, spent, window, 0, filled - spent);
        filled -= spent;
        place += (long) output.count() * from - (long) spent * to;
        return output;
    }

    private short apply(int[] filter, int first) {
        int[] input = window;
        int sum = 1 << (UNIT_BITS - 1);
        for (int tap = 0; tap < filter.length; tap++) {
            sum += filter[tap] * input[first + tap];
        }
        return Pcm.saturate(sum >> UNIT_BITS);
    }

    private int[] filter(int phase) {
        if (filters[phase] == null) {
            double cutoff = CUTOFF * Math.min(from, to) / from;
            int[] taps = new int[2 * half];
            for (int tap = 0; tap < taps.length; tap++) {
                double x = tap - half + 1 - (double) phase / filters.length;
                double sinc = x == 0 ? 2 * cutoff : Math.sin(2 * Math.PI * cutoff * x) / (Math.PI * x);
                double blackman = 0.42 + 0.5 * Math.cos(Math.PI * x / half) + 0.08 * Math.cos(2 * Math.PI * x / half);
                taps[tap] = (int) Math.round(sinc * blackman * (1 << UNIT_BITS));
            }
            filters[phase] = taps;
        }
        return filters[phase];
    }
}
