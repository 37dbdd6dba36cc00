package rung.trace;

import com.zaxxer.hikari.HikariDataSource;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.util.unit.DataSize;
import rung.wire.Traced;

/** The store on a real file, without the rest of Rung. */
final class Store implements AutoCloseable {
    final Trace trace;
    final Flows flows;
    final Messages messages;
    final JdbcTemplate jdbc;
    private final DataFile file;
    private final HikariDataSource pool;

    Store(Path directory) {
        this(directory, "1GB");
    }

    Store(Path directory, String maxSize, FlowCleaner... cleaners) {
        file = new DataFile(directory);
        try {
            trace = new Trace(file, new TraceSettings(DataSize.parse(maxSize)), () -> List.of(cleaners));
        } catch (SQLException e) {
            throw new IllegalStateException(e);
        }
        trace.start();
        pool = new TraceConfiguration().dataSource(file);
        jdbc = new JdbcTemplate(pool);
        flows = new Flows(jdbc, trace);
        messages = new Messages(jdbc, trace, flows);
    }

    List<Traced> messagesOf(String flow, int limit) {
        return messages.first(MessageFilter.of(List.of(flow), null), 0, Long.MAX_VALUE, limit);
    }

    Traffic traffic() {
        return new Traffic(trace);
    }

    void flush() {
        trace.flushed().orTimeout(30, TimeUnit.SECONDS).join();
    }

    Flow flow(Traffic traffic) {
        flush();
        return flows.get(traffic.flow());
    }

    boolean has(Traffic traffic) {
        flush();
        return flows.find(traffic.flow()).isPresent();
    }

    List<Traced> all() {
        flush();
        return messages.first(MessageFilter.ALL, 0, Long.MAX_VALUE, Integer.MAX_VALUE);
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
        trace.submit(s -> {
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
