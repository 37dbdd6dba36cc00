package rung.media.hearing;

import java.util.Arrays;

/** The last few bursts of tone that had real pauses between them. Number 0 is the newest, which may still sound. */
final class Bursts {
    private static final int KEPT = 6;

    private final Pitch[] pitches = new Pitch[KEPT];
    private final long[] starts = new long[KEPT];
    private final long[] ends = new long[KEPT];
    private int count;

    Bursts() {
        Arrays.fill(pitches, Pitch.OTHER);
    }

    void add(long start) {
        System.arraycopy(pitches, 0, pitches, 1, KEPT - 1);
        System.arraycopy(starts, 0, starts, 1, KEPT - 1);
        System.arraycopy(ends, 0, ends, 1, KEPT - 1);
        starts[0] = start;
        count = Math.min(KEPT, count + 1);
    }

    void update(Pitch pitch, long end) {
        if (pitches[0] != pitch) {
            pitches[0] = pitch;
        }
        ends[0] = end;
    }

    void forget() {
        count = 0;
    }

    long start(int burst) {
        return starts[burst];
    }

    /** The end of the burst before that one, or its own start if there is none. */
    long endBefore(int burst) {
        return burst + 1 < count ? ends[burst + 1] : starts[burst];
    }

    boolean match(Cadence cadence) {
        int steps = cadence.steps().size();
        Cadence.Step last = cadence.last();
        if (steps > count || pitches[0] != last.pitch()) {
            return false;
        }
        if (cadence.early() ? on(0) < last.on() : !near(on(0), last.on())) {
            return false;
        }
        for (int burst = 1; burst < steps; burst++) {
            Cadence.Step step = cadence.steps().get(steps - 1 - burst);
            if (pitches[burst] != step.pitch() || !near(on(burst), step.on()) || !near(off(burst), step.off())) {
                return false;
            }
            // A codec moves the edges but not the period, which tells neighbouring plans apart.
            int period = step.on() + step.off();
            if (step.off() > 0 && Math.abs(on(burst) + off(burst) - period) > period * (period > 2000 ? 0.15 : 0.09)) {
                return false;
            }
        }
        return true;
    }

    /** The first burst of a cadence that matches. Earlier ones count if they keep its time, though cut short or spoilt. */
    int first(Cadence cadence) {
        int first = cadence.steps().size() - 1;
        Cadence.Step step = cadence.steps().get(0);
        while (first + 1 < count
                && step.off() > 0
                && pitches[first + 1] == step.pitch()
                && on(first + 1) < 1.3 * step.on()
                && off(first + 1) < 1.5 * step.off()) {
            first++;
        }
        return first;
    }

    private long on(int burst) {
        return (ends[burst] - starts[burst]) / Block.MS;
    }

    private long off(int burst) {
        return (starts[burst - 1] - ends[burst]) / Block.MS;
    }

    private static boolean near(long measured, int nominal) {
        return Math.abs(measured - nominal) <= (nominal == 0 ? 80 : 25 + 0.13 * nominal);
    }
}
