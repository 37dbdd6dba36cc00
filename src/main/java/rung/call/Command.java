package rung.call;

import static java.util.Objects.requireNonNullElse;

import java.util.concurrent.CompletableFuture;
import rung.base.Problem;
import rung.call.view.CallView;
import rung.sip.Expectation;
import rung.sip.RequestOutcome;
import rung.sip.net.Timer;

/** A user's command on a call, waiting for its SIP outcome. Its time-out ends the wait, not the work. */
final class Command {
    final CompletableFuture<CallView> result = new CompletableFuture<>();

    private final Call call;
    private final Expectation expectation;
    private Timer deadline = Timer.NONE;

    Command(Call call, Expectation expectation) {
        this.call = call;
        this.expectation = expectation;
    }

    /** For what Rung does of its own accord. */
    static Command unwatched(Call call) {
        return new Command(call, Expectation.USUAL);
    }

    Expectation expectation() {
        return expectation;
    }

    /** Fails with a 504 when the time is up, saying what had not come. */
    Command awaiting(String what) {
        return whenLate(() -> fail(
                timeout(what + " did not come within " + expectation.timeout().toMillis() + " ms.")));
    }

    Command whenLate(Runnable action) {
        deadline.cancel();
        if (!result.isDone()) {
            deadline = call.loop().schedule(expectation.timeout().toMillis(), action);
        }
        return this;
    }

    void succeed() {
        deadline.cancel();
        result.complete(call.view());
    }

    /** Ends when a media thread has done something, or has said why not. */
    void follow(CompletableFuture<Void> work) {
        work.whenCompleteAsync(
                (done, failure) -> {
                    if (failure == null) {
                        succeed();
                    } else {
                        fail(Problem.conflict(String.valueOf(
                                requireNonNullElse(failure.getCause(), failure).getMessage())));
                    }
                },
                call.loop());
    }

    void settle(RequestOutcome outcome) {
        Problem problem = outcome.problem(expectation.expect());
        if (problem == null) {
            succeed();
        } else {
            fail(problem);
        }
    }

    void fail(Problem problem) {
        deadline.cancel();
        result.completeExceptionally(problem);
    }

    /** Fails with a 502 for a reason that is not a refusal of our request. */
    void refused(String detail) {
        CallView view = call.view();
        fail(new Problem(
                Problem.Kind.REFUSED, detail, new Problem.Sip(view.sipStatus(), view.sipReason(), view.flow(), null)));
    }

    Problem timeout(String detail) {
        return new Problem(
                Problem.Kind.TIMEOUT,
                detail,
                new Problem.Sip(null, null, call.view().flow(), null));
    }
}
