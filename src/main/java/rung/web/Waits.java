package rung.web;

import java.time.Duration;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.scheduling.concurrent.CustomizableThreadFactory;
import org.springframework.stereotype.Component;
import rung.base.Changes;
import rung.base.Limits;
import rung.base.Page;
import rung.base.Phased;
import rung.base.Problem;
import rung.trace.Trace;
import rung.web.json.Durations;

/**
 * Serves a GET's {@code wait} parameter. One thread reads every waiting request's resource again after a change, and
 * rests between sweeps, so that any number of changes cost a bounded share of a core.
 */
@Component
class Waits extends Phased {
    private static final long MIN_REST_NANOS = TimeUnit.MILLISECONDS.toNanos(5);
    private static final int REST_PER_WORK = 4;

    private final Set<Waiter<?>> waiters = ConcurrentHashMap.newKeySet();
    private final AtomicInteger count = new AtomicInteger();
    private final AtomicBoolean sweepDue = new AtomicBoolean();
    private final ScheduledThreadPoolExecutor thread = new ScheduledThreadPoolExecutor(
            1, new CustomizableThreadFactory("rung-waits-"), new ThreadPoolExecutor.DiscardPolicy());
    private final Trace trace;
    private final int limit;
    private volatile long restUntil = System.nanoTime();

    Waits(Limits limits, Changes changes, Trace trace) {
        super(DEFAULT_PHASE);
        this.trace = trace;
        limit = limits.waitingRequests();
        thread.setRemoveOnCancelPolicy(true);
        changes.subscribe(change -> wake());
        trace.subscribe(this::wake);
    }

    /** The page now; with {@code wait}, as soon as it has an item. {@code noun} is singular, such as "call". */
    <T> CompletableFuture<Page<T>> list(String noun, Supplier<Page<T>> read) {
        return until(read, page -> !page.items().isEmpty(), page -> "No " + noun + " matches.");
    }

    /** The resource now; with {@code wait}, as soon as {@code read} no longer throws a not-found {@link Problem}. */
    <T> CompletableFuture<T> found(Supplier<T> read) {
        return until(read, value -> true, value -> "");
    }

    /**
     * The resource now; with {@code wait}, as soon as it exists and is {@code done}. Call this on the request's thread.
     *
     * @param read runs again after each change, never on the SIP thread; any Problem but not-found ends the wait
     * @param notYet a sentence for the 504, such as "Call c7 is ringing, not established."
     */
    <T> CompletableFuture<T> until(Supplier<T> read, Predicate<T> done, Function<T, String> notYet) {
        Duration wait = Query.waitFor();
        if (wait == null) {
            return CompletableFuture.completedFuture(read.get());
        }
        Waiter<T> waiter = new Waiter<>(read, done, notYet);
        if (waiter.poll() != null) {
            enlist(waiter, wait);
        }
        // A script that has waited for a state goes on to read the messages that brought it about.
        return waiter.result.thenCompose(value -> trace.flushed().thenApply(flushed -> value));
    }

    private void enlist(Waiter<?> waiter, Duration wait) {
        if (count.incrementAndGet() > limit) {
            count.decrementAndGet();
            throw Problem.limit(limit + " requests are already waiting (rung.limits.waiting-requests).");
        }
        waiters.add(waiter);
        Future<?> deadline = thread.schedule(() -> waiter.expire(wait), wait.toNanos(), TimeUnit.NANOSECONDS);
        waiter.result.whenComplete((value, failure) -> {
            deadline.cancel(false);
            waiters.remove(waiter);
            count.decrementAndGet();
        });
        if (isRunning()) {
            // A change between the first reading and joining the set would otherwise be missed.
            waiter.poll();
        } else {
            waiter.abandon();
        }
    }

    /** Something changed. Any thread may call; with nobody waiting this is one volatile read. */
    private void wake() {
        if (count.get() > 0 && !sweepDue.get() && sweepDue.compareAndSet(false, true)) {
            thread.schedule(this::sweep, restUntil - System.nanoTime(), TimeUnit.NANOSECONDS);
        }
    }

    private void sweep() {
        long start = System.nanoTime();
        if (start - restUntil < 0) {
            thread.schedule(this::sweep, restUntil - start, TimeUnit.NANOSECONDS);
            return;
        }
        sweepDue.set(false);
        waiters.forEach(Waiter::poll);
        long end = System.nanoTime();
        restUntil = end + Math.max(MIN_REST_NANOS, (end - start) * REST_PER_WORK);
    }

    /** Runs first of all at shutdown, so that no waiting request holds up the web server. */
    @Override
    protected void stopped() {
        thread.shutdownNow();
        waiters.forEach(Waiter::abandon);
    }

    private static final class Waiter<T> {
        final CompletableFuture<T> result = new CompletableFuture<>();
        private final Supplier<T> read;
        private final Predicate<T> done;
        private final Function<T, String> notYet;

        Waiter(Supplier<T> read, Predicate<T> done, Function<T, String> notYet) {
            this.read = read;
            this.done = done;
            this.notYet = notYet;
        }

        /** Completes the result and returns null, or returns why it must wait on. */
        @Nullable
        String poll() {
            try {
                T value = read.get();
                if (!done.test(value)) {
                    return notYet.apply(value);
                }
                result.complete(value);
            } catch (RuntimeException e) {
                if (e instanceof Problem problem && problem.kind() == Problem.Kind.NOT_FOUND) {
                    return problem.detail();
                }
                result.completeExceptionally(e);
            }
            return null;
        }

        void expire(Duration wait) {
            String why = poll();
            if (why != null) {
                result.completeExceptionally(
                        new Problem(Problem.Kind.TIMEOUT, "Waited " + Durations.format(wait) + ". " + why));
            }
        }

        void abandon() {
            result.completeExceptionally(Problem.limit(Replies.SHUTTING_DOWN));
        }
    }
}
