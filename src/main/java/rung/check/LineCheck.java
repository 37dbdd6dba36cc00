package rung.check;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.CompletableFuture.completedFuture;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;
import rung.base.Problem;
import rung.call.Calls;
import rung.check.Steps.Passed;
import rung.explain.FlowFindings;
import rung.phone.AnyRequest;
import rung.phone.Phone;
import rung.phone.Phones;
import rung.phone.Probe;
import rung.phone.Requests;
import rung.phone.TrialBinding;
import rung.sip.Expectation;
import rung.sip.RequestOutcome;
import rung.sip.net.Received;
import rung.sip.net.Target;
import rung.sip.text.Address;
import rung.sip.text.UserHeaders;
import rung.trace.Trace;
import rung.wire.Transport;

/** Tries a phone's line from the bottom up, so that the first step to fail names the layer at fault. */
@Component
public class LineCheck {
    /** Long enough for four retransmissions, and short enough that a dead server fails a CI job soon. */
    private static final Duration USUAL_TIMEOUT = Duration.ofSeconds(10);

    private static final String SEE_FLOW = "Look at the ladder of this step's flow.";

    /**
     * What to try.
     *
     * @param to an address to call
     * @param timeout for each request
     * @param register false for a trunk that takes no registration
     */
    public record Plan(
            @Nullable String to,
            @Nullable Duration timeout,
            @Nullable Boolean register) {}

    private final Phones phones;
    private final Requests requests;
    private final Calls calls;
    private final Trace trace;
    private final FlowFindings findings;

    LineCheck(Phones phones, Requests requests, Calls calls, Trace trace, FlowFindings findings) {
        this.phones = phones;
        this.requests = requests;
        this.calls = calls;
        this.trace = trace;
        this.findings = findings;
    }

    /** Bad input throws at once, before anything is sent. A step that fails is in the report. */
    public CompletableFuture<Report> run(String name, Plan plan) {
        Phone phone = phones.get(name);
        Address to = plan.to() == null ? null : phone.address("to", plan.to());
        Expectation dialling = Expectation.of(plan.timeout(), null);
        Duration timeout = requireNonNullElse(plan.timeout(), USUAL_TIMEOUT);
        boolean register = !Boolean.FALSE.equals(plan.register());
        long began = System.nanoTime();
        Steps steps = new Steps(trace, findings);
        TrialBinding binding = new TrialBinding(phone, timeout);
        TrialCall call = new TrialCall(calls, findings, steps, timeout);

        return phones.probe(name)
                .thenCompose(probe -> reach(steps, probe))
                .thenCompose(done -> steps.run("options", "transport", SEE_FLOW, () -> options(phone, timeout)))
                // Some servers ignore OPTIONS and work all the same, so registration does not depend on it.
                .thenCompose(done -> register
                        ? steps.run(
                                "register",
                                "transport",
                                SEE_FLOW,
                                () -> binding.bind().thenApply(LineCheck::bound))
                        : completedFuture(null))
                .thenCompose(done -> to == null
                        ? completedFuture(null)
                        : call.run(phone, to, dialling, register ? "register" : "transport"))
                .thenCompose(done -> steps.passed("register") && !binding.needed()
                        ? binding.unbind().thenAcceptAsync(removal -> noteLeftover(steps, removal))
                        : completedFuture(null))
                .thenApply(done -> Report.of(
                        name, Duration.ofNanos(System.nanoTime() - began).toMillis(), steps.list()));
    }

    private static CompletableFuture<Void> reach(Steps steps, Probe probe) {
        return steps.run("dns", null, "Check the phone's server.", () -> completedFuture(resolved(probe)))
                .thenCompose(done -> steps.run(
                        "transport",
                        "dns",
                        "Check the phone's server and transport.",
                        () -> completedFuture(linked(probe))))
                .thenRun(() -> {
                    // The probe did both steps' work beforehand.
                    steps.amend("dns", step -> step.taking(probe.dnsTime().toMillis()));
                    steps.amend(
                            "transport", step -> step.taking(probe.connectTime().toMillis()));
                });
    }

    private static Passed resolved(Probe probe) {
        if (probe.targets().isEmpty()) {
            throw unreachable(probe);
        }
        String targets = probe.targets().stream().map(Target::toString).collect(Collectors.joining(", then "));
        return new Passed("The server is at " + targets + ".", null);
    }

    private static Passed linked(Probe probe) {
        Target target = probe.linked();
        if (target == null) {
            throw unreachable(probe);
        }
        if (target.transport() == Transport.UDP) {
            return new Passed("UDP needs no connection; the next step shows whether the server is there.", null);
        }
        String certificate = target.verify() ? " Its certificate is valid." : " Its certificate was not checked.";
        return new Passed(
                "Connected to " + target + "." + (target.transport() == Transport.TLS ? certificate : ""), null);
    }

    private static Problem unreachable(Probe probe) {
        var fault = requireNonNull(probe.fault());
        return new Problem(Problem.Kind.REFUSED, fault.detail(), new Problem.Sip(null, null, null, fault));
    }

    private CompletableFuture<Passed> options(Phone phone, Duration timeout) {
        AnyRequest options = AnyRequest.of("OPTIONS", UserHeaders.NONE, null, null, false);
        return requests.send(phone, options, null, null, null, timeout)
                .outcome()
                .thenApply(LineCheck::alive);
    }

    /** Any answer proves that a SIP server is there, but a 503 says that it will take nothing. */
    private static Passed alive(RequestOutcome outcome) {
        Received response = outcome.expected(outcome.status() == 503 ? null : outcome.status());
        String server = response.header("Server") != null ? response.header("Server") : response.header("User-Agent");
        return new Passed(
                "The server" + (server == null ? "" : " (" + server + ")") + " answered OPTIONS with "
                        + (outcome.status() + " " + response.reason()).strip()
                        + (outcome.success() ? "." : ", which shows that it is there."),
                outcome.flow());
    }

    private static void noteLeftover(Steps steps, TrialBinding.Result removal) {
        Problem problem = removal.outcome().problem(null);
        if (problem != null) {
            String note = "The check could not remove its binding, which stays until it expires. " + problem.detail();
            steps.amend("register", step -> step.advising(note));
        }
    }

    private static Passed bound(TrialBinding.Result result) {
        RequestOutcome outcome = result.outcome();
        outcome.expected(null);
        if (result.granted() == 0) {
            Problem.Sip sip = new Problem.Sip(outcome.status(), null, outcome.flow(), null);
            throw new Problem(Problem.Kind.REFUSED, "The registrar granted 0 seconds, so it keeps no binding.", sip);
        }
        return new Passed("Registered " + result.contact() + " for " + result.granted() + " s.", outcome.flow());
    }
}
