package rung.testing;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;

/** Things that arrive on another thread. Each can be taken once, in any order. */
public final class Inbox<T> {
    private final List<T> waiting = new ArrayList<>();

    public synchronized void add(T item) {
        waiting.add(item);
        notifyAll();
    }

    /** Removes the oldest item that matches, waiting for one if need be. */
    public synchronized Optional<T> take(Predicate<T> wanted, Duration patience) {
        long deadline = System.nanoTime() + patience.toNanos();
        while (true) {
            for (Iterator<T> items = waiting.iterator(); items.hasNext(); ) {
                T item = items.next();
                if (wanted.test(item)) {
                    items.remove();
                    return Optional.of(item);
                }
            }
            long left = deadline - System.nanoTime();
            if (left <= 0) {
                return Optional.empty();
            }
            try {
                TimeUnit.NANOSECONDS.timedWait(this, left);
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                throw new IllegalStateException(e);
            }
        }
    }
}
