package rung.media.timeline;

import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import rung.media.timeline.Span.State;

/** The spans of one direction. Like ones are joined, and beyond the limit the least telling are merged. */
final class Spans {
    static final int MOST = 40;

    /** A shorter silence between sounds is a pause in speech. */
    private static final long PAUSE_MS = 2000;

    private static final long RANK = 1L << 40;

    private final List<Span> list = new ArrayList<>(4);
    private boolean condensed;

    void add(Span next) {
        int last = list.size() - 1;
        if (last >= 1 && isPause(list.get(last - 1), list.get(last), next)) {
            merge(last - 1, list.get(last - 1));
            last--;
        }
        list.add(next);
        if (last >= 0 && alike(list.get(last), next)) {
            merge(last, next);
        }
        while (list.size() > MOST) {
            condense();
        }
    }

    /** Changes what lies after a moment, by news that came late. */
    void amendSince(long sinceMs, UnaryOperator<Span> change) {
        List<Span> before = List.copyOf(list);
        list.clear();
        for (Span span : before) {
            long kept = Math.min(span.ms(), sinceMs - span.start().toEpochMilli());
            if (kept >= span.ms()) {
                add(span);
            } else if (kept <= 0) {
                add(change.apply(span));
            } else {
                add(span.part(0, kept));
                add(change.apply(span.part(kept, span.ms())));
            }
        }
    }

    void addLost(long packets) {
        if (!list.isEmpty()) {
            Span last = list.get(list.size() - 1);
            list.set(list.size() - 1, last.as(last.state(), last.impaired(), last.lost() + packets));
        }
    }

    /** The list as it would be with these after it. */
    List<Span> with(List<Span> pending) {
        Spans copy = new Spans();
        copy.list.addAll(list);
        pending.forEach(copy::add);
        condensed |= copy.condensed;
        return copy.list.stream().map(Span::rounded).toList();
    }

    boolean condensed() {
        return condensed;
    }

    private static boolean alike(Span one, Span next) {
        return one.state() == next.state() && one.impaired() == next.impaired() && one.sameSession(next);
    }

    private static boolean isPause(Span before, Span span, Span after) {
        return span.state() == State.SILENT
                && span.ms() < PAUSE_MS
                && span.impaired() == before.impaired()
                && before.state() == State.FLOWING
                && alike(before, after)
                && span.sameSession(after);
    }

    /**
     * Healthy neighbours go first, then the briefest fault. A fault never takes in healthy time, which would make it
     * worse than it was, and the answer stays a boundary. The newest spans are left, as they may still grow.
     */
    private void condense() {
        int best = 0;
        for (int at = 1; at < list.size() - 3; at++) {
            best = cost(at) < cost(best) ? at : best;
        }
        Span one = list.get(best);
        Span next = list.get(best + 1);
        boolean first = faulty(one) != faulty(next)
                ? faulty(next)
                : one.state() == State.FLOWING || (next.state() != State.FLOWING && one.ms() >= next.ms());
        merge(best, first ? one : next);
        condensed = true;
    }

    private long cost(int at) {
        Span one = list.get(at);
        Span next = list.get(at + 1);
        if (one.early() != next.early()) {
            return Long.MAX_VALUE;
        }
        if (faulty(one) != faulty(next)) {
            return RANK + (faulty(one) ? one : next).ms();
        }
        return (faulty(one) ? 2 * RANK : 0) + one.ms() + next.ms();
    }

    private static boolean faulty(Span span) {
        return span.state().fails() || span.impaired();
    }

    private void merge(int at, Span model) {
        list.set(at, list.get(at).join(list.remove(at + 1), model));
    }
}
