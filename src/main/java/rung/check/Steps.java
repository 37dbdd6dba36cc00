package rung.check;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import rung.base.Problem;
import rung.diagnosis.Finding;
import rung.diagnosis.Finding.Severity;
import rung.explain.FlowFindings;
import rung.trace.Trace;

/** Times the steps of one check, one after the other, and gives each its findings. */
final class Steps {
    /** What a step that passed has to say. One that fails throws a {@link Problem}. */
    record Passed(String detail, @Nullable String flow) {}

    private final Trace trace;
    private final FlowFindings findings;
    private final List<Step> done = new ArrayList<>();

    Steps(Trace trace, FlowFindings findings) {
        this.trace = trace;
        this.findings = findings;
    }

    /**
     * Runs a step, unless the one that it needs has not passed. The future completes off the SIP thread.
     *
     * @param advice for a failure that no finding explains
     */
    CompletableFuture<Void> run(
            String name, @Nullable String needs, String advice, Supplier<CompletableFuture<Passed>> action) {
        if (needs != null && !passed(needs)) {
            String cause = done.stream()
                    .filter(Step::failed)
                    .reduce((a, b) -> b)
                    .orElseThrow()
                    .name();
            done.add(new Step(name, false, true, 0, "Not tried, because " + cause + " failed.", null, null, List.of()));
            return CompletableFuture.completedFuture(null);
        }
        long began = System.nanoTime();
        return CompletableFuture.completedFuture(null)
                .thenCompose(now -> action.get())
                .handle((passed, failure) -> {
                    long ms = Duration.ofNanos(System.nanoTime() - began).toMillis();
                    return trace.flushed()
                            .thenRunAsync(() -> done.add(
                                    failure == null ? passed(name, ms, passed) : failed(name, ms, failure, advice)));
                })
                .thenCompose(recorded -> recorded);
    }

    void amend(String name, UnaryOperator<Step> change) {
        done.replaceAll(step -> step.name().equals(name) ? change.apply(step) : step);
    }

    boolean passed(String name) {
        return done.stream().anyMatch(step -> step.name().equals(name) && step.passed());
    }

    List<Step> list() {
        return List.copyOf(done);
    }

    private Step passed(String name, long ms, Passed passed) {
        List<Finding> notes = passed.flow() == null
                ? List.of()
                : findings.of(passed.flow()).stream()
                        .filter(finding -> finding.severity() != Severity.ERROR && isNew(finding))
                        .toList();
        String advice = notes.isEmpty()
                ? null
                : notes.get(0).detail() + " " + notes.get(0).advice();
        return new Step(name, true, false, ms, passed.detail(), advice, passed.flow(), notes);
    }

    /** NAT, say, shows in every flow, and is worth one mention. */
    private boolean isNew(Finding finding) {
        return done.stream()
                .flatMap(step -> step.findings().stream())
                .noneMatch(earlier -> earlier.code().equals(finding.code()));
    }

    private Step failed(String name, long ms, Throwable failure, String advice) {
        Throwable cause = failure instanceof CompletionException ? failure.getCause() : failure;
        if (!(cause instanceof Problem problem)) {
            throw new CompletionException(cause);
        }
        Problem.Sip sip = problem.sip();
        List<Finding> found = findings.of(problem);
        String best = found.stream()
                .filter(finding -> !finding.code().equals("behind-nat"))
                .map(Finding::advice)
                .findFirst()
                .orElse(advice);
        return new Step(name, false, false, ms, problem.detail(), best, sip == null ? null : sip.flow(), found);
    }
}
