package rung.trace.flow;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** The flows of live calls and registrations, by key; and so, which flows are finished. */
public final class LiveFlows {
    /** 64 × T1, after which a transaction has given up (RFC 3261 §17.1.2.2). */
    public static final long TRANSACTION_MICROS = 32_000_000;

    private final Map<Long, Integer> holds = new ConcurrentHashMap<>();

    public void hold(long key) {
        holds.merge(key, 1, Integer::sum);
    }

    public void release(long key) {
        holds.computeIfPresent(key, (k, count) -> count == 1 ? null : count - 1);
    }

    public boolean held(long key) {
        return holds.containsKey(key);
    }

    public int count() {
        return holds.size();
    }

    public boolean finished(long key, long unanswered, long updated, long now) {
        return !held(key) && (unanswered == 0 || now - updated >= TRANSACTION_MICROS);
    }
}
