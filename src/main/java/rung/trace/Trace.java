package rung.trace;

import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import rung.base.BadSetting;
import rung.base.Phased;
import rung.base.Problem;
import rung.base.Threads;
import rung.trace.WriterQueue.Job;
import rung.trace.flow.FlowKeys;
import rung.trace.flow.LiveFlows;
import rung.trace.retention.Clearing;
import rung.trace.retention.FlowCleaner;
import rung.trace.retention.Retention;
import rung.trace.store.DataFile;
import rung.trace.store.SqlWork;
import rung.wire.Capture;
import rung.wire.Direction;
import rung.wire.FlowId;
import rung.wire.Tap;

/**
 * The way into the store. No method blocks, and any thread may call. Its futures never complete on the writer's thread,
 * so what follows them may read the store.
 */
public final class Trace extends Phased implements Tap, MeterBinder, AutoCloseable {
    public static final int PHASE = 100;
    private static final String BEHIND = "Messages came faster than they could be stored.";

    private final DataFile file;
    private final Supplier<List<FlowCleaner>> cleaners;
    private final List<Runnable> listeners = new CopyOnWriteArrayList<>();
    private final Executor replies = new ThreadPoolExecutor(
            0, 1, 1, TimeUnit.MINUTES, new LinkedBlockingQueue<>(), Threads.named("trace-replies"));
    private final TraceWriter writer;
    private final Thread thread;
    private final long seqAtStart;

    Trace(DataFile file, TraceSettings settings, Supplier<List<FlowCleaner>> cleaners) throws SQLException {
        super(PHASE);
        this.file = file;
        this.cleaners = cleaners;
        try {
            writer = new TraceWriter(file, settings, replies, () -> listeners.forEach(Runnable::run));
        } catch (SQLException e) {
            if (file.owned()) {
                throw e;
            }
            throw new BadSetting(file.inUse());
        }
        seqAtStart = writer.newest();
        thread = Threads.daemon("trace-writer", writer);
        if (file.owned()) {
            thread.start();
        } else {
            writer.close();
        }
    }

    @Override
    public void record(Capture capture) {
        if (!writer.queue.offer(capture)) {
            lost();
        }
    }

    @Override
    public void keepAlive(Direction direction) {
        writer.counters.keepAlive(direction);
    }

    /** Counts a message that the queue had no room for. */
    public void lost() {
        writer.counters.lost(1, alive() ? BEHIND : TraceWriter.DEAD);
    }

    /** Never while the file cannot be written: then calls go on unrecorded. */
    @Override
    public boolean congested() {
        return writer.queue.congested() && writer.healthy();
    }

    @Override
    public boolean saturated() {
        return writer.queue.saturated() && writer.healthy();
    }

    /** Completes, never exceptionally, once all that was recorded or submitted so far is readable or lost. */
    public CompletableFuture<Void> flushed() {
        CompletableFuture<Void> flushed = new CompletableFuture<>();
        writer.queue.then(() -> replies.execute(() -> flushed.complete(null)));
        return flushed;
    }

    /** Runs SQL in the writer's next transaction. It is lost if that fails. */
    public void submit(SqlWork work) {
        writer.queue.offer(new Job(work, null));
    }

    /** The same, but all or nothing, and the future fails with a {@link Problem} if the work could not be stored. */
    public CompletableFuture<Void> commit(SqlWork work) {
        CompletableFuture<Void> stored = new CompletableFuture<>();
        if (!writer.queue.offer(new Job(work, stored))) {
            String why = alive() ? "The store is too busy, or is closing: try again." : TraceWriter.DEAD;
            stored.completeExceptionally(Problem.limit(file.owned() ? why : file.inUse()));
        }
        return stored;
    }

    /** Marks a flow as live until the matching {@link #release}. Holds are counted. */
    public void hold(String callId) {
        writer.live.hold(FlowId.key(callId));
    }

    /** Takes effect once the messages recorded so far are readable, so a flow never looks finished without them. */
    public void release(String callId) {
        long key = FlowId.key(callId);
        writer.queue.then(() -> writer.live.release(key));
    }

    /** Adds bytes that are kept outside the file to the size that retention bounds. The sum is 0 at each start. */
    public void account(long deltaBytes) {
        writer.retention.account(deltaBytes);
    }

    public Path dataDir() {
        return file.directory();
    }

    public TraceStatus status() {
        boolean healthy = writer.healthy();
        long lost = writer.counters.unrecorded();
        return new TraceStatus(lost, healthy, healthy && lost == 0 ? null : writer.counters.reason());
    }

    /** False once the writer has ended without being asked to. Only a restart helps then. */
    public boolean alive() {
        return !writer.died();
    }

    /** The seq of the newest message that was ever stored, else 0. */
    public long newestSeq() {
        return writer.newest();
    }

    /**
     * Calls the listener whenever messages, flows, stored work or {@link #status} may have changed. It runs on the
     * writer's thread, and must only wake another. Returns the action that unsubscribes.
     */
    public Runnable subscribe(Runnable listener) {
        listeners.add(listener);
        return () -> listeners.remove(listener);
    }

    /** Removes every finished flow, and tells how many there were. */
    public CompletableFuture<Long> clear() {
        return clear(null);
    }

    /** The same for the flows that the phone took part in; with null, for everybody's. */
    public CompletableFuture<Long> clear(@Nullable String phone) {
        CompletableFuture<Long> cleared = new CompletableFuture<>();
        flushed().thenRun(() -> advance(new Clearing(writer.remover, writer.live, newestSeq(), phone), cleared));
        return cleared;
    }

    private void advance(Clearing clearing, CompletableFuture<Long> cleared) {
        boolean last = clearing.done();
        commit(last ? writer::compact : clearing).whenComplete((stored, failure) -> {
            if (failure != null) {
                cleared.completeExceptionally(failure);
            } else if (last) {
                cleared.complete(clearing.removed());
            } else {
                advance(clearing, cleared);
            }
        });
    }

    public long seqAtStart() {
        return seqAtStart;
    }

    LiveFlows live() {
        return writer.live;
    }

    FlowKeys keys() {
        return writer.keys;
    }

    @Override
    public void bindTo(MeterRegistry registry) {
        writer.counters.bindTo(registry);
        Gauge.builder("rung.trace.queue", writer.queue, WriterQueue::size)
                .description("Entries that wait for the store's writer")
                .register(registry);
        Gauge.builder("rung.trace.size", writer.retention, Retention::size)
                .description("The data file and the recordings")
                .baseUnit("bytes")
                .register(registry);
    }

    /** A directory in use is reported only now, after the SIP ports were opened: a taken port is the clearer sign. */
    @Override
    protected void started() {
        if (!file.owned()) {
            throw new BadSetting(file.inUse());
        }
        writer.startRetention(cleaners.get());
    }

    @Override
    protected void stopped() {
        writer.queue.close();
        Threads.join(thread, Duration.ofSeconds(3));
    }

    @Override
    public void close() {
        stop();
    }
}
