package rung.streams;

import java.net.InetSocketAddress;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import rung.base.Hosts;
import rung.media.timeline.Span;
import rung.media.timeline.Timeline;
import rung.streams.RtpSession.Term;

/** A time in which a session kept its addresses, with a track for each direction. */
final class Stretch {

    /** Packets on the old path go on for a moment after a move. */
    private static final long SETTLING_MS = 1000;

    /** The way to one side. */
    final class Way {
        final PlannedTrack track;
        private final InetSocketAddress sender;
        private final InetSocketAddress receiver;
        private final Map<StreamReading, Long> packets = new LinkedHashMap<>();

        private Way(List<Term> terms, InetSocketAddress sender, InetSocketAddress receiver, long answeredMs) {
            this.sender = sender;
            this.receiver = receiver;
            track = new PlannedTrack(terms, startMs, answeredMs, Hosts.format(sender));
        }

        void count(StreamReading stream, long ms) {
            packets.merge(stream, 1L, Long::sum);
            lastMs = Math.max(lastMs, ms);
        }

        Passage passage(long untilMs, Function<StreamReading, StreamView> views) {
            StreamReading main = packets.entrySet().stream()
                    .max(Map.Entry.comparingByValue())
                    .map(Map.Entry::getKey)
                    .orElse(null);
            InetSocketAddress src = main == null ? sender : main.stream.source();
            List<Span> spans = track.at(untilMs).spans(untilMs).stream()
                    .map(span -> span.from(Hosts.format(src)))
                    .toList();
            List<Timeline.Digit> digits = packets.keySet().stream()
                    .flatMap(stream -> stream.contents.digits.stream())
                    .filter(digit -> holds(digit.time()))
                    .sorted(Comparator.comparing(Timeline.Digit::time))
                    .toList();
            List<Timeline.Sound> sounds = packets.keySet().stream()
                    .flatMap(stream -> views.apply(stream).sounds().stream())
                    .filter(sound -> holds(sound.start().plusMillis(sound.ms() / 2)))
                    .sorted(Comparator.comparing(Timeline.Sound::start))
                    .toList();
            return new Passage(
                    src,
                    main == null ? receiver : main.stream.destination(),
                    timeline(spans, digits, sounds, main == null ? null : views.apply(main)),
                    packets.values().stream().mapToLong(Long::longValue).sum());
        }
    }

    final long startMs;
    final Way toFirst;
    final Way toSecond;
    private final boolean moved;
    long endMs;
    private long lastMs = Long.MIN_VALUE;

    private Stretch(
            RtpSession session,
            long startMs,
            InetSocketAddress first,
            InetSocketAddress second,
            Signalling signalling) {
        this.startMs = startMs;
        endMs = signalling.hungUpMs;
        moved = startMs > signalling.answeredMs && signalling.changes.contains(startMs);
        toFirst = new Way(session.first.terms, second, first, signalling.answeredMs);
        toSecond = new Way(session.second.terms, first, second, signalling.answeredMs);
    }

    /** In order. */
    static List<Stretch> of(RtpSession session, Signalling signalling) {
        List<Stretch> stretches = new ArrayList<>();
        Stretch open = null;
        for (int at = 0; at < session.first.terms.size(); at++) {
            long ms = session.first.terms.get(at).ms();
            InetSocketAddress first = session.first.terms.get(at).address();
            InetSocketAddress second = session.second.terms.get(at).address();
            boolean stays =
                    open != null && open.toFirst.receiver.equals(first) && open.toSecond.receiver.equals(second);
            if (!stays && ms < signalling.hungUpMs) {
                if (open != null) {
                    open.endMs = ms;
                }
                open = first == null || second == null ? null : new Stretch(session, ms, first, second, signalling);
                if (open != null) {
                    stretches.add(open);
                }
            }
        }
        return stretches;
    }

    private boolean holds(Instant time) {
        return time.toEpochMilli() >= startMs && time.toEpochMilli() < endMs;
    }

    /** With no packet either way, the audio went a way that the capture does not see. */
    boolean inSight() {
        return lastMs >= startMs + (moved ? SETTLING_MS : 0);
    }

    /** Where the capture shows no end, nothing is known beyond the last packet. */
    long judgedUntil() {
        return endMs != Long.MAX_VALUE ? endMs : lastMs + 1;
    }

    static Timeline timeline(
            List<Span> spans, List<Timeline.Digit> digits, List<Timeline.Sound> sounds, @Nullable StreamView stream) {
        String codec = stream == null ? null : stream.codec();
        return new Timeline(
                spans,
                List.of(),
                false,
                digits,
                stream == null || codec == null
                        ? List.of()
                        : List.of(new Timeline.CodecUse(Instant.EPOCH, codec, stream.srtp())),
                sounds,
                List.of());
    }
}
