package rung.media.stream;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.PriorityQueue;
import java.util.Queue;
import org.jspecify.annotations.Nullable;
import rung.media.stream.MediaLoop.Paced;

/**
 * What a loop paces, in order of slots. Nearly all have one period, and so come back in the order in which they left.
 * Those need no sorting, which would fetch a dozen other streams from memory for each packet.
 */
final class Schedule {
    private final Deque<Paced> inOrder = new ArrayDeque<>();
    private final Queue<Paced> others = new PriorityQueue<>((a, b) -> Long.signum(a.slot() - b.slot()));

    void add(Paced paced) {
        (inOrder.isEmpty() || paced.slot() - inOrder.getLast().slot() >= 0 ? inOrder : others).add(paced);
    }

    int size() {
        return inOrder.size() + others.size();
    }

    @Nullable
    Paced peek() {
        return first().peek();
    }

    /** Removes the first if its slot has come by then. */
    @Nullable
    Paced due(long time) {
        Queue<Paced> queue = first();
        return !queue.isEmpty() && queue.element().slot() - time <= 0 ? queue.remove() : null;
    }

    private Queue<Paced> first() {
        boolean other = !others.isEmpty()
                && (inOrder.isEmpty()
                        || others.element().slot() - inOrder.element().slot() < 0);
        return other ? others : inOrder;
    }
}
