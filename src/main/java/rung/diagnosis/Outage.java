package rung.diagnosis;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import rung.media.timeline.Ignored;
import rung.media.timeline.Span;

/**
 * Spans in a row in which the session called for audio and none got through.
 *
 * @param resumed whether audio got through again later
 */
record Outage(List<Span> spans, boolean resumed) {
    /** Fewer are strays, keep-alives or the last of an old stream, and not the audio. */
    private static final int STREAM_PACKETS = 10;

    private static final int STREAM_PACKETS_A_SECOND = 4;

    static List<Outage> in(AudioPath path) {
        List<Outage> outages = new ArrayList<>();
        List<Span> run = new ArrayList<>();
        List<Span> all = path.spans();
        for (int at = 0; at <= all.size(); at++) {
            if (at < all.size() && !all.get(at).early() && all.get(at).state().fails()) {
                run.add(all.get(at));
            } else if (!run.isEmpty()) {
                boolean resumed = all.subList(at, all.size()).stream()
                        .anyMatch(span -> span.state().carries() && span.packets() > 0);
                outages.add(new Outage(List.copyOf(run), resumed));
                run.clear();
            }
        }
        return outages;
    }

    Instant start() {
        return spans.get(0).start();
    }

    long ms() {
        return spans.stream().mapToLong(Span::ms).sum();
    }

    /** The packets that were sent in it, as far as the sender is the one who counted. */
    long packets() {
        return spans.stream().mapToLong(Span::packets).sum();
    }

    /** Where the audio was last meant to come from or go to. */
    @Nullable
    String peer() {
        return spans.get(spans.size() - 1).peer();
    }

    /** The stream that arrived in it and could not be used, if there was one. */
    @Nullable
    Ignored unusable() {
        Ignored most = null;
        for (Span span : spans) {
            Ignored some = span.ignored();
            if (some != null && some.packets() * 1000 >= STREAM_PACKETS_A_SECOND * span.ms()) {
                most = Ignored.most(most, some);
            }
        }
        if (most == null) {
            return null;
        }
        // The old address goes on for a moment after any move.
        int least = most.cause() == Ignored.Cause.FORMER_SOURCE ? 5 * STREAM_PACKETS : STREAM_PACKETS;
        return most.packets() >= least ? most : null;
    }
}
