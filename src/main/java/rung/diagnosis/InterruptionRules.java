package rung.diagnosis;

import java.util.List;
import rung.diagnosis.Finding.Severity;

/** {@code interrupted}: Rung stopped during a call, with no time to hang up. */
final class InterruptionRules {
    private InterruptionRules() {}

    static void examine(ExaminedFlow flow) {
        List<String> phones = flow.interrupted();
        if (!phones.isEmpty()) {
            flow.report(
                    "interrupted",
                    "",
                    Severity.ERROR,
                    flow.setUp(phones.get(0)),
                    "Rung stopped during the call of " + String.join(" and ", phones) + ", without hanging up.",
                    "Rung was killed or crashed, or its machine did: see its log and the system's, which tells of a kill"
                            + " for lack of memory. The far end was not told, and may hold the call until it times out.");
        }
    }
}
