package rung.media.live;

import java.time.Instant;
import rung.media.timeline.DtmfMode;
import rung.media.timeline.SoundKind;
import rung.media.timeline.Timeline;

/** Hears what a call receives. It is called on a media thread, which it must never keep waiting. */
public interface AudioListener {
    /**
     * The next 20 ms, from the moment that audio is agreed. Loss and pauses are silence.
     *
     * @param samples shared with other listeners, and never changed
     * @param rate the codec's, which may change
     */
    void sound(short[] samples, int rate);

    default void digit(char key, DtmfMode mode, Instant time) {}

    /** Also for one that goes on as the listener joins. */
    default void began(SoundKind kind, Instant start) {}

    default void ended(Timeline.Sound sound) {}

    /** The far end's sound began so long after ours had ended. */
    default void replied(Timeline.ReplyDelay delay) {}

    /** The last thing that it is told. */
    default void callEnded() {}
}
