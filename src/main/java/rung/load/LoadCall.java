package rung.load;

import static java.util.Objects.requireNonNull;

import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import rung.base.Labels;
import rung.base.Problem;
import rung.call.Calls;
import rung.call.view.CallState;
import rung.call.view.CallView;
import rung.call.view.EndReason;
import rung.sip.net.Timer;

/** One call of a run: dialled, held, hung up and counted once. Loop thread only. */
final class LoadCall {
    private final LoadRun run;
    private final String id;
    private final long dueNanos;
    private Timer hold = Timer.NONE;
    private @Nullable String answer;
    private boolean hangingUp;

    LoadCall(LoadRun run, String id, long dueNanos) {
        this.run = run;
        this.id = id;
        this.dueNanos = dueNanos;
    }

    /** The INVITE is over. */
    void dialled(@Nullable CallView call, @Nullable Throwable failure) {
        if (call == null) {
            if (hangingUp) {
                run.tally.cancel();
            } else {
                fail("", failure);
            }
            run.over(id);
            return;
        }
        answer = String.valueOf(call.sipStatus());
        if (call.state() == CallState.ENDED) {
            ended(call);
            return;
        }
        run.tally.answeredAfter(System.nanoTime() - dueNanos);
        hold = run.loop.schedule(run.plan.hold().toMillis(), this::hangUp);
    }

    /** The call has ended. That is news only while it is being held. */
    void ended(CallView call) {
        if (answer == null || hangingUp) {
            return;
        }
        hold.cancel();
        EndReason reason = requireNonNull(call.endReason());
        if (call.answered() != null && reason.failure()) {
            String word = Labels.of(reason);
            run.tally.fail(word, call.flow(), "The call was answered, and then ended with " + word + ".");
        } else {
            run.tally.succeed(answer);
        }
        run.over(id);
    }

    void hangUp() {
        if (hangingUp) {
            return;
        }
        hangingUp = true;
        hold.cancel();
        String answered = answer;
        CompletableFuture<CallView> bye = run.calls.bye(id, Calls.Options.USUAL).outcome();
        if (answered != null) {
            bye.whenComplete((call, failure) -> {
                if (failure == null) {
                    run.tally.succeed(answered);
                } else {
                    fail("bye-", failure);
                }
                run.over(id);
            });
        }
    }

    private void fail(String prefix, @Nullable Throwable failure) {
        Problem problem = (Problem) requireNonNull(failure);
        Problem.Sip sip = requireNonNull(problem.sip());
        String word =
                problem.kind() == Problem.Kind.TIMEOUT ? "timeout" : sip.fault() != null ? "unreachable" : "aborted";
        Integer status = sip.status();
        boolean telling =
                status != null && (status >= 300 || run.plan.expectation().expect() != null);
        run.tally.fail(prefix + (telling ? String.valueOf(status) : word), sip.flow(), problem.detail());
    }
}
