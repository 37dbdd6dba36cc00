package rung.diagnosis;

import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import rung.diagnosis.Finding.Severity;
import rung.media.timeline.SoundKind;
import rung.media.timeline.Timeline;

/** Says what the tones in a call's audio mean, where its SIP says something else or nothing. */
final class ToneRules {
    private static final String GATEWAY =
            " A gateway to an analogue or ISDN line, or a PBX that answers before it dials on, passes the network's tone through where a SIP status would be of more use.";

    private final ExaminedFlow flow;
    private final AudioPath path;

    private ToneRules(ExaminedFlow flow, AudioPath path) {
        this.flow = flow;
        this.path = path;
    }

    static void examine(ExaminedFlow flow) {
        for (AudioSession session : flow.evidence.audio()) {
            for (AudioPath path : List.of(session.forth(), session.back())) {
                ToneRules rules = new ToneRules(flow, path);
                if (session.answered()) {
                    rules.afterAnswer();
                } else {
                    rules.first(SoundKind::failure, true).ifPresent(rules::unanswered);
                }
            }
        }
    }

    private void afterAnswer() {
        first(SoundKind::failure, false).ifPresent(this::failure);
        first(SoundKind.FAX::equals, false)
                .ifPresent(tone -> report(
                        "fax-tone",
                        Severity.INFO,
                        heard(tone) + ", " + path.moment(tone.start()) + ".",
                        "A fax machine or a modem is on the line. If a person should be, check the number and its routing."
                                + " A fax needs T.38, or G.711 with no loss and no transcoding."));
        first(SoundKind.RINGBACK::equals, false)
                .filter(tone -> !speechBefore(tone))
                .ifPresent(tone -> report(
                        "ringback-after-answer",
                        Severity.INFO,
                        followed(tone),
                        "A PBX, queue or gateway has answered and is ringing somebody else, so the 200 does not mean that"
                                + " a person has picked up. The call is charged from that 200."));
    }

    /** After speech, it is how an analogue line says that the other party has hung up. */
    private void failure(Timeline.Sound tone) {
        boolean late = speechBefore(tone);
        report(
                Diagnosis.FAILURE_TONE,
                late ? Severity.WARNING : Severity.ERROR,
                late ? heard(tone) + " after speech, " + path.moment(tone.start()) + "." : followed(tone),
                late
                        ? "The other party has hung up, or an announcement has ended, and no BYE was sent for it. Turn on the"
                                + " gateway's disconnect supervision, such as busy detection."
                        : meaning(tone.kind()) + GATEWAY);
    }

    /** A refusal that follows says the same, and has a finding of its own. */
    private void unanswered(Timeline.Sound tone) {
        boolean refused = flow.has("refused");
        report(
                Diagnosis.FAILURE_TONE,
                refused ? Severity.INFO : Severity.WARNING,
                heard(tone) + ", in early media.",
                meaning(tone.kind())
                        + (refused ? "" : " It is said in the audio alone, so the call may ring until it times out."));
    }

    private static String meaning(SoundKind kind) {
        return switch (kind) {
            case BUSY -> "The number is engaged, or its owner has refused the call.";
            case CONGESTION ->
                "The network has no free line or no route: check the number's format and the trunk's channels."
                        + " In some countries, such as Brazil, Spain and Sweden, this cadence means busy.";
            default -> "The number is not in service or cannot be reached; the announcement after the tone says which.";
        };
    }

    private Optional<Timeline.Sound> first(Predicate<SoundKind> kind, boolean early) {
        return path.sounds().stream()
                .filter(sound -> sound.early() == early && kind.test(sound.kind()))
                .findFirst();
    }

    private boolean speechBefore(Timeline.Sound tone) {
        return first(SoundKind.SPEECH::equals, false)
                .filter(speech -> speech.start().isBefore(tone.start()))
                .isPresent();
    }

    private String followed(Timeline.Sound tone) {
        return "The call was answered, but what followed was a " + tone.kind().words() + " from " + path.from() + " to "
                + path.to() + ", " + path.moment(tone.start()) + ".";
    }

    private String heard(Timeline.Sound tone) {
        return path.to() + (path.captured() ? " was sent a " : " heard a ")
                + tone.kind().words() + " from " + path.from();
    }

    /** What one of our own phones plays is the user's doing. */
    private void report(String code, Severity severity, String detail, String advice) {
        flow.report(
                code,
                path.subject(),
                path.from().phone() != null ? Severity.INFO : severity,
                flow.setUp(path.to().phone()),
                detail,
                advice);
    }
}
