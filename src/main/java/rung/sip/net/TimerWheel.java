package rung.sip.net;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Timers in one slot a millisecond. Each call sets and cancels several, and hundreds of thousands wait at once, so
 * both must cost the same however many there are, which a heap of timers does not give.
 */
final class TimerWheel {
    private static final int SLOTS = 1 << 16;

    private final @Nullable Timer[] slots = new Timer[SLOTS];
    private final Timer ripe = new Timer(0, () -> {});
    private long done;

    Timer add(long due, Runnable task) {
        Timer timer = new Timer(Math.max(due, done + 1), task);
        int slot = (int) (timer.due % SLOTS);
        Timer head = slots[slot];
        if (head == null) {
            head = new Timer(0, ripe.task);
            slots[slot] = head;
        }
        timer.linkBefore(head);
        return timer;
    }

    void runUntil(long now, Consumer<Runnable> runner) {
        while (done < now) {
            Timer head = slots[(int) (++done % SLOTS)];
            if (head == null) {
                continue;
            }
            // Gathered first, because one task may cancel the next.
            for (Timer timer = head.next; timer != head; ) {
                Timer next = timer.next;
                if (timer.due <= done) {
                    timer.cancel();
                    timer.linkBefore(ripe);
                }
                timer = next;
            }
            while (ripe.next != ripe) {
                Timer timer = ripe.next;
                timer.cancel();
                runner.accept(timer.task);
            }
        }
    }

    /** Milliseconds until the next slot that holds a timer, at most {@code most}. */
    int idle(int most) {
        for (int ahead = 1; ahead < most; ahead++) {
            Timer head = slots[(int) ((done + ahead) % SLOTS)];
            if (head != null && head.next != head) {
                return ahead;
            }
        }
        return most;
    }
}
