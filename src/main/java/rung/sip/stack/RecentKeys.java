package rung.sip.stack;

import rung.base.RecentHashes;
import rung.sip.net.Loop;
import rung.wire.FlowId;

/** Remembers keys for a time. */
final class RecentKeys {
    private final Loop loop;
    private final RecentHashes hashes;

    RecentKeys(Loop loop, long lifeMs) {
        this.loop = loop;
        hashes = new RecentHashes(lifeMs);
    }

    /** Returns whether the key is new. */
    boolean add(String key) {
        return hashes.add(FlowId.key(key), loop.now());
    }

    boolean contains(String key) {
        return hashes.contains(FlowId.key(key), loop.now());
    }
}
