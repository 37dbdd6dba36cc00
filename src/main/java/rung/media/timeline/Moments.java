package rung.media.timeline;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/** The newest of what happens to a call's audio at one moment: key presses, changes of codec, and replies. */
public final class Moments {
    private static final int MOST_DIGITS = 128;
    private static final int MOST_CODECS = 16;
    private static final int MOST_REPLIES = 32;

    private final List<Timeline.Digit> digits = new ArrayList<>(0);
    private final List<Timeline.CodecUse> codecs = new ArrayList<>(1);
    private final List<Timeline.ReplyDelay> replies = new ArrayList<>(0);
    private boolean condensed;

    public void digit(long nowMs, char key, boolean sent, DtmfMode mode) {
        add(digits, new Timeline.Digit(Instant.ofEpochMilli(nowMs), key, sent, mode), MOST_DIGITS);
    }

    public Timeline.ReplyDelay replied(long nowMs, long delayMs) {
        var reply = new Timeline.ReplyDelay(Instant.ofEpochMilli(nowMs), delayMs);
        add(replies, reply, MOST_REPLIES);
        return reply;
    }

    public void agreed(long nowMs, String codec, boolean srtp) {
        Timeline.CodecUse last = codecs.isEmpty() ? null : codecs.get(codecs.size() - 1);
        if (last == null || !last.codec().equals(codec) || last.srtp() != srtp) {
            add(codecs, new Timeline.CodecUse(Instant.ofEpochMilli(nowMs), codec, srtp), MOST_CODECS);
        }
    }

    public Timeline with(Track received, Track sent, Sounds sounds, long nowMs) {
        List<Span> in = received.spans(nowMs);
        List<Span> out = sent.spans(nowMs);
        return new Timeline(
                in,
                out,
                condensed || received.condensed() || sent.condensed() || sounds.condensed(),
                List.copyOf(digits),
                List.copyOf(codecs),
                sounds.list(nowMs),
                List.copyOf(replies));
    }

    private <T> void add(List<T> list, T next, int most) {
        if (list.size() == most) {
            list.remove(0);
            condensed = true;
        }
        list.add(next);
    }
}
