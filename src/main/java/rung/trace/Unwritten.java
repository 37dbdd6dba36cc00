package rung.trace;

import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import rung.trace.store.KeptRow;

/** The rows that wait for the file to take writes again, bounded in bytes. For the writer; any thread may count. */
final class Unwritten {
    private final long mostBytes;
    private final Map<Object, KeptRow> precious = new LinkedHashMap<>();
    private final Map<Object, KeptRow> others = new LinkedHashMap<>();
    private final AtomicLong dropped = new AtomicLong();
    private long bytes;
    private volatile int count;

    Unwritten(long mostBytes) {
        this.mostBytes = mostBytes;
    }

    /** Beyond the bound, the oldest are given up. */
    @SuppressWarnings("ReferenceEquality") // The very row that was tried again keeps its place.
    void add(KeptRow row) {
        if (of(row).get(row.key()) == row) {
            return;
        }
        row.waits();
        forget(row);
        of(row).put(row.key(), row);
        bytes += row.bytes();
        while (bytes > mostBytes) {
            Map<Object, KeptRow> rows = others.isEmpty() ? precious : others;
            KeptRow oldest = rows.values().iterator().next();
            rows.remove(oldest.key());
            bytes -= oldest.bytes();
            drop(oldest);
        }
        count = precious.size() + others.size();
    }

    /** For any thread. */
    void drop(KeptRow row) {
        dropped.incrementAndGet();
        row.dropped();
    }

    /** The next to write: at least one if there is any, and about that many bytes. */
    List<KeptRow> next(long most) {
        List<KeptRow> next = new ArrayList<>();
        long taken = 0;
        for (Map<Object, KeptRow> rows : List.of(precious, others)) {
            for (var each = rows.values().iterator(); taken < most && each.hasNext(); ) {
                KeptRow row = each.next();
                next.add(row);
                taken += row.bytes();
            }
        }
        return next;
    }

    /** These are in the file, so no earlier state of them needs to be. */
    void written(Collection<KeptRow> rows) {
        if (count > 0) {
            rows.forEach(this::forget);
            count = precious.size() + others.size();
        }
    }

    int count() {
        return count;
    }

    long dropped() {
        return dropped.get();
    }

    private void forget(KeptRow row) {
        KeptRow earlier = of(row).remove(row.key());
        if (earlier != null) {
            bytes -= earlier.bytes();
            earlier.settled();
        }
    }

    private Map<Object, KeptRow> of(KeptRow row) {
        return row.precious() ? precious : others;
    }
}
