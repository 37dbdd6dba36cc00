package rung.explain;

import java.util.List;
import java.util.stream.Stream;
import rung.base.Hosts;
import rung.diagnosis.AudioPath;
import rung.diagnosis.AudioPath.Basis;
import rung.diagnosis.AudioPath.End;
import rung.diagnosis.AudioPath.Sends;
import rung.diagnosis.AudioSession;
import rung.ladder.AudioEnd;
import rung.streams.CapturedAudio;
import rung.streams.Passage;

/** Tells captured RTP as the rules and the ladder want it. */
final class ObservedAudio {

    private ObservedAudio() {}

    static List<AudioSession> sessions(CapturedAudio audio) {
        return audio.sessions().stream()
                .filter(CapturedAudio.TwoWays::judged)
                .map(session -> {
                    AudioPath toCallee = path(session.forth(), session.back());
                    AudioPath toCaller = session.back().isEmpty()
                            ? new AudioPath(toCallee.to(), toCallee.from(), List.of(), Basis.ARRIVALS, null, List.of())
                            : path(session.back(), session.forth());
                    // The rules look for early media in the first.
                    return new AudioSession(
                            toCaller,
                            toCallee,
                            audio.answered() || session.back().isEmpty(),
                            audio.ended());
                })
                .toList();
    }

    private static AudioPath path(List<Passage> passages, List<Passage> opposite) {
        Passage last = passages.get(passages.size() - 1);
        Passage reply = opposite.isEmpty() ? null : opposite.get(opposite.size() - 1);
        boolean misdirected = reply != null
                && reply.packets() > 0
                && Hosts.isPrivate(last.dst().getAddress())
                && !Hosts.isPrivate(reply.src().getAddress());
        return new AudioPath(
                new End(Hosts.format(last.src()), null, Sends.UNKNOWN),
                new End(
                        Hosts.format(last.dst()),
                        null,
                        Sends.UNKNOWN,
                        reply != null && misdirected ? Hosts.format(reply.src()) : null),
                passages.stream()
                        .flatMap(passage -> passage.timeline().received().stream())
                        .toList(),
                Basis.ARRIVALS,
                null,
                passages.stream()
                        .flatMap(passage -> passage.timeline().sounds().stream())
                        .toList());
    }

    static List<AudioEnd> ends(String flow, CapturedAudio audio) {
        return audio.sessions().stream()
                .flatMap(session -> Stream.concat(session.forth().stream(), session.back().stream()))
                .map(passage -> new AudioEnd(
                        flow,
                        null,
                        "",
                        Hosts.format(passage.dst()),
                        Hosts.format(passage.src()),
                        passage.timeline(),
                        true))
                .toList();
    }
}
