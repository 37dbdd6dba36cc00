package rung.diagnosis;

import java.util.List;

/** Reads a flow as an engineer would: what went wrong, and what to try. */
public final class Diagnosis {
    /** From this share of lost packets on, audio is poor. */
    public static final double POOR_LOSS_PERCENT = 3;

    public static final String FAILURE_TONE = "failure-tone";

    private Diagnosis() {}

    /** Whether it says that audio was missing, unusable or poor, or told of a failure. */
    public static boolean faultsAudio(Finding finding) {
        return finding.severity() != Finding.Severity.INFO
                && (AudioRules.CODES.contains(finding.code()) || finding.code().equals(FAILURE_TONE));
    }

    /** The findings, worst first; among equals, a cause comes before its symptoms. */
    public static List<Finding> of(Evidence evidence) {
        ExaminedFlow flow = new ExaminedFlow(evidence);
        InterruptionRules.examine(flow);
        MalformedRules.examine(flow);
        AddressRules.examine(flow);
        if (flow.observed) {
            ObservedContactRules.examine(flow);
            ObservedSilenceRules.examine(flow);
            ObservedChallengeRules.examine(flow);
        } else {
            NoResponseRules.examine(flow);
            SecretRules.examine(flow);
            AuthenticationRules.examine(flow);
        }
        CodecRules.examine(flow);
        SdpRules.examine(flow);
        if (flow.observed) {
            ObservedRefusalRules.examine(flow);
            SessionTimerRules.examine(flow);
            ObservedAckRules.examine(flow);
        } else {
            RefusalRules.examine(flow);
            SessionTimerRules.examine(flow);
            AckRules.examine(flow);
        }
        RetransmissionRules.examine(flow);
        ToneRules.examine(flow);
        AudioRules.examine(flow);
        HangupRules.examine(flow);
        PartialCaptureRules.examine(flow);
        return flow.findings();
    }
}
