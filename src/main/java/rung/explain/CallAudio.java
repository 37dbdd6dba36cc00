package rung.explain;

import static java.util.Objects.requireNonNullElse;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import rung.call.view.CallView;
import rung.diagnosis.AudioPath;
import rung.diagnosis.AudioPath.Basis;
import rung.diagnosis.AudioPath.End;
import rung.diagnosis.AudioPath.Sends;
import rung.diagnosis.AudioSession;
import rung.ladder.AudioEnd;
import rung.media.stream.AudioStats;
import rung.media.timeline.Span;
import rung.media.timeline.Timeline;
import rung.streams.StreamView;

/** Tells the audio of our own calls as the rules want it: between two ends, either of which may be ours. */
final class CallAudio {
    private CallAudio() {}

    /** {@code legs} are the calls of one flow. Two that were answered are the two ends of one session. */
    static List<AudioSession> of(List<CallView> legs) {
        List<AudioSession> sessions = new ArrayList<>();
        List<CallView> told = new ArrayList<>();
        for (CallView call : legs) {
            AudioStats audio = call.audio();
            if (audio == null || told.contains(call)) {
                continue;
            }
            CallView other = legs.stream()
                    .filter(leg ->
                            call.answered() != null && leg.answered() != null && leg.direction() != call.direction())
                    .findFirst()
                    .orElse(null);
            End near = end(call);
            End far = other == null ? new End(audio.remote(), null, Sends.UNKNOWN) : end(other);
            AudioStats farAudio = other == null ? null : other.audio();
            AudioPath out = other == null || farAudio == null
                    ? departures(call, audio, near, far)
                    : arrivals(other, farAudio, near, far);
            sessions.add(new AudioSession(
                    arrivals(call, audio, far, near), out, call.answered() != null, call.ended() != null));
            if (other != null) {
                told.add(other);
            }
        }
        return sessions;
    }

    /** The same for the ladder; null for a call with no audio. */
    static @Nullable AudioEnd endOf(CallView call) {
        AudioStats audio = call.audio();
        if (audio == null || audio.codec() == null || call.flow() == null) {
            return null;
        }
        Timeline stored = audio.timeline();
        Timeline timeline = stored != null && !stored.codecs().isEmpty()
                ? stored
                : new Timeline(
                        received(call, audio),
                        sent(call, audio),
                        false,
                        List.of(),
                        List.of(new Timeline.CodecUse(call.started(), audio.codec(), audio.srtp())),
                        List.of(),
                        List.of());
        return new AudioEnd(
                call.flow(),
                call.id(),
                call.phone(),
                audio.local(),
                audio.remote(),
                timeline,
                audio.remotePacketsLost() != null);
    }

    /** One direction as a stream; null if it had no packet. */
    static @Nullable StreamView stream(String id, CallView call, boolean sent) {
        AudioStats audio = call.audio();
        if (audio == null
                || audio.local() == null
                || audio.remote() == null
                || (sent ? audio.packetsSent() : audio.packetsReceived()) == 0) {
            return null;
        }
        List<Span> spans = sent ? sent(call, audio) : received(call, audio);
        List<Timeline.Digit> digits =
                audio.timeline() == null ? List.of() : audio.timeline().digits();
        return new StreamView(
                id,
                sent ? audio.local() : audio.remote(),
                sent ? audio.remote() : audio.local(),
                null,
                "audio",
                audio.codec(),
                spans.isEmpty() ? null : spans.get(0).start(),
                spans.stream().mapToLong(Span::ms).sum(),
                sent ? audio.packetsSent() : audio.packetsReceived(),
                sent ? requireNonNullElse(audio.remotePacketsLost(), 0L) : audio.packetsLost(),
                sent ? null : Double.valueOf(audio.jitterMs()),
                null,
                null,
                sent ? null : audio.mos(),
                sent ? null : audio.mosScale(),
                digits.stream()
                        .filter(digit -> digit.sent() == sent)
                        .map(digit -> String.valueOf(digit.key()))
                        .collect(Collectors.joining()),
                audio.srtp(),
                false,
                spans,
                sent || audio.timeline() == null ? List.of() : audio.timeline().sounds());
    }

    private static End end(CallView call) {
        AudioStats audio = call.audio();
        return audio == null
                ? new End(null, call.phone(), Sends.NOTHING)
                : new End(audio.local(), call.phone(), audio.spoke() ? Sends.SOUND : Sends.SILENCE);
    }

    private static AudioPath arrivals(CallView call, AudioStats audio, End from, End to) {
        return new AudioPath(
                from,
                to,
                received(call, audio),
                Basis.ARRIVALS,
                audio.mos(),
                audio.timeline() == null ? List.of() : audio.timeline().sounds());
    }

    private static List<Span> received(CallView call, AudioStats audio) {
        Timeline timeline = audio.timeline();
        return timeline != null
                ? timeline.received()
                : whole(
                        call,
                        audio,
                        audio.heard(),
                        audio.expectingMs(),
                        audio.packetsReceived(),
                        audio.packetsLost(),
                        audio.jitterMs());
    }

    private static AudioPath departures(CallView call, AudioStats audio, End from, End to) {
        return new AudioPath(
                from,
                to,
                sent(call, audio),
                audio.remotePacketsLost() == null ? Basis.DEPARTURES : Basis.REPORTS,
                null,
                List.of());
    }

    private static List<Span> sent(CallView call, AudioStats audio) {
        Timeline timeline = audio.timeline();
        long lost = requireNonNullElse(audio.remotePacketsLost(), 0L);
        return timeline != null
                ? timeline.sent()
                : whole(call, audio, audio.spoke(), audio.sendingMs(), audio.packetsSent(), lost, 0);
    }

    /** A call that was stored with totals alone is one span in each direction. */
    private static List<Span> whole(
            CallView call, AudioStats audio, boolean sound, long ms, long packets, long lost, double jitterMs) {
        Instant answered = call.answered();
        if (answered == null || ms == 0) {
            return List.of();
        }
        Span.State state = packets == 0 ? Span.State.MISSING : sound ? Span.State.FLOWING : Span.State.SILENT;
        return List.of(new Span(state, answered, ms, false, audio.remote(), packets, lost, jitterMs, false, null));
    }
}
