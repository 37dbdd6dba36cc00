package rung.streams;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import rung.media.hearing.Hearing;
import rung.media.timeline.DtmfMode;
import rung.media.timeline.Keypresses;
import rung.media.timeline.SoundKind;
import rung.media.timeline.Sounds;
import rung.media.timeline.Timeline;

/** The key presses and the sounds that one captured stream holds. */
final class StreamContents implements Hearing.Listener {
    private static final int MOST_DIGITS = 1024;

    final List<Timeline.Digit> digits = new ArrayList<>();
    final Hearing hearing = new Hearing(this);
    private final Keypresses keypresses = new Keypresses();
    private final Sounds sounds = new Sounds();
    private boolean early = true;

    /** Is told before each packet whether that is early media. */
    void early(boolean still) {
        if (early && !still) {
            hearing.finish();
            early = false;
        }
    }

    /** A packet of a telephone-event, with its key if it is the first news of the press. */
    void event(@Nullable Character key, Instant time) {
        if (key != null) {
            press(key, DtmfMode.RTP, time);
        } else {
            keypresses.held(DtmfMode.RTP, time.toEpochMilli());
        }
    }

    private void press(char key, DtmfMode mode, Instant time) {
        if (keypresses.isNew(key, mode, time.toEpochMilli()) && digits.size() < MOST_DIGITS) {
            digits.add(new Timeline.Digit(time, key, false, mode));
        }
    }

    List<Timeline.Sound> sounds(long endMs) {
        return sounds.list(endMs);
    }

    @Override
    public void digit(char key, long ms) {
        press(key, DtmfMode.INBAND, Instant.ofEpochMilli(ms));
    }

    @Override
    public void held(long ms) {
        keypresses.held(DtmfMode.INBAND, ms);
    }

    @Override
    public void began(SoundKind kind, long ms) {
        sounds.began(kind, ms, early);
    }

    @Override
    public void ended(long ms) {
        sounds.ended(ms);
    }
}
