package rung.scenario;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import rung.base.Labels;
import rung.call.view.CallDirection;
import rung.call.view.CallView;
import rung.diagnosis.Diagnosis;
import rung.diagnosis.Finding;
import rung.json.Durations;
import rung.phone.PhoneView;
import rung.phone.RegistrationState;
import rung.scenario.ScenarioStep.ForCall;
import rung.scenario.ScenarioStep.ForFindings;
import rung.scenario.ScenarioStep.ForMessage;
import rung.scenario.ScenarioStep.ForRegistration;
import rung.scenario.ScenarioStep.Target;
import rung.scenario.ScenarioStep.Wait;
import rung.wire.Traced;

/** Waits for what a run's {@code expect} steps ask. Each passes with a {@link Passed}, or throws a {@link StepFailure}. */
final class ExpectSteps {
    private static final int BATCH = 100;
    private static final long DIAGNOSIS_MS = 100;

    record Passed(String detail, @Nullable String flow) {}

    private final RunServices rung;

    private final RunPhones phones;
    private final RunCalls calls;
    private final CommandSteps commands;
    private final Verdict verdict;
    private final RunClock clock;
    private final Map<List<Object>, Long> lastMet = new HashMap<>();

    ExpectSteps(
            RunServices rung,
            RunPhones phones,
            RunCalls calls,
            CommandSteps commands,
            Verdict verdict,
            RunClock clock) {
        this.rung = rung;

        this.phones = phones;
        this.calls = calls;
        this.commands = commands;
        this.verdict = verdict;
        this.clock = clock;
    }

    Passed await(Wait wait, int line) {
        long deadline = clock.ms() + wait.patience().toMillis();
        if (wait instanceof ForCall call) {
            return call(call, line, deadline);
        } else if (wait instanceof ForMessage message) {
            return new MessageSearch(message).await(line);
        } else if (wait instanceof ForRegistration registration) {
            return registration(registration, line);
        }
        String phone =
                wait.target().phone() == null ? null : phones.name(wait.target().phone());
        return findings(
                wait,
                ((ForFindings) wait).codes(),
                deadline,
                () -> calls.flows().keySet().stream()
                        .filter(id -> phone == null
                                || rung.flows()
                                        .find(id)
                                        .filter(flow -> flow.phones().contains(phone))
                                        .isPresent())
                        .toList());
    }

    private Passed call(ForCall wait, int line, long deadline) {
        String id = (wait.arriving() == null ? calls.find(wait.target()) : arrival(wait, wait.arriving(), line)).id();
        AtomicReference<CallView> seen = new AtomicReference<>();
        BooleanSupplier met = () -> {
            seen.set(rung.calls().get(id));
            return wait.conditions().lack(requireNonNull(seen.get())) == null;
        };
        boolean inTime = clock.until(
                left(deadline),
                () -> met.getAsBoolean() || requireNonNull(seen.get()).ended() != null);
        CallView call = requireNonNull(seen.get());
        String lack = wait.conditions().lack(call);
        if (lack != null) {
            throw new StepFailure(
                    inTime ? lack + " It has ended: " + ending(call) + "." : waited(wait) + lack, call.flow());
        }
        long since = clock.ms();
        if (!wait.holding().isZero() && clock.until(wait.holding(), () -> !met.getAsBoolean())) {
            throw new StepFailure(
                    "It held for only " + (clock.ms() - since) + " ms. "
                            + wait.conditions().lack(requireNonNull(seen.get())),
                    call.flow());
        }
        if (wait.conditions().namesOutcome()) {
            commands.outcomeExpected(call);
        }
        if (wait.conditions().namesFailureTone()) {
            verdict.expectFinding(RunCalls.flowOf(call), Diagnosis.FAILURE_TONE);
        }
        if (!wait.findings().isEmpty()) {
            return findings(wait, wait.findings(), deadline, () -> List.of(RunCalls.flowOf(call)));
        }
        return new Passed(
                wait.arriving() != null
                        ? "Call " + id + " is from " + call.from() + " to " + call.to() + "."
                        : StepReports.describe(call),
                call.flow());
    }

    private CallView arrival(ForCall wait, CallDirection direction, int line) {
        String phone = requireNonNull(wait.target().phone());
        AtomicReference<@Nullable CallView> found = new AtomicReference<>();
        clock.until(wait.patience(), () -> {
            found.set(calls.next(phone, direction, wait.as(), line));
            return found.get() != null;
        });
        CallView call = found.get();
        if (call == null) {
            boolean unknown = direction == CallDirection.INCOMING
                    && phones.get(phone).view().registration().state() != RegistrationState.REGISTERED;
            throw new StepFailure(
                    waited(wait) + phone + " had no " + Labels.of(direction) + " call"
                            + (unknown ? ", and is not registered." : "."),
                    null);
        }
        return call;
    }

    private Passed registration(ForRegistration wait, int line) {
        String name = requireNonNull(wait.target().phone());
        boolean met = clock.until(
                wait.patience(), () -> phones.get(name).view().registration().state() == wait.state());
        PhoneView phone = phones.get(name).view();
        String flow = phone.registration().flow();
        if (!met) {
            throw new StepFailure(waited(wait) + StepReports.describe(phone), flow);
        } else if (flow != null) {
            calls.note(flow, line);
        }
        return new Passed(StepReports.describe(phone), flow);
    }

    private Passed findings(Wait wait, List<String> codes, long deadline, Supplier<List<String>> flows) {
        Map<String, List<Finding>> found = new LinkedHashMap<>();
        Supplier<List<String>> present = () -> found.values().stream()
                .flatMap(List::stream)
                .map(Finding::code)
                .distinct()
                .toList();
        while (true) {
            boolean late = clock.ms() >= deadline;
            found.clear();
            rung.trace().flushed().join();
            flows.get().forEach(flow -> found.put(flow, verdict.findings(flow)));
            if (present.get().containsAll(codes)) {
                break;
            } else if (late) {
                throw new StepFailure(
                        waited(wait)
                                + (present.get().isEmpty()
                                        ? "There is no finding."
                                        : "The findings are " + String.join(", ", present.get()) + "."),
                        found.keySet().stream().reduce((older, newer) -> newer).orElse(null));
            }
            clock.until(Duration.ofMillis(DIAGNOSIS_MS), () -> false);
        }
        List<Passed> shown = new ArrayList<>();
        found.forEach((flow, its) -> its.stream()
                .filter(finding -> codes.contains(finding.code()))
                .forEach(finding -> {
                    verdict.expectFinding(flow, finding.code());
                    shown.add(new Passed(finding.detail(), flow));
                }));
        return shown.get(0);
    }

    private Duration left(long deadline) {
        return Duration.ofMillis(deadline - clock.ms());
    }

    private static String waited(Wait wait) {
        return wait.patience().isZero() ? "" : "Waited " + Durations.format(wait.patience()) + ". ";
    }

    private static String ending(CallView call) {
        return Labels.of(requireNonNull(call.endReason()))
                + (call.answered() != null || call.sipStatus() == null
                        ? ""
                        : ", with " + call.sipStatus() + " " + call.sipReason());
    }

    /** Reads each message once, from where the same conditions were last met. */
    private final class MessageSearch {
        private final ForMessage wait;
        private final @Nullable CallView call;
        private final @Nullable String phone;
        private final List<Object> key;
        private long after;
        private @Nullable Traced found;
        private @Nullable Traced nearest;

        MessageSearch(ForMessage wait) {
            this.wait = wait;
            Target target = wait.target();
            call = target.call() == null ? null : calls.find(target);
            phone = call != null ? call.phone() : target.phone() == null ? null : phones.name(target.phone());
            key = List.of(wait.conditions(), call != null ? call.id() : String.valueOf(phone));
            after = lastMet.getOrDefault(key, verdict.firstSeq());
        }

        Passed await(int line) {
            clock.until(wait.patience(), this::look);
            if (found == null) {
                throw nearest == null
                        ? new StepFailure(
                                waited(wait) + "There was no such message"
                                        + (lastMet.containsKey(key)
                                                ? " after the one that an earlier step took."
                                                : "."),
                                call == null ? null : call.flow())
                        : new StepFailure(
                                waited(wait) + MessageAssertion.describe(nearest) + ", "
                                        + wait.conditions().lack(nearest.message()) + ".",
                                nearest.flow());
            }
            lastMet.put(key, found.seq());
            // Having looked at a call does not make it the run's to hang up.
            if (found.flow() != null && calls.in(List.of(found.flow())).isEmpty()) {
                calls.note(found.flow(), line);
            }
            return new Passed(MessageAssertion.describe(found) + ".", found.flow());
        }

        private boolean look() {
            rung.trace().flushed().join();
            long through = rung.trace().newestSeq();
            List<String> flows = call != null
                    ? List.of(RunCalls.flowOf(call))
                    : phone != null ? List.of() : List.copyOf(calls.flows().keySet());
            // A phone's messages include those that others begin, such as a MESSAGE.
            boolean anyFlow = flows.isEmpty();
            while (after < through && (phone != null || !anyFlow)) {
                List<Traced> batch =
                        rung.messages().first(wait.conditions().filter(flows, phone), after, through + 1, BATCH);
                for (Traced traced : batch) {
                    if (traced.retransmission() || (anyFlow && traced.flow() != null && !calls.sees(traced.flow()))) {
                        continue;
                    } else if (wait.conditions().lack(traced.message()) == null) {
                        found = traced;
                        return true;
                    }
                    nearest = traced;
                }
                after = batch.isEmpty() ? through : batch.get(batch.size() - 1).seq();
                clock.check();
            }
            return false;
        }
    }
}
