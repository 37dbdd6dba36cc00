package rung.ladder;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import rung.base.Labels;
import rung.ladder.Band.Health;
import rung.ladder.Band.State;
import rung.media.timeline.DtmfMode;
import rung.media.timeline.Ignored;
import rung.media.timeline.Span;
import rung.media.timeline.Timeline;

/** Turns the timelines of calls into bands between lanes. */
public final class Bands {
    /** Audio takes a moment to start, to move and to be judged, which needs no row of its own. */
    private static final long BRIEF_MS = 1000;

    /** Fewer were only on their way as a hold began. More are its music. */
    private static final long BRIEF_PACKETS = 10;

    private static final long SHORT_GAP_MS = 1500;
    private static final double POOR_LOSS = 0.03;
    private static final long DIGIT_RUN_MS = 500;
    private static final int LONGEST_RUN = 16;

    /** A timeline is no more exact than this, so audio that begins during an offer's exchange is drawn after it. */
    private static final long EXCHANGE_MICROS = 100_000;

    private final List<Arrow> arrows;
    private final Set<String> shown;
    private final RtpLanes lanes;
    private final List<Band> bands = new ArrayList<>();

    private Bands(List<Arrow> arrows, List<AudioEnd> ends, Set<String> shown) {
        this.arrows = arrows;
        this.shown = shown;
        lanes = new RtpLanes(ends, arrows);
    }

    /** Those of the flows that have arrows, oldest first. {@code ends} may hold other calls that their RTP went to. */
    public static List<Band> of(List<Arrow> arrows, List<AudioEnd> ends) {
        Bands all = new Bands(
                arrows,
                ends,
                arrows.stream()
                        .map(arrow -> String.valueOf(arrow.traced().flow()))
                        .collect(Collectors.toSet()));
        for (AudioEnd end : ends) {
            if (all.shown.contains(end.flow())) {
                for (boolean sent : List.of(true, false)) {
                    List<Span> spans =
                            sent ? end.timeline().sent() : end.timeline().received();
                    smoothed(spans).forEach(span -> all.addSpan(end, sent, span));
                    all.addDigits(end, sent, spans);
                }
            }
        }
        all.bands.sort(Comparator.comparing(Band::start));
        return all.bands;
    }

    private static List<Span> smoothed(List<Span> spans) {
        List<Span> kept = new ArrayList<>();
        for (int i = 0; i < spans.size(); i++) {
            Span span = spans.get(i);
            int last = kept.size() - 1;
            Span before = last >= 0
                            && kept.get(last).sameSession(span)
                            && kept.get(last).state().carries()
                    ? kept.get(last)
                    : null;
            boolean interrupts = before != null
                    && i + 1 < spans.size()
                    && spans.get(i + 1).state().carries();
            if (before != null && span.state().carries() && readAsOne(before, span)) {
                boolean first = before.state() == span.state()
                        ? before.ms() >= span.ms()
                        : before.state() == Span.State.FLOWING;
                kept.set(last, before.join(span, first ? before : span));
            } else if (span.state() != Span.State.MISSING || span.ms() >= BRIEF_MS || interrupts || spans.size() == 1) {
                kept.add(span);
            }
        }
        return kept;
    }

    /** A moment of silence is lost in the sound around it, but not a moment of sound in silence. */
    private static boolean readAsOne(Span one, Span next) {
        if (one.state() != next.state()) {
            return (one.state() == Span.State.SILENT ? one : next).ms() < BRIEF_MS;
        }
        return poor(one) == poor(next) || Math.min(one.ms(), next.ms()) < BRIEF_MS;
    }

    private static boolean poor(Span span) {
        return span.impaired() || span.lost() > POOR_LOSS * (span.packets() + span.lost());
    }

    private void addSpan(AudioEnd end, boolean sent, Span span) {
        String length = Plain.seconds(span.ms());
        String codec = codecsIn(end, span);
        double loss = (double) span.lost() / Math.max(1, sent ? span.packets() : span.packets() + span.lost());
        String figures = sent && !end.reported() ? " sent" : ", " + percent(loss) + " lost";
        Ignored ignored = span.ignored();
        String text = switch (span.state()) {
            case FLOWING ->
                (span.early() ? "early media " : "") + codec + " " + length + figures
                        + (sent ? "" : soundsIn(end, span));
            case SILENT -> (span.early() ? "early " : "") + "silence " + codec + " " + length + figures;
            case MISSING ->
                (span.early() ? "no early media " : sent && span.packets() > 0 ? "undelivered " : "no audio ") + length;
            case ON_HOLD ->
                "on hold " + length + (span.packets() > BRIEF_PACKETS ? ", with " + span.packets() + " packets" : "");
            case REJECTED ->
                "unusable " + length
                        + (ignored == null
                                ? ""
                                : ", " + Labels.of(ignored.cause()).replace('-', ' '));
        };
        Health health;
        if (span.state().carries()) {
            health = poor(span) ? Health.POOR : Health.GOOD;
            text += span.impaired() && loss <= POOR_LOSS ? ", rough" : "";
        } else if (span.state() == Span.State.ON_HOLD || (span.early() && span.state() == Span.State.MISSING)) {
            health = Health.IDLE;
        } else {
            health = span.ms() < SHORT_GAP_MS ? Health.POOR : Health.NONE;
        }
        add(
                end,
                sent,
                span,
                afterExchange(end, span),
                State.valueOf(span.state().name()),
                health,
                text);
    }

    private void addDigits(AudioEnd end, boolean sent, List<Span> spans) {
        List<Timeline.Digit> digits = end.timeline().digits().stream()
                .filter(digit -> digit.sent() == sent)
                .toList();
        for (int first = 0, last = 0; first < digits.size(); first = ++last) {
            StringBuilder keys = new StringBuilder().append(digits.get(first).key());
            while (last + 1 < digits.size()
                    && keys.length() < LONGEST_RUN
                    && digits.get(last + 1).mode() == digits.get(first).mode()
                    && msBetween(digits.get(last), digits.get(last + 1)) < DIGIT_RUN_MS) {
                keys.append(digits.get(++last).key());
            }
            Instant time = digits.get(first).time();
            Span around = spans.stream()
                    .filter(span -> !span.start().isAfter(time))
                    .reduce((one, next) -> next)
                    .orElse(null);
            Span run = new Span(
                    Span.State.FLOWING,
                    time,
                    msBetween(digits.get(first), digits.get(last)),
                    around != null && around.early(),
                    around == null ? end.remote() : around.peer(),
                    0,
                    0,
                    0,
                    false,
                    null);
            add(
                    end,
                    sent,
                    run,
                    time,
                    State.DIGITS,
                    Health.GOOD,
                    (keys.length() == 1 ? "digit " : "digits ")
                            + keys
                            + (digits.get(first).mode() == DtmfMode.INBAND ? " as tones" : ""));
        }
    }

    private void add(AudioEnd end, boolean sent, Span span, Instant start, State state, Health health, String text) {
        if (end.call() == null) {
            String from = lanes.observedAt(end.flow(), String.valueOf(span.peer()));
            String to = lanes.observedAt(end.flow(), String.valueOf(end.address()));
            bands.add(new Band(
                    end.flow(),
                    null,
                    start,
                    span.ms(),
                    from,
                    to,
                    span.peer(),
                    end.address(),
                    state,
                    span.early(),
                    health,
                    text));
            return;
        }
        AudioEnd other = lanes.ownAt(span.peer(), span.start(), span.end());
        // Between two of our phones each direction is drawn once, from what the receiver saw.
        if (sent && other != null && shown.contains(other.flow()) && hears(other, end, span)) {
            return;
        }
        String far = other == null ? lanes.peerAt(end, span.peer()) : other.phone();
        bands.add(new Band(
                end.flow(),
                end.call(),
                start,
                span.ms(),
                sent ? end.phone() : far,
                sent ? far : end.phone(),
                sent ? end.address() : span.peer(),
                sent ? span.peer() : end.address(),
                state,
                span.early(),
                health,
                text));
    }

    private boolean hears(AudioEnd receiver, AudioEnd sender, Span span) {
        return receiver.timeline().received().stream()
                .anyMatch(heard -> sender.equals(lanes.ownAt(heard.peer(), span.start(), span.end())));
    }

    private Instant afterExchange(AudioEnd end, Span span) {
        long start = ChronoUnit.MICROS.between(Instant.EPOCH, span.start());
        long latest = start + Math.min(EXCHANGE_MICROS, span.ms() * 1000);
        long drawn = start;
        for (Arrow arrow : arrows) {
            if (end.flow().equals(arrow.traced().flow()) && arrow.micros() >= start && arrow.micros() <= latest) {
                Integer status = arrow.message().status();
                boolean part = span.early()
                        ? status != null && status < 200
                        : status != null || "ACK".equals(arrow.message().method());
                // The span's start is rounded down to a millisecond, which may put it before the request that began it.
                if (!part && arrow.micros() - start >= 1000) {
                    break;
                }
                drawn = arrow.micros();
            }
        }
        return Instant.EPOCH.plus(drawn, ChronoUnit.MICROS);
    }

    private static String soundsIn(AudioEnd end, Span span) {
        return end.timeline().sounds().stream()
                .filter(sound -> sound.early() == span.early()
                        && sound.start().isBefore(span.end())
                        && sound.end().isAfter(span.start()))
                .map(sound -> ", " + sound.kind().words())
                .distinct()
                .collect(Collectors.joining());
    }

    private static String codecsIn(AudioEnd end, Span span) {
        List<String> used = new ArrayList<>();
        for (Timeline.CodecUse use : end.timeline().codecs()) {
            if (!use.since().isAfter(span.start())) {
                used.clear();
            }
            if (used.isEmpty() || use.since().isBefore(span.end())) {
                used.add(use.codec() + (use.srtp() ? " SRTP" : ""));
            }
        }
        return used.isEmpty() ? "RTP" : used.stream().distinct().collect(Collectors.joining(" then "));
    }

    private static long msBetween(Timeline.Digit one, Timeline.Digit next) {
        return ChronoUnit.MILLIS.between(one.time(), next.time());
    }

    private static String percent(double share) {
        return share == 0 ? "0%" : share < 0.001 ? "<0.1%" : String.format(Locale.ROOT, "%.1f%%", 100 * share);
    }
}
