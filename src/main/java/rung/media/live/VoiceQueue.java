package rung.media.live;

import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import rung.base.Budget;

/** Takes 16-bit little-endian sound at any pace and in pieces of any size, and speaks it at the call's pace. */
public final class VoiceQueue implements Voice {
    private static final int MOST_SECONDS = 30;
    private static final int BLOCK = 4096;
    private static final int MARK_BYTES = 256;
    /** What is taken whatever the budget says, so that a voice always gets on. Its owner accounts for that. */
    public static final int UNCOUNTED_BYTES = 32 << 10;
    /** What it gathers before it starts, so that uneven arrival leaves no holes. */
    private static final int CUSHION_MS = 40;

    /** Told, perhaps on a media thread, when all that came before a mark has gone. */
    public interface Marks {
        /** With {@code played}, none of the sound since the mark before it was dropped. */
        void reached(String name, boolean played);
    }

    private enum State {
        IDLE,
        SPEAKING,
        /** Idle once the queue is empty. */
        RELEASED,
        /** Its speaker has gone. What is queued is played, unless another voice comes. */
        LEFT,
        CLOSED
    }

    private record Mark(String name, long position) {}

    private final int rate;
    private final Budget.Lease lease;
    private final Marks reached;
    private final Deque<byte[]> blocks = new ArrayDeque<>();
    private final Deque<Mark> marks = new ArrayDeque<>();
    private State state = State.IDLE;
    // Bytes since the queue was last cleared.
    private long added;
    private long taken;
    private int waited;
    private boolean dropped;
    private boolean starved;

    public VoiceQueue(int rate, Budget budget, Marks reached) {
        this.rate = rate;
        this.reached = reached;
        lease = budget.lease();
    }

    /** Readies it for more sound. Returns true if it must first ask to {@link LiveAudio#speak}. */
    public synchronized boolean begin() {
        boolean idle = state == State.IDLE;
        state = idle || state == State.RELEASED ? State.SPEAKING : state;
        return idle;
    }

    /** Another voice speaks, so the sound that it began for is dropped. */
    public synchronized void refused() {
        state = state == State.SPEAKING ? State.IDLE : state;
        dropped = true;
    }

    /** It takes all, also when it is {@link #full}. */
    public synchronized void add(ByteBuffer sound) {
        while (state == State.SPEAKING && sound.hasRemaining()) {
            int at = (int) (added % BLOCK);
            if (at == 0) {
                blocks.add(new byte[BLOCK]);
            }
            int length = Math.min(BLOCK - at, sound.remaining());
            sound.get(blocks.getLast(), at, length);
            added += length;
        }
        account();
    }

    public synchronized void mark(String name) {
        if (state != State.CLOSED) {
            marks.add(new Mark(name, added & ~1));
            passMarks();
            account();
        }
    }

    /** Whether its speaker should wait: it holds half a minute, or memory is short. */
    public synchronized boolean full() {
        return starved || weight() >= (long) MOST_SECONDS * rate * Short.BYTES;
    }

    /** Drops the sound that is queued. */
    public synchronized void clear() {
        while (!marks.isEmpty()) {
            skipTo(marks.element().position);
            passMarks();
        }
        skipTo(added & ~1);
        blocks.clear();
        added = taken = waited = 0;
        account();
    }

    private void skipTo(long position) {
        dropped |= position > taken;
        taken = position;
    }

    /** Gives the call its own audio back, once all has been played. */
    public synchronized void release() {
        state = state == State.SPEAKING ? State.RELEASED : state;
        stopIfDone();
    }

    /** No more will come. */
    public synchronized void leave() {
        state = state == State.CLOSED ? state : State.LEFT;
        stopIfDone();
    }

    @Override
    public int rate() {
        return rate;
    }

    @Override
    public synchronized boolean read(short[] samples, int count, boolean sent) {
        if (state == State.IDLE || state == State.CLOSED) {
            return false;
        }
        int ready = (int) Math.min(count, queued());
        if (ready > 0 && waited < rate / 1000 * CUSHION_MS) {
            waited += count;
            return true;
        }
        for (int i = 0; i < ready; i++) {
            byte[] block = blocks.element();
            int at = (int) (taken % BLOCK);
            samples[i] = (short) ((block[at] & 0xFF) | block[at + 1] << 8);
            taken += Short.BYTES;
            dropped |= !sent;
            if (at + Short.BYTES == BLOCK) {
                blocks.remove();
            }
            passMarks();
        }
        waited = ready < count ? 0 : waited;
        account();
        stopIfDone();
        return true;
    }

    @Override
    public synchronized boolean giveWay() {
        if (state == State.LEFT) {
            close();
        }
        return state == State.IDLE || state == State.CLOSED;
    }

    @Override
    public synchronized void callEnded() {
        close();
    }

    private long queued() {
        return (added - taken) / Short.BYTES;
    }

    private void passMarks() {
        while (!marks.isEmpty() && marks.element().position <= taken) {
            reached.reached(marks.remove().name, !dropped);
            dropped = false;
        }
    }

    private void stopIfDone() {
        if (queued() == 0 && state == State.RELEASED) {
            state = State.IDLE;
            clear();
        } else if (queued() == 0 && state == State.LEFT) {
            close();
        }
    }

    private void close() {
        state = State.CLOSED;
        marks.clear();
        clear();
        lease.close();
    }

    private long weight() {
        return (long) blocks.size() * BLOCK + (long) marks.size() * MARK_BYTES;
    }

    private void account() {
        long counted = Math.max(0, weight() - UNCOUNTED_BYTES);
        starved = !lease.resize(counted) && counted > 0;
    }
}
