package rung.media.timeline;

import org.jspecify.annotations.Nullable;

/** How long the far end takes to reply, and to return an echo. Times are milliseconds since the epoch. */
public final class Delays {
    /** When our sound ended, for as long as a reply is awaited. */
    private long spokeUntil = Long.MAX_VALUE;

    private int unsent;
    private @Nullable Long replyMs;
    private @Nullable Long echoMs;

    /** A clip or digits are to be sent. Until they have been, a reply could only be to something before their end. */
    public void queued() {
        unsent++;
    }

    /** They have been sent, or given up. */
    public void dequeued() {
        unsent--;
    }

    /** Sound of ours goes on until then, so the last reply no longer stands. */
    public void spoke(long untilMs) {
        spokeUntil = untilMs;
        replyMs = null;
    }

    /**
     * The far end's sound has begun. Returns the delay if that is the reply, which more of what was {@code going} on when
     * ours ended is not, such as the next burst of a ringback tone.
     */
    public @Nullable Long onset(long ms, Timeline.@Nullable Sound going) {
        if (ms < spokeUntil || (going != null && going.start().toEpochMilli() < spokeUntil)) {
            return null;
        }
        replyMs = ms - spokeUntil;
        spokeUntil = Long.MAX_VALUE;
        return replyMs;
    }

    /** What follows the test's silence is no reply. */
    public void echoTestBegan() {
        spokeUntil = Long.MAX_VALUE;
        echoMs = null;
    }

    public void echoed(long delayMs) {
        echoMs = delayMs;
    }

    public @Nullable Long replyMs() {
        return unsent > 0 ? null : replyMs;
    }

    public @Nullable Long echoMs() {
        return echoMs;
    }
}
