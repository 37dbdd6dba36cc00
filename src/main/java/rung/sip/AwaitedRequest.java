package rung.sip;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import rung.base.Fault;
import rung.sip.net.Link;
import rung.sip.net.Loop;
import rung.sip.net.Received;
import rung.sip.net.Timer;
import rung.sip.text.Draft;

/** A request whose outcome is a future: the short way to send one when provisional responses do not matter. */
public final class AwaitedRequest implements Request.Handler {
    private final Loop loop;
    private final Request request;
    private final CompletableFuture<RequestOutcome> outcome = new CompletableFuture<>();
    private BiConsumer<Draft, Link> composer = (draft, link) -> {};
    private Timer deadline = Timer.NONE;

    public AwaitedRequest(Dialog dialog, String method) {
        loop = dialog.agent().sip().loop();
        request = new Request(dialog, method, this);
    }

    public Request request() {
        return request;
    }

    public AwaitedRequest with(BiConsumer<Draft, Link> compose) {
        composer = compose;
        return this;
    }

    /** Gives up after that long. With null, the transaction's own time-out applies. */
    public AwaitedRequest within(@Nullable Duration timeout) {
        if (timeout != null) {
            deadline = loop.schedule(timeout.toMillis(), () -> {
                request.abandon();
                failed(request.unanswered());
            });
        }
        return this;
    }

    /** The future never fails: a refusal or a fault is an outcome too. */
    public CompletableFuture<RequestOutcome> start() {
        request.start();
        return outcome;
    }

    /** Stops, and never completes the future. */
    public void abandon() {
        deadline.cancel();
        request.abandon();
    }

    @Override
    public void compose(Draft draft, Link link) {
        composer.accept(draft, link);
    }

    @Override
    public void completed(Received response) {
        deadline.cancel();
        outcome.complete(RequestOutcome.of(request, response));
    }

    @Override
    public void failed(Fault fault) {
        deadline.cancel();
        outcome.complete(RequestOutcome.of(request, fault));
    }
}
