package rung.trace;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import rung.trace.store.KeptRow;
import rung.trace.store.Statements;

/** The store on a file system that is smaller than its limit. */
class FullDiskTest {
    /** Each call takes about 48 KB. Returns the last. */
    private static Traffic calls(Store store, int count) {
        Traffic last = null;
        for (int i = 0; i < count; i++) {
            last = store.traffic().padded(7000).call();
            if (i % 20 == 0) {
                store.flush();
            }
        }
        store.flush();
        return last;
    }

    private static void awaitHealthy(Store store) {
        store.await(() -> store.trace.status().healthy());
    }

    @Test
    void retentionLeavesPartOfTheDiskFreeAndLosesNoNewMessage() throws IOException {
        try (SmallDisk disk = new SmallDisk(24);
                Store store = new Store(disk.data())) {
            Traffic first = calls(store, 1);
            Traffic last = calls(store, 700);

            assertThat(store.trace.status()).isEqualTo(new TraceStatus(0, true, null));
            assertThat(store.has(first)).isFalse();
            assertThat(store.has(last)).isTrue();
            assertThat(store.jdbc.queryForObject("SELECT count(*) FROM flow", Integer.class))
                    .isGreaterThan(250);
            assertThat(disk.free()).isGreaterThan(1 << 20);
        }
    }

    @Test
    void clearingWorksOnADiskThatOthersHaveFilledAndSoDoesAStart() throws IOException {
        try (SmallDisk disk = new SmallDisk(16)) {
            try (Store store = new Store(disk.data())) {
                calls(store, 10);
                // Rung gives back what its log does not need, and that is taken too.
                store.await(() -> {
                    disk.fill();
                    calls(store, 1);
                    return store.trace.status().unrecorded() > 0;
                });
                assertThat(store.trace.status().reason()).contains("is full", "DELETE /api/flows");

                disk.fill();
                assertThat(store.trace.clear().join()).isGreaterThanOrEqualTo(10);
                awaitHealthy(store);
                assertThat(store.has(store.traffic().call())).isTrue();
            }
            disk.fill();
            try (Store store = new Store(disk.data())) {
                assertThat(store.all()).hasSize(6);
            }
        }
    }

    @Test
    void theDataGivesWayToOthersOnceAndNoMore() throws IOException {
        try (SmallDisk disk = new SmallDisk(24);
                Store store = new Store(disk.data())) {
            Traffic last = calls(store, 160);
            disk.fill();
            store.flush();
            store.await(() -> store.has(last) && disk.free() > 1 << 20);
            for (int i = 0; i < 12; i++) {
                disk.fill();
                store.flush();
            }
            assertThat(store.jdbc.queryForObject("SELECT count(*) FROM flow", Integer.class))
                    .isBetween(100, 159);
            disk.empty();
            awaitHealthy(store);
        }
    }

    @Test
    void aLowerLimitFreesAFullDisk() throws IOException {
        try (SmallDisk disk = new SmallDisk(24)) {
            try (Store store = new Store(disk.data())) {
                calls(store, 200);
            }
            disk.fill();
            try (Store store = new Store(disk.data(), "2MB")) {
                store.await(() -> store.bytesOnDisk() < 2_200_000);
                awaitHealthy(store);
            }
        }
    }

    @Test
    void aReaderThatNeverEndsCannotGrowTheLogForEver(@TempDir Path directory) throws SQLException {
        try (Store store = new Store(directory, "8MB")) {
            calls(store, 2);
            try (Connection other = DriverManager.getConnection("jdbc:sqlite:" + directory.resolve("rung.db"));
                    ResultSet open = other.createStatement().executeQuery("SELECT * FROM message")) {
                assertThat(open.next()).isTrue();
                calls(store, 450);
                assertThat(store.trace.status().reason()).contains("end the program");
                assertThat(directory.resolve("rung.db-wal").toFile().length()).isLessThan(24 << 20);
            }
            awaitHealthy(store);
        }
    }

    @Test
    void rowsThatWaitAreBoundedAndRegistrationsGoLast() {
        record Row(Object key, int bytes, boolean precious) implements KeptRow {
            @Override
            public void run(Statements s) {}
        }
        Unwritten unwritten = new Unwritten(1000);
        List<KeptRow> rows = new ArrayList<>();
        for (int i = 0; i < 10; i++) {
            rows.add(new Row(i, 300, i == 0));
        }
        rows.add(new Row(9, 200, false));
        rows.forEach(unwritten::add);

        assertThat(unwritten.next(Long.MAX_VALUE)).containsExactly(rows.get(0), rows.get(8), rows.get(10));
        assertThat(unwritten.dropped()).isEqualTo(7);
    }
}
