package rung.sip.stack;

import java.util.HashSet;
import java.util.Set;
import rung.sip.net.Loop;
import rung.wire.FlowId;

/** Remembers keys for one to two periods, up to a limit. */
final class Recent {
    private static final int MOST_A_PERIOD = 1_000_000;

    private final Loop loop;
    private final long periodMs;
    private Set<Long> newer = new HashSet<>();
    private Set<Long> older = new HashSet<>();
    private long since;

    Recent(Loop loop, long periodMs) {
        this.loop = loop;
        this.periodMs = periodMs;
    }

    /** Returns whether the key is new. */
    boolean add(String key) {
        return !contains(key) && newer.add(FlowId.key(key));
    }

    boolean contains(String key) {
        long age = loop.now() - since;
        if (age > periodMs || newer.size() >= MOST_A_PERIOD) {
            older = age > 2 * periodMs ? new HashSet<>() : newer;
            newer = new HashSet<>();
            since = loop.now();
        }
        Long hash = FlowId.key(key);
        return newer.contains(hash) || older.contains(hash);
    }
}
