package rung.sip.net;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.SelectableChannel;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import rung.base.Problem;
import rung.base.Threads;

/**
 * The one thread on which a stack reads its UDP socket, fires its timers and runs its calls. Every call and
 * registration so sees its events one at a time, in order, with no locks. Nothing on it may block.
 */
public final class Loop implements Executor {
    private static final Logger log = LoggerFactory.getLogger(Loop.class);
    private static final int TASKS_A_TURN = 256;
    private static final int LONGEST_IDLE_MS = 500;
    private static final int LONGEST_CALL_MS = 10_000;
    private static final int LONGEST_TURN_MS = 60_000;

    private final Selector selector;
    private final Thread thread;
    // Bounded by those who add to it: HTTP by its threads, connections by their permits.
    private final Queue<Runnable> tasks = new ConcurrentLinkedQueue<>();
    private final TimerWheel timers = new TimerWheel();
    private final long origin = System.nanoTime();
    private BooleanSupplier poller = () -> false;
    private volatile boolean stopped;
    private volatile long lastTurn = -1;

    public Loop(String name) {
        try {
            selector = Selector.open();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        thread = Threads.daemon(name, this::run);
    }

    /** Runs {@code poller} on every turn, waking for the channel; it returns whether it has more to do. */
    void poll(SelectableChannel channel, BooleanSupplier poller) throws IOException {
        channel.configureBlocking(false).register(selector, SelectionKey.OP_READ);
        this.poller = poller;
    }

    public void start() {
        thread.start();
    }

    public boolean running() {
        return thread.isAlive() && !stopped;
    }

    /** False if its thread has died or hangs, unless it was told to stop. Any thread may ask. */
    public boolean alive() {
        return stopped || lastTurn < 0 || (thread.isAlive() && now() - lastTurn < LONGEST_TURN_MS);
    }

    /** Ends the thread and waits for it briefly. */
    public void stop() {
        stopped = true;
        selector.wakeup();
        try {
            thread.join(1000);
            selector.close();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } catch (IOException e) {
            log.debug("The selector did not close", e);
        }
    }

    @Override
    public void execute(Runnable task) {
        tasks.add(task);
        if (Thread.currentThread() != thread) {
            selector.wakeup();
        }
    }

    /** Runs a quick task on the loop, from any thread, and returns its result or throws what it throws. */
    public <T> T call(Supplier<T> task) {
        if (Thread.currentThread() == thread) {
            return task.get();
        }
        if (stopped) {
            throw Problem.limit("Rung is shutting down.");
        }
        if (!alive()) {
            throw Problem.limit("The SIP thread has died or hangs: restart Rung. Its log has the cause.");
        }
        CompletableFuture<T> result = CompletableFuture.supplyAsync(task, this);
        try {
            return result.get(LONGEST_CALL_MS, TimeUnit.MILLISECONDS);
        } catch (ExecutionException e) {
            throw e.getCause() instanceof RuntimeException thrown ? thrown : new IllegalStateException(e);
        } catch (InterruptedException | TimeoutException e) {
            result.cancel(false);
            throw Problem.limit("The SIP thread is too busy to take the command.");
        }
    }

    /** On the loop's thread only. */
    public Timer schedule(long delayMs, Runnable task) {
        return timers.add(now() + delayMs, task);
    }

    /** Milliseconds on a clock that never goes back. */
    public long now() {
        return (System.nanoTime() - origin) / 1_000_000;
    }

    /** Runs one event's handling, so that a bug in it does not stop every other call. */
    void guard(Runnable task) {
        try {
            task.run();
        } catch (RuntimeException | StackOverflowError e) {
            log.error("A SIP event could not be handled", e);
        }
    }

    private void run() {
        Consumer<Runnable> guarded = this::guard;
        while (!stopped) {
            lastTurn = now();
            boolean busy = poller.getAsBoolean();
            Runnable task;
            for (int i = 0; i < TASKS_A_TURN && (task = tasks.poll()) != null; i++) {
                guard(task);
            }
            timers.runUntil(now(), guarded);
            if (!busy && tasks.isEmpty()) {
                idle();
            }
        }
    }

    private void idle() {
        try {
            selector.select(key -> {}, timers.idle(LONGEST_IDLE_MS));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
