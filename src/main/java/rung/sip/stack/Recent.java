package rung.sip.stack;

import rung.sip.net.Loop;
import rung.wire.FlowId;

/** Remembers keys for one to two periods, up to a limit. */
final class Recent {
    private static final int MOST_A_PERIOD = 1_000_000;

    private final Loop loop;
    private final long periodMs;
    private Hashes newer = new Hashes();
    private Hashes older = new Hashes();
    private long since;

    Recent(Loop loop, long periodMs) {
        this.loop = loop;
        this.periodMs = periodMs;
    }

    /** Returns whether the key is new. */
    boolean add(String key) {
        long hash = hash(key);
        boolean fresh = !contains(hash);
        if (fresh) {
            newer.add(hash);
        }
        return fresh;
    }

    boolean contains(String key) {
        return contains(hash(key));
    }

    private boolean contains(long hash) {
        long age = loop.now() - since;
        if (age > periodMs || newer.size >= MOST_A_PERIOD) {
            older = age > 2 * periodMs ? new Hashes() : newer;
            newer = new Hashes();
            since = loop.now();
        }
        return newer.contains(hash) || older.contains(hash);
    }

    /** Never zero, which marks a free slot. */
    private static long hash(String key) {
        return FlowId.key(key) | Long.MIN_VALUE;
    }

    /** Open addressing, because a set of boxed keys gives the collector two objects to copy for each call. */
    private static final class Hashes {
        private long[] slots = new long[64];
        private int size;

        boolean contains(long hash) {
            return slots[find(hash)] == hash;
        }

        void add(long hash) {
            if (++size > slots.length / 2) {
                long[] before = slots;
                slots = new long[before.length * 2];
                for (long kept : before) {
                    if (kept != 0) {
                        slots[find(kept)] = kept;
                    }
                }
            }
            slots[find(hash)] = hash;
        }

        private int find(long hash) {
            int mask = slots.length - 1;
            int slot = (int) hash & mask;
            while (slots[slot] != 0 && slots[slot] != hash) {
                slot = (slot + 1) & mask;
            }
            return slot;
        }
    }
}
