package rung.media.timeline;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/** The newest of what happens to a call's audio at one moment: key presses, and changes of codec. */
public final class Moments {
    private static final int MOST_DIGITS = 128;
    private static final int MOST_CODECS = 16;

    private final List<Timeline.Digit> digits = new ArrayList<>(0);
    private final List<Timeline.CodecUse> codecs = new ArrayList<>(1);
    private boolean condensed;

    public void digit(long nowMs, char key, boolean sent) {
        add(digits, new Timeline.Digit(Instant.ofEpochMilli(nowMs), key, sent), MOST_DIGITS);
    }

    public void agreed(long nowMs, String codec, boolean srtp) {
        Timeline.CodecUse last = codecs.isEmpty() ? null : codecs.get(codecs.size() - 1);
        if (last == null || !last.codec().equals(codec) || last.srtp() != srtp) {
            add(codecs, new Timeline.CodecUse(Instant.ofEpochMilli(nowMs), codec, srtp), MOST_CODECS);
        }
    }

    public Timeline with(Track received, Track sent, long nowMs) {
        List<Span> in = received.spans(nowMs);
        List<Span> out = sent.spans(nowMs);
        return new Timeline(
                in,
                out,
                condensed || received.condensed() || sent.condensed(),
                List.copyOf(digits),
                List.copyOf(codecs));
    }

    private <T> void add(List<T> list, T next, int most) {
        if (list.size() == most) {
            list.remove(0);
            condensed = true;
        }
        list.add(next);
    }
}
