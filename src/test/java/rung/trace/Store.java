package rung.trace;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.util.unit.DataSize;
import rung.trace.flow.Flow;
import rung.trace.flow.Flows;
import rung.trace.message.Cursor;
import rung.trace.message.MessageFilter;
import rung.trace.message.Messages;
import rung.trace.retention.FlowCleaner;
import rung.trace.store.DataFile;
import rung.wire.Traced;

/** The store on a real file, without the rest of Rung. */
public final class Store implements AutoCloseable {
    public final Trace trace;
    final Flows flows;
    public final Messages messages;
    final JdbcTemplate jdbc;
    private final DataFile file;
    private final ReaderPool pool;

    public Store(Path directory) {
        this(directory, "1GB");
    }

    Store(Path directory, String maxSize, FlowCleaner... cleaners) {
        file = new DataFile(directory);
        try {
            trace = new Trace(file, new TraceSettings(DataSize.parse(maxSize)), () -> List.of(cleaners));
        } catch (RuntimeException e) {
            file.close();
            throw e;
        }
        trace.start();
        pool = new TraceConfiguration().dataSource(file);
        jdbc = new JdbcTemplate(pool);
        jdbc.setExceptionTranslator(pool);
        flows = new TraceConfiguration().flows(jdbc, trace);
        messages = new TraceConfiguration().messages(jdbc, trace, flows);
    }

    List<Traced> messagesOf(String flow, int limit) {
        return messages.first(MessageFilter.of(List.of(flow), null), 0, Long.MAX_VALUE, limit);
    }

    public Traffic traffic() {
        return new Traffic(trace);
    }

    void flush() {
        trace.flushed().orTimeout(30, TimeUnit.SECONDS).join();
    }

    /** Gives the writer a turn before each look, which spares the wait for its next idle one. */
    void await(Callable<Boolean> condition) {
        Awaitility.await()
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(5))
                .until(() -> {
                    flush();
                    return condition.call();
                });
    }

    public Flow flow(Traffic traffic) {
        flush();
        return flows.get(traffic.flow());
    }

    boolean has(Traffic traffic) {
        flush();
        return flows.find(traffic.flow()).isPresent();
    }

    public List<Traced> all() {
        flush();
        List<Traced> all = new ArrayList<>();
        for (long after = 0; all.addAll(messages.first(MessageFilter.ALL, after, Long.MAX_VALUE, 10_000)); ) {
            after = all.get(all.size() - 1).seq();
        }
        return all;
    }

    List<Cursor.Event> drain(Cursor cursor) {
        flush();
        List<Cursor.Event> events = new ArrayList<>();
        while (cursor.behind()) {
            events.addAll(cursor.read());
        }
        return events;
    }

    /** Blocks the writer until the returned action runs. */
    Runnable stall() throws InterruptedException {
        CountDownLatch stalled = new CountDownLatch(1);
        CountDownLatch resume = new CountDownLatch(1);
        trace.commit(s -> {
            stalled.countDown();
            try {
                resume.await();
            } catch (InterruptedException e) {
                throw new IllegalStateException(e);
            }
        });
        stalled.await();
        return resume::countDown;
    }

    /** Everything in the directory. */
    long bytesOnDisk() throws IOException {
        try (Stream<Path> files = Files.list(file.directory())) {
            return files.mapToLong(path -> path.toFile().length()).sum();
        }
    }

    @Override
    public void close() {
        trace.close();
        pool.close();
        file.close();
    }
}
