package rung.trace;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import rung.trace.store.SqlWork;
import rung.wire.Capture;

/** The writer's queue, bounded in entries and in bytes. Adding never waits for the writer. */
final class WriterQueue {
    static final int MAX_MESSAGES = 150_000;
    static final long MAX_BYTES = 48 << 20;
    private static final int MAX_JOBS = 150_000;

    /** SQL to run, and whom to tell. */
    record Job(SqlWork work, @Nullable CompletableFuture<Void> stored) {}

    /** What one transaction takes from the queue. */
    static final class Batch {
        final List<Capture> captures = new ArrayList<>();
        final List<Job> jobs = new ArrayList<>();
        long bytes;

        /** To run once the transaction has ended, well or badly. */
        final ArrayDeque<Runnable> afterwards = new ArrayDeque<>();

        void finish() {
            while (!afterwards.isEmpty()) {
                afterwards.remove().run();
            }
        }
    }

    private final ArrayDeque<Object> entries = new ArrayDeque<>();
    private int messages;
    private int jobs;
    private long bytes;
    private boolean closed;
    private boolean writerWaits;
    private volatile boolean congested;
    private volatile boolean saturated;

    synchronized boolean offer(Capture capture) {
        if (closed || messages == MAX_MESSAGES || bytes + capture.bytes().length > MAX_BYTES) {
            return false;
        }
        messages++;
        bytes += capture.bytes().length;
        add(capture);
        return true;
    }

    synchronized boolean offer(Job job) {
        if (closed || jobs == MAX_JOBS) {
            return false;
        }
        jobs++;
        add(job);
        return true;
    }

    /** Runs the action once everything before it is dealt with. Its callers are bounded by the limits on them. */
    void then(Runnable action) {
        synchronized (this) {
            if (!closed) {
                add(action);
                return;
            }
        }
        action.run();
    }

    private void add(Object entry) {
        entries.add(entry);
        measure();
        if (writerWaits) {
            writerWaits = false;
            notifyAll();
        }
    }

    /** Congestion begins at a third full, which leaves room for the calls in progress, and ends at a sixth. */
    private void measure() {
        boolean nowCongested = fullerThan(congested ? 1 : 2);
        boolean nowSaturated = nowCongested && fullerThan(4);
        if (nowCongested != congested || nowSaturated != saturated) {
            congested = nowCongested;
            saturated = nowSaturated;
        }
    }

    private boolean fullerThan(int sixths) {
        return messages > MAX_MESSAGES / 6 * sixths || bytes > MAX_BYTES / 6 * sixths || jobs > MAX_JOBS / 6 * sixths;
    }

    /** Waits up to {@code millis} for an entry. The batch may be empty; null means closed and drained. */
    @SuppressWarnings("WaitNotInLoop") // An early wake-up only makes an empty batch.
    synchronized @Nullable Batch take(int limit, long millis) throws InterruptedException {
        if (entries.isEmpty() && !closed) {
            writerWaits = true;
            TimeUnit.MILLISECONDS.timedWait(this, millis);
            writerWaits = false;
        }
        return entries.isEmpty() && closed ? null : remove(limit);
    }

    /** All that is left, else null. */
    synchronized @Nullable Batch rest() {
        return entries.isEmpty() ? null : remove(Integer.MAX_VALUE);
    }

    private Batch remove(int limit) {
        Batch batch = new Batch();
        for (int i = 0; i < limit && !entries.isEmpty(); i++) {
            Object entry = entries.remove();
            if (entry instanceof Capture capture) {
                batch.captures.add(capture);
                messages--;
                batch.bytes += capture.bytes().length;
            } else if (entry instanceof Job job) {
                batch.jobs.add(job);
                jobs--;
            } else {
                batch.afterwards.add((Runnable) entry);
            }
        }
        bytes -= batch.bytes;
        measure();
        return batch;
    }

    boolean congested() {
        return congested;
    }

    boolean saturated() {
        return saturated;
    }

    synchronized int size() {
        return entries.size();
    }

    synchronized void close() {
        closed = true;
        notifyAll();
    }
}
