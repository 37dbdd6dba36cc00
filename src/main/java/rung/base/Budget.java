package rung.base;

import org.jspecify.annotations.Nullable;

/** A bound on bytes held in memory, inside the bound of its parent. Any thread may call. */
public final class Budget {
    private final Object lock;
    private final @Nullable Budget parent;
    private final long limit;
    private final long own;
    private long used;

    public Budget(long limit) {
        this(new Object(), null, limit, 0);
    }

    private Budget(Object lock, @Nullable Budget parent, long limit, long own) {
        this.lock = lock;
        this.parent = parent;
        this.limit = limit;
        this.own = own;
    }

    /** A part of this one. Its first {@code own} bytes are its alone, so that no other part can starve it. */
    public Budget share(int percent, long own) {
        return new Budget(lock, this, own + limit / 100 * percent, own);
    }

    public long limit() {
        return limit;
    }

    public long used() {
        synchronized (lock) {
            return used;
        }
    }

    public boolean hasRoomFor(long bytes) {
        synchronized (lock) {
            return fits(bytes);
        }
    }

    /** Holds nothing yet. */
    public Lease lease() {
        return new Lease();
    }

    /** Null if there is no room for that many bytes. */
    public @Nullable Lease lease(long bytes) {
        Lease lease = new Lease();
        return lease.grow(bytes) ? lease : null;
    }

    private boolean fits(long more) {
        long beyondOwn = beyondOwn(used + more) - beyondOwn(used);
        return used + more <= limit && (parent == null || used + more <= own || parent.fits(beyondOwn));
    }

    private void add(long bytes) {
        if (parent != null) {
            parent.add(beyondOwn(used + bytes) - beyondOwn(used));
        }
        used += bytes;
    }

    private long beyondOwn(long bytes) {
        return Math.max(0, bytes - own);
    }

    /** What one holder has of the budget. Once closed it stays empty, so a late taker leaks nothing. */
    public final class Lease implements AutoCloseable {
        private long size;
        private boolean closed;

        private Lease() {}

        /** Takes more if there is room, and returns whether it did. */
        public boolean grow(long bytes) {
            synchronized (lock) {
                boolean room = !closed && fits(bytes);
                if (room) {
                    resize(size + bytes);
                }
                return room;
            }
        }

        /** The same up to a size in all. It never shrinks. */
        public boolean growTo(long bytes) {
            synchronized (lock) {
                return bytes <= size || grow(bytes - size);
            }
        }

        /** Counts what is held already, room or not. Returns whether the budget is still kept. */
        public boolean resize(long bytes) {
            synchronized (lock) {
                if (!closed) {
                    add(bytes - size);
                    size = bytes;
                }
                return fits(0);
            }
        }

        public long size() {
            synchronized (lock) {
                return size;
            }
        }

        @Override
        public void close() {
            synchronized (lock) {
                resize(0);
                closed = true;
            }
        }
    }
}
