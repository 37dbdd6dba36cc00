package rung.media.hearing;

import static rung.media.hearing.Pitch.AMERICAN_BUSY;
import static rung.media.hearing.Pitch.AMERICAN_RING;
import static rung.media.hearing.Pitch.BRITISH_RING;
import static rung.media.hearing.Pitch.CED;
import static rung.media.hearing.Pitch.CNG;
import static rung.media.hearing.Pitch.HZ_425;
import static rung.media.hearing.Pitch.HZ_440;
import static rung.media.hearing.Pitch.HZ_450;
import static rung.media.hearing.Pitch.SIT_HIGH;
import static rung.media.hearing.Pitch.SIT_LOW;
import static rung.media.hearing.Pitch.SIT_MIDDLE;
import static rung.media.hearing.Pitch.V21;
import static rung.media.timeline.SoundKind.BUSY;
import static rung.media.timeline.SoundKind.CONGESTION;
import static rung.media.timeline.SoundKind.FAX;
import static rung.media.timeline.SoundKind.RINGBACK;
import static rung.media.timeline.SoundKind.SIT;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import rung.media.timeline.SoundKind;

/**
 * The bursts that prove a tone, from the plans in ITU-T E.180 supplement 2 and from T.30. Times are in milliseconds.
 *
 * @param early the last burst need only have lasted for its time, and need not have ended
 * @param longestBurst a longer one is no longer this tone
 * @param longestPause after a longer one the tone is over
 */
record Cadence(SoundKind kind, List<Step> steps, boolean early, int longestBurst, int longestPause) {
    /** A burst and the pause after it. */
    record Step(Pitch pitch, int on, int off) {}

    private static final int ENDLESS = Integer.MAX_VALUE;

    /** In order of preference. */
    static final List<Cadence> ALL = all();

    private static List<Cadence> all() {
        List<Cadence> all = new ArrayList<>();
        all.add(new Cadence(RINGBACK, steps(AMERICAN_RING, 300), true, 3000, 5500));
        all.add(new Cadence(RINGBACK, steps(BRITISH_RING, 300), true, 3000, 4500));
        all.add(even(BUSY, AMERICAN_BUSY, 500, 2));
        all.add(even(CONGESTION, AMERICAN_BUSY, 250, 3));
        all.add(cycle(CONGESTION, AMERICAN_BUSY, 200, 300, 200, 300, 200));
        all.add(cycle(CONGESTION, AMERICAN_BUSY, 300, 200, 300, 200, 300));
        all.add(even(CONGESTION, HZ_450, 700, 2)); // China
        for (Pitch pitch : List.of(HZ_425, HZ_450)) {
            addSingleFrequency(all, pitch);
        }
        // Rung's own signal is 440 Hz too, so holes in it must not pass for France: these ask for more.
        all.add(new Cadence(BUSY, steps(HZ_440, 500, 500, 500, 500, 130), true, 1600, 1700));
        all.add(even(CONGESTION, HZ_440, 250, 4));
        all.add(new Cadence(RINGBACK, steps(HZ_440, 1500, 3500, 1500), false, 2200, 4200));
        for (int first : new int[] {290, 360}) {
            for (int second : new int[] {290, 360}) {
                List<Step> notes = List.of(
                        new Step(SIT_LOW, first, 0), new Step(SIT_MIDDLE, second, 0), new Step(SIT_HIGH, 180, 0));
                all.add(new Cadence(SIT, notes, true, 600, 2200));
            }
        }
        all.add(new Cadence(FAX, steps(CNG, 500, 3000, 300), true, ENDLESS, 4000));
        all.add(new Cadence(FAX, steps(CED, 500), true, ENDLESS, 4000));
        all.add(new Cadence(FAX, steps(V21, 400), true, ENDLESS, 4000));
        return List.copyOf(all);
    }

    private static void addSingleFrequency(List<Cadence> all, Pitch pitch) {
        for (int half : new int[] {167, 200, 250}) {
            all.add(even(CONGESTION, pitch, half, 3));
        }
        for (int half : new int[] {300, 340, 385}) {
            all.add(even(BUSY, pitch, half, 3));
        }
        all.add(even(BUSY, pitch, 490, 2));
        all.add(even(BUSY, pitch, 750, 2)); // India
        all.add(cycle(CONGESTION, pitch, 400, 350, 225, 525, 400)); // United Kingdom
        all.add(cycle(CONGESTION, pitch, 250, 750, 250, 750, 250)); // Sweden
        all.add(cycle(CONGESTION, pitch, 250, 250, 750, 250, 250)); // Brazil
        all.add(new Cadence(RINGBACK, steps(pitch, 400, 200, 400), false, 1300, 3200));
        int[][] rings = {
            {1000, 2000}, {1000, 3000}, {1000, 4000}, {1000, 5000}, {800, 3200},
            {1250, 3750}, {1200, 4650}, {1500, 3000}, {1500, 3500}, {2000, 4000}
        };
        for (int[] ring : rings) {
            all.add(new Cadence(RINGBACK, steps(pitch, ring[0], ring[1], 600), true, 2600, ring[1] * 6 / 5));
        }
    }

    private static Cadence even(SoundKind kind, Pitch pitch, int half, int bursts) {
        int[] times = new int[2 * bursts - 1];
        Arrays.fill(times, half);
        return cycle(kind, pitch, times);
    }

    /** It outlives one burst that is missed, or two that loss has joined. */
    private static Cadence cycle(SoundKind kind, Pitch pitch, int... times) {
        int longest = Arrays.stream(times).max().orElseThrow();
        return new Cadence(kind, steps(pitch, times), false, 3 * longest + 100, 3 * longest + 200);
    }

    private static List<Step> steps(Pitch pitch, int... times) {
        List<Step> steps = new ArrayList<>();
        for (int i = 0; i < times.length; i += 2) {
            steps.add(new Step(pitch, times[i], i + 1 < times.length ? times[i + 1] : 0));
        }
        return List.copyOf(steps);
    }

    Step last() {
        return steps.get(steps.size() - 1);
    }

    boolean goesOnWith(Pitch pitch) {
        return switch (kind) {
            case SIT -> pitch == SIT_LOW || pitch == SIT_MIDDLE || pitch == SIT_HIGH;
            case FAX -> pitch == CNG || pitch == CED || pitch == V21;
            default -> pitch == last().pitch();
        };
    }
}
