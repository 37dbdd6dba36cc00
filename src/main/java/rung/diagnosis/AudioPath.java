package rung.diagnosis;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import rung.media.timeline.Span;
import rung.media.timeline.Timeline;

/**
 * One direction of a call's audio.
 *
 * @param mos the estimate over the whole call, where the receiver's figures are known
 * @param sounds what was recognised in it, where it was listened to
 */
public record AudioPath(
        End from,
        End to,
        List<Span> spans,
        Basis basis,
        @Nullable Double mos,
        List<Timeline.Sound> sounds) {
    /**
     * The sender or the receiver.
     *
     * @param address for RTP, by its SDP
     * @param phone if it is one of ours
     * @param seenAt where its own packets come from, if that shows that those sent to its address cannot reach it
     */
    public record End(
            @Nullable String address,
            @Nullable String phone,
            Sends sends,
            @Nullable String seenAt) {

        public End(@Nullable String address, @Nullable String phone, Sends sends) {
            this(address, phone, sends, null);
        }

        @Override
        public String toString() {
            return phone != null ? phone : Objects.requireNonNullElse(address, "the peer");
        }
    }

    /** What an end is set to send. */
    public enum Sends {
        SOUND,
        /** Or an echo, which is as silent as what it gets. */
        SILENCE,
        NOTHING,
        UNKNOWN
    }

    /** What the spans rest on. */
    public enum Basis {
        /** The packets that reached the receiver, or that passed a capture on their way. */
        ARRIVALS,
        /** The packets that left the sender, and the receiver's RTCP. */
        REPORTS,
        /** The packets that left the sender. */
        DEPARTURES
    }

    /** The spans from the answer on in which the session called for audio. */
    List<Span> judged() {
        return spans.stream()
                .filter(span -> !span.early() && span.state() != Span.State.ON_HOLD)
                .toList();
    }

    /** Whether it is between other hosts. */
    boolean captured() {
        return from.phone == null && to.phone == null;
    }

    long expectedMs() {
        return judged().stream().mapToLong(Span::ms).sum();
    }

    /** How many packets got through. */
    long carried() {
        return judged().stream()
                .filter(span -> span.state().carries())
                .mapToLong(Span::packets)
                .sum();
    }

    long earlySoundMs() {
        return spans.stream()
                .filter(span -> span.early() && span.state() == Span.State.FLOWING)
                .mapToLong(Span::ms)
                .sum();
    }

    /** Such as "2.4 s after the answer". */
    String moment(Instant time) {
        Instant answer = spans.stream()
                .filter(span -> !span.early())
                .map(Span::start)
                .findFirst()
                .orElse(time);
        return FindingText.seconds(Duration.between(answer, time).toMillis()) + " after the answer";
    }

    String subject() {
        return from + " " + to;
    }
}
