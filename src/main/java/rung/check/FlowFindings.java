package rung.check;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;
import rung.base.Fault;
import rung.diagnosis.Diagnosis;
import rung.diagnosis.Evidence;
import rung.diagnosis.Evidence.Progress;
import rung.diagnosis.Finding;
import rung.trace.MessageFilter;
import rung.trace.Messages;
import rung.wire.Capture;
import rung.wire.Traced;

/** Gathers the evidence on a flow and has it diagnosed. It reads the store, so keep it off the SIP thread. */
@Component
public class FlowFindings {
    private static final int MOST_MESSAGES = 200;

    private final Messages messages;

    FlowFindings(Messages messages) {
        this.messages = messages;
    }

    /** The findings to show with a flow. */
    public List<Finding> of(String flow) {
        return diagnose(flow, Progress.IDLE, null);
    }

    /** The findings for a command that has just failed. {@code flow} is null where nothing was sent. */
    public List<Finding> of(@Nullable String flow, @Nullable Fault fault) {
        return diagnose(flow, Progress.FAILED, fault);
    }

    private List<Finding> diagnose(@Nullable String flow, Progress progress, @Nullable Fault fault) {
        List<Fault> faults = fault == null ? List.of() : List.of(fault);
        List<Traced> newest = flow == null
                ? List.of()
                : messages.last(MessageFilter.of(List.of(flow), null), 0, Long.MAX_VALUE, MOST_MESSAGES);
        return Diagnosis.of(new Evidence(
                newest, Capture.nowMicros(), Duration.ofMillis(500), progress, faults, List.of(), Map.of()));
    }
}
