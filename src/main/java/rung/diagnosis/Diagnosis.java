package rung.diagnosis;

import java.util.List;

/** Reads a flow as an engineer would: what went wrong, and what to try. */
public final class Diagnosis {
    private Diagnosis() {}

    /** The findings, worst first; among equals, a cause comes before its symptoms. */
    public static List<Finding> of(Evidence evidence) {
        ExaminedFlow flow = new ExaminedFlow(evidence);
        MalformedRules.examine(flow);
        AddressRules.examine(flow);
        NoResponseRules.examine(flow);
        AuthenticationRules.examine(flow);
        CodecRules.examine(flow);
        RefusalRules.examine(flow);
        SessionTimerRules.examine(flow);
        RetransmissionRules.examine(flow);
        AudioRules.examine(flow);
        return flow.findings();
    }
}
