package rung.trace.message;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import rung.trace.flow.LiveFlows;
import rung.wire.Capture;

/**
 * Spots retransmissions: the same bytes, direction, transport and peer as a message of the last 32 seconds. It keeps
 * 64-bit hashes in an open-addressed table that follows the traffic, up to 24 MB.
 */
final class Retransmissions {
    private static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final int LIFE_MILLIS = (int) (LiveFlows.TRANSACTION_MICROS / 1000);
    private static final int MIN_SLOTS = 1 << 10;
    private static final int MAX_SLOTS = 1 << 21;

    private long[] hashes = new long[MIN_SLOTS];

    /** When each was last seen, in milliseconds that wrap; only differences count. */
    private int[] times = new int[MIN_SLOTS];

    private int used;

    /** Remembers the message, and tells whether it is a repeat. */
    boolean seen(Capture capture) {
        int now = (int) (capture.micros() / 1000);
        long hash = hash(capture);
        int slot = find(hash);
        boolean known = hashes[slot] == hash;
        boolean repeat = known && within(times[slot], now, LIFE_MILLIS);
        hashes[slot] = hash;
        times[slot] = now;
        if (!known && ++used > hashes.length / 4 * 3) {
            rebuild(now);
        }
        return repeat;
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

    /** Drops what has expired. Above 32,000 messages a second, it remembers less far back to stay in bounds. */
    private void rebuild(int now) {
        int life = LIFE_MILLIS;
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

    @SuppressWarnings("EnumOrdinal") // The hash never leaves memory.
    private static long hash(Capture capture) {
        byte[] bytes = capture.bytes();
        long hash = mix(
                bytes.length,
                (capture.direction().ordinal() + 2L * capture.transport().ordinal()) << 32);
        hash = mix(
                hash,
                (long) capture.remote().hashCode() << 16 | capture.remote().getPort());
        int at = 0;
        for (; at + Long.BYTES <= bytes.length; at += Long.BYTES) {
            hash = mix(hash, (long) LONGS.get(bytes, at));
        }
        for (; at < bytes.length; at++) {
            hash = mix(hash, bytes[at]);
        }
        return mix(hash, 0) | 1;
    }

    private static long mix(long hash, long value) {
        long product = (hash ^ value) * 0x9e3779b97f4a7c15L;
        product = (product ^ (product >>> 32)) * 0xd6e8feb86659fd93L;
        return product ^ (product >>> 32);
    }
}
