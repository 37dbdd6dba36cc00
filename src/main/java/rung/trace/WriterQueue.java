package rung.trace;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import rung.base.Heap;
import rung.base.Problem;
import rung.trace.store.KeptRow;
import rung.trace.store.SqlWork;
import rung.wire.Capture;

/** The writer's queue, bounded in entries and in bytes. Adding never waits for the writer. */
final class WriterQueue {
    /** What a message costs beside its own bytes. */
    private static final int ENTRY_BYTES = 140;

    static final int MAX_MESSAGES = (int) Math.min(150_000, Heap.percent(2) / ENTRY_BYTES);
    static final long MAX_BYTES = Math.min(48 << 20, Heap.percent(5));
    static final long MAX_WORK_BYTES = Math.min(48 << 20, Heap.percent(4));

    /** SQL to run, and whom to tell. It {@code clears} if it removes flows. */
    record Job(SqlWork work, int bytes, CompletableFuture<Void> stored, boolean clears) {
        void refuse(Executor replies, String reason) {
            replies.execute(() -> stored.completeExceptionally(Problem.limit(reason)));
        }
    }

    /** What one transaction takes from the queue. */
    static final class Batch {
        final List<Capture> captures = new ArrayList<>();
        final List<Job> jobs = new ArrayList<>();
        long bytes;

        /** The latest state of each. */
        final Map<Object, KeptRow> rows = new LinkedHashMap<>();

        /** Whether it could not take all that was waiting. */
        boolean full;

        /** To run once the transaction has ended, well or badly. */
        final ArrayDeque<Runnable> afterwards = new ArrayDeque<>();

        boolean empty() {
            return captures.isEmpty() && jobs.isEmpty() && rows.isEmpty();
        }

        void finish() {
            while (!afterwards.isEmpty()) {
                afterwards.remove().run();
            }
        }
    }

    private final ArrayDeque<Object> entries = new ArrayDeque<>();
    private int messages;
    private long workBytes;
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
        return offerWork(job, job.bytes(), MAX_WORK_BYTES / 8 * 7);
    }

    /** The last of the room is kept for precious rows. */
    synchronized boolean offer(KeptRow row) {
        return offerWork(row, row.bytes(), row.precious() ? MAX_WORK_BYTES : MAX_WORK_BYTES / 8 * 7);
    }

    private boolean offerWork(Object work, int size, long most) {
        if (closed || workBytes + size > most) {
            return false;
        }
        workBytes += size;
        add(work);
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
        return messages > MAX_MESSAGES / 6 * sixths
                || bytes > MAX_BYTES / 6 * sixths
                || workBytes > MAX_WORK_BYTES / 6 * sixths;
    }

    /** Waits up to {@code millis} for an entry. The batch may be empty; null means closed and drained. */
    @SuppressWarnings("WaitNotInLoop") // An early wake-up only makes an empty batch.
    synchronized @Nullable Batch take(int limit, long mostBytes, long millis) throws InterruptedException {
        if (entries.isEmpty() && !closed) {
            writerWaits = true;
            TimeUnit.MILLISECONDS.timedWait(this, millis);
            writerWaits = false;
        }
        return entries.isEmpty() && closed ? null : remove(limit, mostBytes);
    }

    /** All that is left, else null. */
    synchronized @Nullable Batch rest() {
        return entries.isEmpty() ? null : remove(Integer.MAX_VALUE, Long.MAX_VALUE);
    }

    private Batch remove(int limit, long mostBytes) {
        Batch batch = new Batch();
        long work = 0;
        for (int i = 0; i < limit && batch.bytes + work < mostBytes && !entries.isEmpty(); i++) {
            Object entry = entries.remove();
            if (entry instanceof Capture capture) {
                batch.captures.add(capture);
                messages--;
                batch.bytes += capture.bytes().length;
            } else if (entry instanceof KeptRow row) {
                batch.rows.put(row.key(), row);
                work += row.bytes();
            } else if (entry instanceof Job job) {
                batch.jobs.add(job);
                work += job.bytes();
            } else {
                batch.afterwards.add((Runnable) entry);
            }
        }
        batch.full = !entries.isEmpty();
        bytes -= batch.bytes;
        workBytes -= work;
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
