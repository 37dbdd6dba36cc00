package rung.explain;

import static java.util.Objects.requireNonNullElse;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Semaphore;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;
import rung.base.Fault;
import rung.base.Labels;
import rung.base.Problem;
import rung.base.Withheld;
import rung.call.Calls;
import rung.call.view.CallView;
import rung.call.view.EndReason;
import rung.diagnosis.CallFacts;
import rung.diagnosis.Diagnosis;
import rung.diagnosis.Evidence;
import rung.diagnosis.Finding;
import rung.diagnosis.Hop;
import rung.diagnosis.OwnFacts;
import rung.diagnosis.OwnFacts.Progress;
import rung.diagnosis.PhoneFacts;
import rung.media.codec.Codec;
import rung.phone.Phone;
import rung.phone.PhoneView;
import rung.phone.Phones;
import rung.phone.RegistrationState;
import rung.phone.RegistrationView;
import rung.sip.SipSettings;
import rung.sip.stack.StrictParser;
import rung.source.Source;
import rung.source.Sources;
import rung.trace.flow.Flow;
import rung.trace.flow.FlowOutcome;
import rung.wire.Capture;
import rung.wire.Traced;
import rung.wire.WireMessage;

/** Gathers the evidence on a flow and has it diagnosed. It reads the store, so keep it off the SIP thread. */
@Component
public class FlowFindings {
    private static final int MOST_MESSAGES = 200;

    /** Other hosts do not follow our setting (RFC 3261 §17.1.1.1). */
    private static final Duration USUAL_T1 = Duration.ofMillis(500);

    // Each turn may hold a full list of messages.
    private final Semaphore turns = new Semaphore(3, true);

    // Reading captured RTP takes long, and a command that has failed must not wait for that.
    private final Semaphore observedTurns = new Semaphore(3, true);

    private final Sources sources;
    private final FlowStreams streams;
    private final Calls calls;
    private final Phones phones;
    private final SipSettings settings;

    FlowFindings(Sources sources, FlowStreams streams, Calls calls, Phones phones, SipSettings settings) {
        this.sources = sources;
        this.streams = streams;
        this.calls = calls;
        this.phones = phones;
        this.settings = settings;
    }

    /** Whether a flow with these findings counts as failed. A challenge is no failure by itself. */
    public static boolean failed(Flow flow, List<Finding> findings) {
        int status = requireNonNullElse(flow.sipStatus(), 0);
        boolean refusedCall = "INVITE".equals(flow.method())
                && flow.outcome() == FlowOutcome.REFUSED
                && status >= 400
                && status != 401
                && status != 407;
        return refusedCall
                || flow.outcome() == FlowOutcome.NO_RESPONSE
                || findings.stream().anyMatch(finding -> finding.severity() == Finding.Severity.ERROR);
    }

    /** The findings to show with a flow. */
    public List<Finding> of(Flow flow) {
        return ofOne(flow, null);
    }

    /** The same by its id. A flow that is not stored has none. */
    public List<Finding> of(String id) {
        return sources.flow(id).map(this::of).orElse(List.of());
    }

    /** The findings for a command that has just failed. Its flow is null where nothing was sent. */
    public List<Finding> of(Problem failure) {
        Problem.Sip sip = failure.sip();
        if (sip == null) {
            return List.of();
        }
        Flow flow = sip.flow() == null ? null : sources.flow(sip.flow()).orElse(null);
        return flow == null ? diagnose(sip.flow(), List.of(), List.of(), failure) : ofOne(flow, failure);
    }

    /** The findings to show with each of the flows. Their evidence is read all at once, if it fits. */
    public Map<Flow, List<Finding>> of(List<Flow> listed) {
        return ofEach(listed, null);
    }

    private List<Finding> ofOne(Flow flow, @Nullable Problem failure) {
        return Objects.requireNonNull(ofEach(List.of(flow), failure).get(flow));
    }

    private Map<Flow, List<Finding>> ofEach(List<Flow> wanted, @Nullable Problem failure) {
        Map<Flow, List<Finding>> findings = new HashMap<>();
        for (List<Flow> together :
                wanted.stream().collect(Collectors.groupingBy(Flow::source)).values()) {
            Source source = sources.ofFlow(together.get(0).id());
            Semaphore turn = source.id().own() ? turns : observedTurns;
            turn.acquireUninterruptibly();
            try {
                // Before the messages are read, or a response that comes meanwhile would seem to be missing.
                long clock = source.clock().getAsLong();
                Map<String, List<Traced>> newest = source.messages().lastOfEach(together, MOST_MESSAGES);
                Map<String, List<CallView>> legs = source.id().own() ? calls.ofFlows(together) : Map.of();
                for (Flow flow : together) {
                    String id = flow.id();
                    List<Traced> its = newest.containsKey(id)
                            ? newest.remove(id)
                            : sources.lastOf(List.of(flow), Long.MAX_VALUE, MOST_MESSAGES);
                    findings.put(
                            flow,
                            flow.own()
                                    ? diagnose(id, its, legs.getOrDefault(id, List.of()), failure)
                                    : observed(flow, its, clock));
                }
            } finally {
                turn.release();
            }
        }
        return findings;
    }

    private List<Finding> observed(Flow flow, List<Traced> newest, long clock) {
        return Diagnosis.of(new Evidence(
                newest.stream().map(Hop::of).toList(),
                ObservedAudio.sessions(streams.observed(flow)),
                clock,
                USUAL_T1,
                FlowFindings::strictRefusal,
                OwnFacts.NONE));
    }

    private List<Finding> diagnose(
            @Nullable String flow, List<Traced> newest, List<CallView> legs, @Nullable Problem failure) {
        Set<@Nullable Fault> faults = new LinkedHashSet<>();
        Set<@Nullable Withheld> withheld = new LinkedHashSet<>();
        Problem.Sip sip = failure == null ? null : failure.sip();
        if (sip != null) {
            faults.add(sip.fault());
            withheld.add(sip.withheld());
        }
        boolean working = false;
        List<CallFacts> callFacts = new ArrayList<>();
        for (CallView call : legs) {
            EndReason reason = call.endReason();
            callFacts.add(new CallFacts(call.phone(), reason == null ? null : Labels.of(reason)));
            faults.add(call.fault());
            withheld.add(call.withheld());
            working |= call.ended() == null;
        }
        Map<String, PhoneFacts> phoneFacts = new HashMap<>();
        for (PhoneView phone : phonesIn(newest)) {
            phoneFacts.put(
                    phone.name(),
                    new PhoneFacts(phone.hasPassword(), phone.autoCodecs() ? Codec.NAMES : phone.codecs()));
            RegistrationView registration = phone.registration();
            if (Objects.equals(registration.flow(), flow)) {
                faults.add(registration.fault());
                withheld.add(registration.withheld());
                working |= registration.state() == RegistrationState.REGISTERING
                        || registration.state() == RegistrationState.REGISTERED;
            }
        }
        Progress progress = working ? Progress.WORKING : Progress.IDLE;
        if (failure != null) {
            progress = failure.kind() == Problem.Kind.TIMEOUT ? Progress.TIMED_OUT : Progress.FAILED;
        }
        return Diagnosis.of(new Evidence(
                newest.stream().map(Hop::of).toList(),
                CallAudio.of(legs),
                Capture.nowMicros(),
                settings.t1(),
                FlowFindings::strictRefusal,
                new OwnFacts(progress, present(faults), present(withheld), callFacts, phoneFacts)));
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

    private static <T> List<T> present(Set<@Nullable T> some) {
        return some.stream().filter(Objects::nonNull).toList();
    }

    private static @Nullable String strictRefusal(WireMessage message) {
        StrictParser.Refusal refusal = StrictParser.refusal(message.bytes());
        return refusal == null ? null : refusal.detail();
    }
}
