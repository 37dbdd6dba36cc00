package rung.media.timeline;

import java.time.Instant;
import java.util.List;
import java.util.Objects;

/**
 * A call's audio in both directions, oldest first.
 *
 * @param condensed whether spans were merged, or the oldest of the other entries dropped, to stay within the limits
 */
public record Timeline(
        List<Span> received,
        List<Span> sent,
        boolean condensed,
        List<Digit> digits,
        List<CodecUse> codecs,
        List<Sound> sounds,
        List<ReplyDelay> replies) {

    /** A key press that went or came in the RTP stream. One that was stored with no mode was a telephone-event. */
    public record Digit(Instant time, char key, boolean sent, DtmfMode mode) {
        public Digit {
            mode = Objects.requireNonNullElse(mode, DtmfMode.RTP);
        }
    }

    /** The codec that was agreed from that moment on. */
    public record CodecUse(Instant since, String codec, boolean srtp) {}

    /** Something that was recognised in what was received. */
    public record Sound(SoundKind kind, Instant start, long ms, boolean early) {
        public Instant end() {
            return start.plusMillis(ms);
        }
    }

    /** The far end's sound began at that time, so long after ours had ended. */
    public record ReplyDelay(Instant time, long ms) {}

    /** A stored timeline may lack the last four. */
    public Timeline {
        digits = Objects.requireNonNullElse(digits, List.of());
        codecs = Objects.requireNonNullElse(codecs, List.of());
        sounds = Objects.requireNonNullElse(sounds, List.of());
        replies = Objects.requireNonNullElse(replies, List.of());
    }

    /** How many entries it has beside its spans. */
    public int moments() {
        return digits.size() + codecs.size() + sounds.size() + replies.size();
    }
}
