package rung.sip.net;

/** A task that the {@link Loop} will run later. Used on the loop's thread only. */
public final class Timer {
    /** Stands where no timer is set, so that holders need no null check. */
    public static final Timer NONE = new Timer(0, () -> {});

    final long due;
    final Runnable task;
    Timer previous = this;
    Timer next = this;

    Timer(long due, Runnable task) {
        this.due = due;
        this.task = task;
    }

    public void cancel() {
        previous.next = next;
        next.previous = previous;
        previous = this;
        next = this;
    }

    void linkBefore(Timer other) {
        previous = other.previous;
        next = other;
        previous.next = this;
        other.previous = this;
    }
}
