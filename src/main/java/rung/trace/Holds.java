package rung.trace;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** The flows of live calls and registrations, by key; and so, which flows are finished. */
final class Holds {
    /** 64 × T1, after which a transaction has given up (RFC 3261 §17.1.2.2). */
    static final long TRANSACTION_MICROS = 32_000_000;

    private final Map<Long, Integer> counts = new ConcurrentHashMap<>();

    void hold(long key) {
        counts.merge(key, 1, Integer::sum);
    }

    void release(long key) {
        counts.computeIfPresent(key, (k, count) -> count == 1 ? null : count - 1);
    }

    boolean held(long key) {
        return counts.containsKey(key);
    }

    int count() {
        return counts.size();
    }

    boolean finished(long key, long unanswered, long updated, long now) {
        return !held(key) && (unanswered == 0 || now - updated >= TRANSACTION_MICROS);
    }
}
