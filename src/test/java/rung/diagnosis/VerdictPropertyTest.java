package rung.diagnosis;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import rung.diagnosis.SeededCall.Injected;
import rung.testing.SideBySide;
import rung.testing.TestRung;
import rung.trace.message.MessageFilter;
import rung.trace.message.Messages;
import rung.wire.Capture;
import tools.jackson.databind.JsonNode;

/**
 * A healthy call has no warning, whatever turns it takes, and a call with one fault has that fault named and no other.
 * For other calls than the usual ones, give {@code -Drung.seed}.
 */
class VerdictPropertyTest {
    private static final long SEED = Long.getLong("rung.seed", 1);
    private static final int HEALTHY = 24;
    private static final int OF_EACH_FAULT = 2;

    private final TestRung rung = TestRung.shared();

    @TestFactory
    List<DynamicTest> namesTheFaultAndNoOther() {
        SideBySide calls = new SideBySide();
        long next = 1000 * SEED;
        for (Injected fault : Injected.values()) {
            for (int left = fault == Injected.NONE ? HEALTHY : OF_EACH_FAULT; left > 0; left--) {
                long seed = next++;
                calls.add(fault + " with seed " + seed, () -> check(seed, fault));
            }
        }
        return calls.run();
    }

    private void check(long seed, Injected fault) {
        try (SeededCall call = new SeededCall(rung, seed, fault)) {
            try {
                String flow = call.play();
                List<String> expected = fault.code == null ? List.of() : List.of(fault.code);

                List<JsonNode> complaints = call.complaints(flow);
                assertThat(complaints.stream()
                                .map(finding -> finding.path("code").asString()))
                        .as("%s", complaints)
                        .isEqualTo(expected);
                assertThat(asBystander(flow))
                        .as("with no phone of ours")
                        .isEqualTo(fault.showsInSip() ? expected : List.of());
            } catch (AssertionError | RuntimeException e) {
                throw new AssertionError(call + "\n" + e + "\n" + call.view(), e);
            }
        }
    }

    /** The codes of the warnings and errors that the same messages give as a conversation between other hosts. */
    private List<String> asBystander(String flow) {
        List<Hop> hops =
                rung.bean(Messages.class).last(MessageFilter.of(List.of(flow), null), 0, Long.MAX_VALUE, 200).stream()
                        .map(Hop::of)
                        .map(hop -> new Hop(
                                hop.seq(),
                                hop.micros(),
                                hop.transport(),
                                Host.at(hop.from().address()),
                                Host.at(hop.to().address()),
                                hop.message()))
                        .toList();
        return Diagnosis.of(new Evidence(
                        hops, List.of(), Capture.nowMicros(), Duration.ofMillis(500), message -> null, OwnFacts.NONE))
                .stream()
                .filter(finding -> finding.severity() != Finding.Severity.INFO)
                .map(Finding::code)
                .toList();
    }
}
