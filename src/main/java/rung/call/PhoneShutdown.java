package rung.call;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.springframework.stereotype.Component;
import rung.base.Phased;
import rung.call.view.EndReason;
import rung.call.view.EndedBy;
import rung.phone.Phones;
import rung.sip.Expectation;
import rung.sip.net.Loop;
import rung.sip.text.UserHeaders;

/** Hangs up and unregisters: for one phone when it is deleted, and for all of them at shutdown. */
@Component
final class PhoneShutdown extends Phased {
    // Before the web server waits for its requests, and while the stack still runs.
    private static final int PHASE = Integer.MAX_VALUE - 100;
    private static final Expectation BRIEF = new Expectation(Duration.ofSeconds(2), null);
    private static final long SHUTDOWN_MS = 2500;
    private static final int AT_A_TIME = 200;

    private final Switchboard board;
    private final Phones phones;

    PhoneShutdown(Switchboard board, Phones phones) {
        super(PHASE);
        this.board = board;
        this.phones = phones;
        phones.beforeDelete(phone -> inTurns(board.calls().stream()
                .filter(call -> call.phone.name().equals(phone.name()))
                .map(PhoneShutdown::hangUp)));
    }

    @Override
    protected void stopped() {
        Loop loop = board.sip.loop();
        CompletableFuture.supplyAsync(
                        () -> {
                            board.close();
                            return inTurns(Stream.concat(
                                    board.calls().stream().map(PhoneShutdown::hangUp),
                                    phones.all()
                                            .<Supplier<CompletableFuture<?>>>map(phone -> () -> phones.close(phone))));
                        },
                        loop)
                .thenCompose(Function.identity())
                .completeOnTimeout(null, SHUTDOWN_MS, TimeUnit.MILLISECONDS)
                .join();
        // Calls whose peers stayed silent must still reach the store.
        loop.call(() -> {
            board.calls()
                    .forEach(call ->
                            call.end(EndedBy.LOCAL, call.setup() == null ? EndReason.BYE : EndReason.CANCELLED));
            return true;
        });
    }

    private static Supplier<CompletableFuture<?>> hangUp(Call call) {
        return () -> {
            // A 603 would stop the user's other phones from ringing too (RFC 3261 §16.7).
            if (call.setup() instanceof IncomingInvite incoming) {
                incoming.reject(480, UserHeaders.NONE);
            }
            Command command = new Command(call, BRIEF).awaiting("The answer to the hang-up");
            Hangup.hangUp(call, command, EndReason.BYE, UserHeaders.NONE);
            return command.result.exceptionally(failure -> call.view());
        };
    }

    /** Starts a few at a time, so that the loop can read their answers in between. */
    private CompletableFuture<Void> inTurns(Stream<Supplier<CompletableFuture<?>>> jobs) {
        List<CompletableFuture<?>> results = new ArrayList<>();
        CompletableFuture<Void> turn = CompletableFuture.completedFuture(null);
        List<Supplier<CompletableFuture<?>>> all = jobs.toList();
        for (int start = 0; start < all.size(); start += AT_A_TIME) {
            List<Supplier<CompletableFuture<?>>> some = all.subList(start, Math.min(all.size(), start + AT_A_TIME));
            CompletableFuture<Void> next = new CompletableFuture<>();
            turn.thenRun(() -> board.sip.loop().schedule(1, () -> {
                some.forEach(job -> results.add(job.get()));
                next.complete(null);
            }));
            turn = next;
        }
        return turn.thenCompose(started -> CompletableFuture.allOf(results.toArray(CompletableFuture<?>[]::new)));
    }
}
