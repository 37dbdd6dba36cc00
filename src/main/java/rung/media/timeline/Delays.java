package rung.media.timeline;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** How long the far end takes to reply, and to return an echo. Times are milliseconds since the epoch. */
public final class Delays {
    /** When our sound ended, for as long as a reply is awaited. */
    private long spokeUntil = Long.MAX_VALUE;

    private @Nullable Long replyMs;
    private @Nullable Long echoMs;

    /** Sound of ours goes on until then, so the last reply no longer stands. */
    public void spoke(long untilMs) {
        spokeUntil = untilMs;
        replyMs = null;
    }

    /**
     * The far end's sound has begun. Returns the delay if that is the reply, which the next word of speech that was going
     * on when ours ended is not: that is a prompt that takes no notice, or our own echo.
     */
    public @Nullable Long onset(long ms, @Nullable Instant speakingSince) {
        if (ms < spokeUntil || (speakingSince != null && speakingSince.toEpochMilli() < spokeUntil)) {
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
        return replyMs;
    }

    public @Nullable Long echoMs() {
        return echoMs;
    }
}
