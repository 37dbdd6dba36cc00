package rung.ladder;

import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import rung.base.Hosts;
import rung.diagnosis.Finding;
import rung.wire.Capture;
import rung.wire.Direction;
import rung.wire.Traced;
import rung.wire.WireMessage;

/**
 * Messages laid out as arrows between lanes, by the rule that the page follows too.
 *
 * @param lanes in order of first appearance, a sender before its receiver
 * @param flows the Call-ID of each flow shown, in order of first appearance
 * @param findings numbered from 1
 * @param omitted how many earlier messages the flows have beyond those shown
 */
public record Ladder(List<Lane> lanes, List<Row> rows, List<String> flows, List<Finding> findings, long omitted) {
    private static final int LONGEST_LABEL = 44;

    /** One of our phones with its socket's address, or else a bare address. */
    public record Lane(String name, @Nullable String address) {}

    /**
     * One arrow.
     *
     * @param from an index into the lanes, like {@code to}
     * @param flow an index into the flows
     * @param findings the numbers of the findings that point at it
     */
    public record Row(int from, int to, Traced traced, int flow, List<Integer> findings) {
        /** The method or status, short enough for an arrow and free of control characters. */
        public String label() {
            WireMessage message = traced.message();
            String text = switch (message.kind()) {
                case REQUEST -> String.valueOf(message.method());
                case RESPONSE -> message.status() + " " + message.reason();
                case MALFORMED -> "malformed: " + message.startLine();
            };
            return Plain.line(text, LONGEST_LABEL) + (message.sdp() == null ? "" : " (SDP)");
        }
    }

    public static Ladder of(List<Traced> messages) {
        return of(messages, List.of(), 0);
    }

    public static Ladder of(List<Traced> messages, List<Finding> findings, long omitted) {
        List<Traced> ordered = new ArrayList<>(messages);
        ordered.sort(Comparator.comparingLong(Traced::seq));
        Map<Long, Traced> arrivals = arrivals(ordered);
        Map<Long, Traced> merged = new HashMap<>();
        arrivals.values().forEach(arrival -> merged.put(arrival.seq(), arrival));

        Map<String, Integer> laneNumbers = new HashMap<>();
        List<Lane> lanes = new ArrayList<>();
        Map<String, String> callIds = new LinkedHashMap<>();
        List<Row> rows = new ArrayList<>();
        for (Traced traced : ordered) {
            if (merged.containsKey(traced.seq())) {
                continue;
            }
            Capture capture = traced.capture();
            Traced arrival = arrivals.get(traced.seq());
            Lane near = ours(capture);
            Lane far = arrival == null ? new Lane(Hosts.format(capture.remote()), null) : ours(arrival.capture());
            boolean out = capture.direction() == Direction.OUT;
            int from = place(out ? near : far, lanes, laneNumbers);
            int to = place(out ? far : near, lanes, laneNumbers);
            String flow = String.valueOf(traced.flow());
            callIds.computeIfAbsent(
                    flow, id -> Objects.requireNonNullElse(traced.message().callId(), "(none)"));
            int flowNumber = List.copyOf(callIds.keySet()).indexOf(flow);
            rows.add(new Row(from, to, traced, flowNumber, pointingAt(findings, traced, arrival)));
        }
        return new Ladder(lanes, rows, List.copyOf(callIds.values()), findings, omitted);
    }

    /** Seconds since the first row, to the millisecond. */
    String offset(Row row) {
        long micros = row.traced().capture().micros() - startMicros();
        return String.format(Locale.ROOT, "%.3f", micros / 1e6);
    }

    /** What stands beside an arrow: its flow if there are several, its CSeq, and whether it is a repeat. */
    String aside(Row row) {
        WireMessage message = row.traced().message();
        List<String> parts = new ArrayList<>();
        if (flows.size() > 1) {
            parts.add("flow " + (row.flow() + 1));
        }
        if (message.cseq() != null && message.method() != null) {
            parts.add("CSeq " + message.cseq() + " " + Plain.line(message.method(), 16));
        }
        if (row.traced().retransmission()) {
            parts.add("repeat");
        }
        return String.join(", ", parts);
    }

    /** The lines above the picture: the Call-IDs, the starting time, the transports, and anything left out. */
    List<String> heading() {
        List<String> lines = new ArrayList<>();
        for (int i = 0; i < flows.size(); i++) {
            lines.add((flows.size() > 1 ? "Flow " + (i + 1) + ": " : "") + "Call-ID " + Plain.line(flows.get(i), 100));
        }
        if (rows.isEmpty()) {
            lines.add("No messages");
        } else {
            List<String> transports = rows.stream()
                    .map(row -> row.traced().capture().transport().name())
                    .distinct()
                    .toList();
            lines.add(Plain.time(startMicros()) + ", " + String.join(" and ", transports));
        }
        if (omitted > 0) {
            lines.add(omitted + " earlier messages are left out.");
        }
        return lines;
    }

    private long startMicros() {
        return rows.get(0).traced().capture().micros();
    }

    private static Lane ours(Capture capture) {
        String address = Hosts.format(capture.local());
        return capture.phone() == null ? new Lane(address, null) : new Lane(capture.phone(), address);
    }

    private static int place(Lane lane, List<Lane> lanes, Map<String, Integer> numbers) {
        return numbers.computeIfAbsent(lane.name(), name -> {
            lanes.add(lane);
            return lanes.size() - 1;
        });
    }

    private static List<Integer> pointingAt(List<Finding> findings, Traced traced, @Nullable Traced arrival) {
        List<Integer> numbers = new ArrayList<>(0);
        for (int i = 0; i < findings.size(); i++) {
            Long seq = findings.get(i).seq();
            if (seq != null && (seq == traced.seq() || (arrival != null && seq == arrival.seq()))) {
                numbers.add(i + 1);
            }
        }
        return numbers;
    }

    /** For each message that one of our phones sent straight to our own socket, by its seq, the copy that came in. */
    private static Map<Long, Traced> arrivals(List<Traced> ordered) {
        Map<Integer, List<Traced>> waiting = new HashMap<>();
        Map<Long, Traced> arrivals = new HashMap<>();
        for (Traced traced : ordered) {
            Capture capture = traced.capture();
            List<Traced> alike = waiting.computeIfAbsent(Arrays.hashCode(capture.bytes()), hash -> new ArrayList<>(1));
            boolean out = capture.direction() == Direction.OUT;
            Traced twin = takeTwin(alike, capture);
            if (twin == null) {
                alike.add(traced);
            } else {
                arrivals.put((out ? traced : twin).seq(), out ? twin : traced);
            }
        }
        return arrivals;
    }

    private static @Nullable Traced takeTwin(List<Traced> candidates, Capture capture) {
        for (Iterator<Traced> each = candidates.iterator(); each.hasNext(); ) {
            Traced candidate = each.next();
            Capture other = candidate.capture();
            Capture out = capture.direction() == Direction.OUT ? capture : other;
            Capture in = capture.direction() == Direction.OUT ? other : capture;
            if (other.direction() != capture.direction()
                    && isSocket(in.local(), out.remote())
                    && Arrays.equals(other.bytes(), capture.bytes())) {
                each.remove();
                return candidate;
            }
        }
        return null;
    }

    private static boolean isSocket(InetSocketAddress local, InetSocketAddress target) {
        return local.equals(target) || (local.getAddress().isAnyLocalAddress() && local.getPort() == target.getPort());
    }
}
