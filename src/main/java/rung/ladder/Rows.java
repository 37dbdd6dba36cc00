package rung.ladder;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import rung.diagnosis.Finding;
import rung.ladder.Ladder.Column;
import rung.ladder.Ladder.Row;
import rung.ladder.Ladder.Style;
import rung.wire.Traced;
import rung.wire.WireMessage;

/** Words the rows of a ladder, which come to it in order, and gives their lanes a place. */
final class Rows {
    private final List<String> flows;
    private final List<Finding> findings;
    private final Style style;
    private final Map<String, Integer> places = new HashMap<>();
    private final List<Column> columns = new ArrayList<>();
    private final List<Row> rows = new ArrayList<>();
    private final Map<String, List<Traced>> described = new HashMap<>();
    private long first;
    private long previous;

    Rows(List<String> flows, List<Finding> findings, Style style) {
        this.flows = flows;
        this.findings = findings;
        this.style = style;
    }

    List<Column> columns() {
        return columns;
    }

    List<Row> rows() {
        return rows;
    }

    void add(Arrow arrow) {
        if (rows.isEmpty()) {
            first = previous = arrow.micros();
        }
        Traced traced = arrow.traced();
        WireMessage message = arrow.message();
        List<Traced> earlier = describedAt(traced);
        String label = Summary.of(
                traced, () -> earlier.subList(Math.max(0, earlier.size() - Offers.LOOK_BACK), earlier.size()));
        if (message.sdp() != null) {
            Stream.of(traced, arrow.arrival())
                    .filter(Objects::nonNull)
                    .forEach(copy -> describedAt(copy).add(copy));
        }
        String address = style.sdp() ? Summary.sdpAddress(message) : null;
        List<String> aside = aside(String.valueOf(traced.flow()));
        if (message.cseq() != null && message.method() != null) {
            aside.add("CSeq " + message.cseq() + " " + Plain.line(message.method(), 16));
        }
        if (traced.capture().stateless()) {
            aside.add("stateless");
        }
        if (traced.retransmission()) {
            aside.add("repeat");
        }
        rows.add(new Row(
                place(arrow.from()),
                place(arrow.to()),
                time(arrow.micros()),
                address == null ? label : label + " (" + address + ")",
                String.join(", ", aside),
                pointingAt(arrow),
                arrow,
                null));
        previous = arrow.micros();
    }

    /** One that began before the first arrow belongs with the messages that are left out. */
    void add(Band band) {
        if (!rows.isEmpty()) {
            List<String> aside = aside(band.flow());
            aside.add("RTP " + requireNonNullElse(band.src(), "?") + " to " + requireNonNullElse(band.dst(), "?"));
            rows.add(new Row(
                    place(lane(band.from(), band.src())),
                    place(lane(band.to(), band.dst())),
                    time(band.micros()),
                    band.summary(),
                    String.join(", ", aside),
                    List.of(),
                    null,
                    band));
        }
    }

    private static Lane lane(String key, @Nullable String rtp) {
        return key.equals(rtp) || rtp == null ? Lane.peer(key) : new Lane(key, rtp, !key.contains(":"));
    }

    private List<Traced> describedAt(Traced traced) {
        return described.computeIfAbsent(traced.flow() + " " + traced.capture().phone(), key -> new ArrayList<>());
    }

    private List<String> aside(String flow) {
        return new ArrayList<>(flows.size() > 1 ? List.of("flow " + (flows.indexOf(flow) + 1)) : List.of());
    }

    /** Threads stamp their messages a moment before they are numbered, so a difference can be just below zero. */
    private String time(long micros) {
        return switch (style.time()) {
            case CLOCK -> Plain.time(micros).substring(11, 23);
            case START -> String.format(Locale.ROOT, "%.3f", Math.max(0, micros - first) / 1e6);
            case DELTA -> String.format(Locale.ROOT, "+%.3f", Math.max(0, micros - previous) / 1e6);
        };
    }

    private int place(Lane lane) {
        return places.computeIfAbsent(lane.key(), key -> {
            boolean phone = !key.contains(":") && lane.ours();
            String name = phone ? key : style.names().apply(key);
            columns.add(
                    name == null
                            ? new Column(key, null, false)
                            : new Column(name, phone ? lane.address() : key, phone));
            return columns.size() - 1;
        });
    }

    private List<Integer> pointingAt(Arrow arrow) {
        List<Integer> numbers = new ArrayList<>(0);
        for (int i = 0; i < findings.size(); i++) {
            Long seq = findings.get(i).seq();
            if (seq != null && arrow.is(seq)) {
                numbers.add(i + 1);
            }
        }
        return numbers;
    }
}
