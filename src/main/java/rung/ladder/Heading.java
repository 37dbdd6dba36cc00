package rung.ladder;

import static java.util.Objects.requireNonNullElse;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import rung.wire.WireMessage;

/**
 * What stands above a flow's ladder.
 *
 * @param outcome as the API spells it
 * @param response the status and reason that decided it
 * @param ended when our own call ended; null while it is up, or if there is none
 * @param up whether our own call is still up
 */
public record Heading(
        String flow,
        @Nullable String callId,
        @Nullable String method,
        @Nullable String from,
        @Nullable String to,
        long firstSeq,
        String outcome,
        @Nullable String response,
        @Nullable Instant ended,
        boolean up,
        int errors) {
    private static final int LONGEST_PARTY = 60;

    /** {@code arrows} are the flow's own. */
    List<String> lines(List<Arrow> arrows) {
        List<String> lines =
                new ArrayList<>(List.of("Call-ID " + Plain.line(requireNonNullElse(callId, "(none)"), 100)));
        Arrow first = arrows.isEmpty() || !arrows.get(0).is(firstSeq) ? null : arrows.get(0);
        boolean call = "INVITE".equals(method);
        if (from != null && to != null) {
            Lane callee = arrows.stream()
                    .filter(arrow -> first != null
                            && call
                            && "INVITE".equals(arrow.message().method())
                            && arrow.message().status() == null)
                    .filter(arrow -> Offers.tag(arrow.message().to()) == null)
                    .map(Arrow::to)
                    .filter(Lane::ours)
                    .findFirst()
                    .orElse(null);
            lines.add((call ? "Call" : Plain.line(method, 20)) + " from "
                    + party(first == null || first.message().status() != null ? null : first.from(), from) + " to "
                    + party(callee, to));
        }
        List<String> parts = new ArrayList<>();
        parts.add((call && outcome.equals("ok") ? "answered" : outcome.replace('-', ' '))
                + (response == null ? "" : " (" + Plain.line(response, 50) + ")"));
        if (call && first != null) {
            parts.addAll(times(first, arrows));
        }
        if (errors > 0 && outcome.equals("ok")) {
            parts.add("but with " + (errors == 1 ? "an error" : errors + " errors"));
        }
        lines.add("Outcome: " + String.join(", ", parts));
        return lines;
    }

    /** As the caller saw them. A BYE to a second fork that also answered does not end the call. */
    private List<String> times(Arrow first, List<Arrow> arrows) {
        Arrow answer = null;
        for (Arrow arrow : arrows) {
            WireMessage message = arrow.message();
            int status = requireNonNullElse(message.status(), 0);
            if (answer == null
                    && status / 100 == 2
                    && "INVITE".equals(message.method())
                    && (arrow.to().equals(first.from()) || arrow.from().equals(first.to()))) {
                answer = arrow;
            } else if (answer != null
                    && status == 0
                    && "BYE".equals(message.method())
                    && tags(message).equals(tags(answer.message()))) {
                return List.of(
                        setUp(first, answer), "length " + Plain.seconds((arrow.micros() - answer.micros()) / 1000));
            }
        }
        if (answer == null || (ended == null && !up)) {
            return answer == null ? List.of() : List.of(setUp(first, answer));
        }
        return List.of(
                setUp(first, answer),
                ended == null
                        ? "still up"
                        : "length " + Plain.seconds(Math.max(0, ended.toEpochMilli() - answer.micros() / 1000)));
    }

    private static String setUp(Arrow first, Arrow answer) {
        return String.format(Locale.ROOT, "set-up %.3f s", (answer.micros() - first.micros()) / 1e6);
    }

    private static Set<String> tags(WireMessage message) {
        return Stream.of(message.from(), message.to())
                .map(party -> String.valueOf(Offers.tag(party)))
                .collect(Collectors.toSet());
    }

    private static String party(@Nullable Lane lane, String uri) {
        String text = Plain.line(uri, LONGEST_PARTY);
        return lane == null || lane.key().equals(lane.address()) ? text : lane.key() + " (" + text + ")";
    }
}
