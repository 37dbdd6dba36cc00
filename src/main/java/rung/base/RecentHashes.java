package rung.base;

/**
 * Remembers 64-bit hashes for a time, in a table that follows the traffic, up to 1.5% of the heap or 24 MB. It is open-addressed, because
 * boxed keys would give the collector two objects to copy for each. For one thread.
 */
public final class RecentHashes {
    private static final int MIN_SLOTS = 1 << 10;
    private static final int MAX_SLOTS = (int) Math.min(1 << 21, Long.highestOneBit(Heap.percent(1) / 8));

    private final int lifeMs;
    /** Zero marks a free slot, so every hash is made odd. */
    private long[] hashes = new long[MIN_SLOTS];
    /** When each was last added, in milliseconds that wrap; only differences count. */
    private int[] times = new int[MIN_SLOTS];

    private int used;

    public RecentHashes(long lifeMs) {
        this.lifeMs = Math.toIntExact(lifeMs);
    }

    public boolean contains(long hash, long nowMs) {
        int slot = find(hash | 1);
        return hashes[slot] != 0 && within(times[slot], (int) nowMs, lifeMs);
    }

    /** Remembers the hash from now on, and returns whether it is new. */
    public boolean add(long hash, long nowMs) {
        int now = (int) nowMs;
        int slot = find(hash | 1);
        boolean free = hashes[slot] == 0;
        boolean fresh = free || !within(times[slot], now, lifeMs);
        hashes[slot] = hash | 1;
        times[slot] = now;
        if (free && ++used > hashes.length / 4 * 3) {
            rebuild(now);
        }
        return fresh;
    }

    private static boolean within(int then, int now, int life) {
        return Math.abs((long) (now - then)) <= life;
    }

    private int find(long hash) {
        int mask = hashes.length - 1;
        int slot = (int) (hash >>> 32) & mask;
        while (hashes[slot] != 0 && hashes[slot] != hash) {
            slot = (slot + 1) & mask;
        }
        return slot;
    }

    /** Drops what has expired. When half the largest table is alive, it remembers less far back to stay in bounds. */
    private void rebuild(int now) {
        int life = lifeMs;
        while ((used = alive(now, life)) > MAX_SLOTS / 2) {
            life = life / 2 - 1;
        }
        long[] oldHashes = hashes;
        int[] oldTimes = times;
        int slots = Math.min(MAX_SLOTS, Math.max(MIN_SLOTS, Integer.highestOneBit(used) * 4));
        hashes = new long[slots];
        times = new int[slots];
        for (int i = 0; i < oldHashes.length; i++) {
            if (oldHashes[i] != 0 && within(oldTimes[i], now, life)) {
                int slot = find(oldHashes[i]);
                hashes[slot] = oldHashes[i];
                times[slot] = oldTimes[i];
            }
        }
    }

    private int alive(int now, int life) {
        int count = 0;
        for (int i = 0; i < hashes.length; i++) {
            count += hashes[i] != 0 && within(times[i], now, life) ? 1 : 0;
        }
        return count;
    }
}
