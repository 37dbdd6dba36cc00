package rung.streams;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import rung.media.timeline.Timeline;
import rung.wire.Datagram;
import rung.wire.Traced;

/**
 * All that a flow's captured RTP shows.
 *
 * @param streams in order of their first packets
 */
public record CapturedAudio(List<StreamView> streams, List<TwoWays> sessions, boolean answered, boolean ended) {

    public static final CapturedAudio NONE = new CapturedAudio(List.of(), List.of(), false, false);

    /**
     * The passages of one session, oldest first.
     *
     * @param judged false for a stream whose gaps may be holds that the capture does not show
     */
    public record TwoWays(List<Passage> forth, List<Passage> back, boolean judged) {}

    /** Where a stream's packets count. */
    private record Target(List<Stretch> stretches, boolean toFirst) {}

    /** Reads every packet once. {@code messages} are the flow's, oldest first. */
    public static CapturedAudio of(List<Traced> messages, List<CapturedStream> captured) {
        Signalling signalling = new Signalling(messages);
        Map<RtpSession, List<Stretch>> stretches = new LinkedHashMap<>();
        signalling.sessions.forEach(session -> stretches.put(session, Stretch.of(session, signalling)));
        List<StreamReading> readings = new ArrayList<>();
        List<List<Target>> targets = new ArrayList<>();
        for (CapturedStream stream : captured) {
            List<Target> its = new ArrayList<>(1);
            List<RtpSession.Term> terms = List.of();
            for (Map.Entry<RtpSession, List<Stretch>> session : stretches.entrySet()) {
                RtpSession.Side receiver = session.getKey().receiverOf(stream, signalling.names(stream.destination()));
                if (receiver != null) {
                    its.add(new Target(session.getValue(), receiver.equals(session.getKey().first)));
                    terms = receiver.terms.stream()
                            .filter(term -> term.address() != null)
                            .toList();
                }
            }
            readings.add(new StreamReading(stream, signalling, terms, null));
            targets.add(its);
        }
        CapturedStream.Merged packets = new CapturedStream.Merged(captured);
        for (Datagram packet = packets.next(); packet != null; packet = packets.next()) {
            StreamReading reading = readings.get(packets.stream());
            reading.take(packet, tracksAt(packet.micros() / 1000, reading, targets.get(packets.stream())));
        }
        Map<StreamReading, StreamView> views = new LinkedHashMap<>();
        readings.forEach(reading -> views.put(reading, reading.view(idOf(views.size()))));
        List<TwoWays> sessions = new ArrayList<>();
        stretches.values().forEach(its -> sessions.add(twoWays(its, reading -> requireNonNull(views.get(reading)))));
        for (int at = 0; at < readings.size(); at++) {
            StreamReading reading = readings.get(at);
            if (targets.get(at).isEmpty() && reading.isAudio()) {
                sessions.add(alone(reading, requireNonNull(views.get(reading)), signalling.changes.isEmpty()));
            }
        }
        sessions.removeIf(session -> session.forth.isEmpty());
        return new CapturedAudio(
                List.copyOf(views.values()),
                sessions,
                signalling.answeredMs != Long.MAX_VALUE,
                signalling.hungUpMs != Long.MAX_VALUE);
    }

    /** That of the stream at an index. */
    public static String idOf(int index) {
        return "s" + (index + 1);
    }

    private static List<PlannedTrack> tracksAt(long ms, StreamReading reading, List<Target> targets) {
        List<PlannedTrack> tracks = new ArrayList<>(1);
        for (Target target : targets) {
            for (Stretch stretch : target.stretches) {
                if (ms >= stretch.startMs && ms < stretch.endMs) {
                    Stretch.Way way = target.toFirst ? stretch.toFirst : stretch.toSecond;
                    way.count(reading, ms);
                    tracks.add(way.track);
                }
            }
        }
        return tracks;
    }

    private static TwoWays twoWays(List<Stretch> stretches, Function<StreamReading, StreamView> views) {
        List<Stretch> seen = stretches.stream().filter(Stretch::inSight).toList();
        return new TwoWays(
                seen.stream()
                        .map(stretch -> stretch.toSecond.passage(stretch.judgedUntil(), views))
                        .toList(),
                seen.stream()
                        .map(stretch -> stretch.toFirst.passage(stretch.judgedUntil(), views))
                        .toList(),
                true);
    }

    /** A stream whose offer or answer the capture lacks. */
    private static TwoWays alone(StreamReading reading, StreamView view, boolean judged) {
        Timeline timeline = Stretch.timeline(view.timeline(), reading.contents.digits, view.sounds(), view);
        return new TwoWays(
                List.of(new Passage(reading.stream.source(), reading.stream.destination(), timeline, view.packets())),
                List.of(),
                judged);
    }
}
