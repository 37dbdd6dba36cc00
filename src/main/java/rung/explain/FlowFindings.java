package rung.explain;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;
import rung.base.Fault;
import rung.base.Labels;
import rung.call.Calls;
import rung.call.view.CallView;
import rung.call.view.EndReason;
import rung.diagnosis.CallFacts;
import rung.diagnosis.Diagnosis;
import rung.diagnosis.Evidence;
import rung.diagnosis.Evidence.Progress;
import rung.diagnosis.Finding;
import rung.diagnosis.PhoneFacts;
import rung.media.stream.AudioStats;
import rung.phone.Phone;
import rung.phone.PhoneView;
import rung.phone.Phones;
import rung.phone.RegistrationState;
import rung.phone.RegistrationView;
import rung.sip.SipSettings;
import rung.trace.flow.Flow;
import rung.trace.flow.Flows;
import rung.trace.message.Messages;
import rung.wire.Capture;
import rung.wire.Traced;

/** Gathers the evidence on a flow and has it diagnosed. It reads the store, so keep it off the SIP thread. */
@Component
public class FlowFindings {
    private static final int MOST_MESSAGES = 200;

    private final Flows flows;
    private final Messages messages;
    private final Calls calls;
    private final Phones phones;
    private final SipSettings settings;

    FlowFindings(Flows flows, Messages messages, Calls calls, Phones phones, SipSettings settings) {
        this.flows = flows;
        this.messages = messages;
        this.calls = calls;
        this.phones = phones;
        this.settings = settings;
    }

    /** The findings to show with a flow. */
    public List<Finding> of(Flow flow) {
        return ofOne(flow, false, null);
    }

    /** The same by its id. A flow that is not stored has none. */
    public List<Finding> of(String id) {
        return flows.find(id).map(this::of).orElse(List.of());
    }

    /** The findings for a command that has just failed. {@code id} is null where nothing was sent. */
    public List<Finding> of(@Nullable String id, @Nullable Fault fault) {
        Flow flow = id == null ? null : flows.find(id).orElse(null);
        return flow == null ? diagnose(id, List.of(), List.of(), true, fault) : ofOne(flow, true, fault);
    }

    /** The findings to show with each of the flows. Their evidence is read all at once. */
    public Map<Flow, List<Finding>> of(List<Flow> listed) {
        return ofEach(listed, false, null);
    }

    private List<Finding> ofOne(Flow flow, boolean failed, @Nullable Fault fault) {
        return Objects.requireNonNull(ofEach(List.of(flow), failed, fault).get(flow));
    }

    private Map<Flow, List<Finding>> ofEach(List<Flow> wanted, boolean failed, @Nullable Fault fault) {
        Map<String, List<Traced>> newest = messages.lastOfEach(wanted, MOST_MESSAGES);
        Map<String, List<CallView>> legs = calls.ofFlows(wanted);
        Map<Flow, List<Finding>> findings = new HashMap<>();
        for (Flow flow : wanted) {
            String id = flow.id();
            findings.put(
                    flow,
                    diagnose(id, newest.getOrDefault(id, List.of()), legs.getOrDefault(id, List.of()), failed, fault));
        }
        return findings;
    }

    private List<Finding> diagnose(
            @Nullable String flow, List<Traced> newest, List<CallView> legs, boolean failed, @Nullable Fault fault) {
        Set<@Nullable Fault> faults = new LinkedHashSet<>();
        faults.add(fault);
        boolean working = false;
        List<CallFacts> callFacts = new ArrayList<>();
        for (CallView call : legs) {
            callFacts.add(facts(call));
            faults.add(call.fault());
            working |= call.ended() == null;
        }
        Map<String, PhoneFacts> phoneFacts = new HashMap<>();
        for (PhoneView phone : phonesIn(newest)) {
            phoneFacts.put(phone.name(), new PhoneFacts(phone.hasPassword(), phone.codecs()));
            RegistrationView registration = phone.registration();
            if (Objects.equals(registration.flow(), flow)) {
                faults.add(registration.fault());
                working |= registration.state() == RegistrationState.REGISTERING
                        || registration.state() == RegistrationState.REGISTERED;
            }
        }
        Progress progress = failed ? Progress.FAILED : working ? Progress.WORKING : Progress.IDLE;
        List<Fault> known = faults.stream().filter(Objects::nonNull).toList();
        return Diagnosis.of(
                new Evidence(newest, Capture.nowMicros(), settings.t1(), progress, known, callFacts, phoneFacts));
    }

    private List<PhoneView> phonesIn(List<Traced> flow) {
        return flow.stream()
                .map(traced -> traced.capture().phone())
                .filter(Objects::nonNull)
                .distinct()
                .map(phones::find)
                .filter(Objects::nonNull)
                .map(Phone::view)
                .toList();
    }

    private static CallFacts facts(CallView call) {
        AudioStats stats = call.audio();
        EndReason reason = call.endReason();
        return new CallFacts(
                call.phone(),
                call.answered() != null,
                reason == null ? null : Labels.of(reason),
                stats == null
                        ? null
                        : new CallFacts.Audio(
                                stats.spoke(),
                                stats.packetsSent(),
                                stats.packetsReceived(),
                                stats.packetsLost(),
                                stats.jitterMs(),
                                stats.heard(),
                                stats.mos(),
                                stats.local(),
                                stats.remote(),
                                stats.remotePacketsLost(),
                                stats.expectingMs()));
    }
}
