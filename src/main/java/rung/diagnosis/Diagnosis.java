package rung.diagnosis;

import java.util.List;

/** Reads a flow as an engineer would: what went wrong, and what to try. */
public final class Diagnosis {
    private Diagnosis() {}

    /** The findings, worst first; among equals, a cause comes before its symptoms. */
    public static List<Finding> of(Evidence evidence) {
        Flow flow = new Flow(evidence);
        Malformed.examine(flow);
        Addressing.examine(flow);
        Silence.examine(flow);
        Challenges.examine(flow);
        Codecs.examine(flow);
        Refusals.examine(flow);
        SessionTimers.examine(flow);
        Repeats.examine(flow);
        Sound.examine(flow);
        return flow.findings();
    }
}
