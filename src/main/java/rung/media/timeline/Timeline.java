package rung.media.timeline;

import java.time.Instant;
import java.util.List;
import java.util.Objects;

/**
 * A call's audio in both directions, oldest first.
 *
 * @param condensed whether spans were merged, or the oldest digits or codecs dropped, to stay within the limits
 */
public record Timeline(
        List<Span> received, List<Span> sent, boolean condensed, List<Digit> digits, List<CodecUse> codecs) {

    /** A key press that went or came as a telephone-event (RFC 4733). */
    public record Digit(Instant time, char key, boolean sent) {}

    /** The codec that was agreed from that moment on. */
    public record CodecUse(Instant since, String codec, boolean srtp) {}

    /** A stored timeline may lack the last two. */
    public Timeline {
        digits = Objects.requireNonNullElse(digits, List.of());
        codecs = Objects.requireNonNullElse(codecs, List.of());
    }
}
