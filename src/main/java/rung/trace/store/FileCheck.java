package rung.trace.store;

import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.sqlite.ProgressHandler;
import rung.base.Signal;
import rung.base.Threads;

/** Reads the whole file, at the start and then now and again, to find damage before a client does. */
public final class FileCheck {
    private static final Logger LOG = LoggerFactory.getLogger(FileCheck.class);
    private static final Duration SHORTEST_REST = Duration.ofSeconds(10);
    private static final int REST_PER_WORK = 200;
    private static final int STEPS_BETWEEN_LOOKS = 10_000;

    private final DataFile file;
    private final Runnable onDamage;
    private final Signal stop = new Signal();
    private final Thread thread = Threads.daemon("trace-check", this::run);
    private volatile boolean stopped;
    private volatile boolean inTheWay;

    public FileCheck(DataFile file, Runnable onDamage) {
        this.file = file;
        this.onDamage = onDamage;
    }

    public void start() {
        thread.start();
    }

    /** A long read keeps the log from being reused, so the check gives up, and is made again later. */
    public void giveWay() {
        inTheWay = true;
    }

    public void stop() {
        stopped = true;
        stop.raise();
        Threads.join(thread, Duration.ofMillis(500));
    }

    private void run() {
        try {
            while (!stopped) {
                long began = System.nanoTime();
                inTheWay = false;
                check();
                if (file.damage().advice() != null) {
                    onDamage.run();
                    return;
                }
                Duration rest = Duration.ofNanos(System.nanoTime() - began).multipliedBy(inTheWay ? 10 : REST_PER_WORK);
                stop.await(rest.compareTo(SHORTEST_REST) > 0 ? rest : SHORTEST_REST);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /** On a new connection, since an old one would answer from its cache. */
    private void check() {
        if (!file.opened() || !file.inPlace()) {
            return;
        }
        try (Connection connection = file.dataSource().getConnection()) {
            ProgressHandler.setHandler(connection, STEPS_BETWEEN_LOOKS, new ProgressHandler() {
                @Override
                protected int progress() {
                    return stopped || inTheWay ? 1 : 0;
                }
            });
            Statements s = new Statements(connection);
            try (ResultSet row = s.query("PRAGMA quick_check(1)")) {
                if (row.next() && !row.getString(1).equals("ok")) {
                    file.damage().found(row.getString(1));
                }
            }
            for (String table : List.of("phone", "live_call", "call", "message")) {
                if (s.number("SELECT EXISTS (SELECT 1 FROM " + table + " WHERE seal = 0)") != 0) {
                    file.damage().found("the end of a row in the table " + table + " is wiped");
                }
            }
        } catch (SQLException | RuntimeException | Error e) {
            file.damage().consider(e);
            LOG.debug("The check of the data file did not finish", e);
        }
    }
}
