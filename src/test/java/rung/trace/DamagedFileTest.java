package rung.trace;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.util.FileSystemUtils;
import rung.trace.store.FileDamage;

/** Damage is noticed, and its advice leads to a sound file with what could be saved. */
class DamagedFileTest {
    private static final int PAGE = 8192;
    private static final int MESSAGES = 6 * 201;
    private static final Map<String, Long> PAGES = new HashMap<>();

    @TempDir
    static Path sound;

    @TempDir
    Path directory;

    @BeforeAll
    static void make() {
        try (Store store = new Store(sound)) {
            store.traffic().padded(20_000).call();
            for (int i = 0; i < 200; i++) {
                store.traffic().call();
            }
        }
        try (Store store = new Store(sound)) {
            String sql = "SELECT name || ' ' || pagetype AS kind, max(pageno) AS page FROM dbstat GROUP BY 1";
            store.jdbc
                    .queryForList(sql)
                    .forEach(row -> PAGES.put((String) row.get("kind"), ((Number) row.get("page")).longValue()));
        }
        PAGES.put("header", 1L);
        PAGES.put("pointer map", 2L);
    }

    @BeforeEach
    void copy() throws IOException {
        FileSystemUtils.copyRecursively(sound, directory);
    }

    static void zero(Path file, long offset, int bytes) throws IOException {
        try (RandomAccessFile open = new RandomAccessFile(file.toFile(), "rw")) {
            open.seek(offset);
            open.write(new byte[bytes]);
        }
    }

    private static void truncate(Path file, long length) throws IOException {
        try (RandomAccessFile open = new RandomAccessFile(file.toFile(), "rw")) {
            open.setLength(length);
        }
    }

    private void assertNoticed() {
        try (Store store = new Store(directory)) {
            store.await(() -> !store.trace.status().healthy());
            assertThat(store.trace.status().reason()).isEqualTo(FileDamage.ADVICE);
            assertThatThrownBy(store.trace.clear()::join).hasMessageContaining(FileDamage.ADVICE);
        }
    }

    private void followTheAdvice(int leastSaved) throws IOException {
        Files.move(directory.resolve("rung.db"), directory.resolve("rung.db.damaged"));
        try (Store store = new Store(directory)) {
            assertThat(store.all()).hasSizeBetween(leastSaved, MESSAGES);
            assertThat(store.flow(store.traffic().call()).firstSeq()).isEqualTo(MESSAGES + 1);
            assertThat(store.jdbc.queryForList("PRAGMA integrity_check", String.class))
                    .containsExactly("ok");
            store.trace.clear().join();
            assertThat(store.all()).isEmpty();
            assertThat(store.trace.status().healthy()).isTrue();
        }
        assertThat(directory).isDirectoryContaining("glob:**/damaged-*");
    }

    @ParameterizedTest
    @CsvSource({
        "header, 0",
        "pointer map, 1200",
        "message leaf, 1170",
        "message overflow, 1205",
        "flow leaf, 600",
        "mark leaf, 1206"
    })
    void aZeroedPage(String kind, int leastSaved) throws IOException {
        zero(directory.resolve("rung.db"), (PAGES.get(kind) - 1) * PAGE, PAGE);
        assertNoticed();
        followTheAdvice(leastSaved);
    }

    @ParameterizedTest
    @CsvSource({"1000000000, 0", "30000, 1"})
    void aTruncatedFile(int cut, int leastSaved) throws IOException {
        Path file = directory.resolve("rung.db");
        truncate(file, Math.max(0, Files.size(file) - cut));
        assertNoticed();
        followTheAdvice(leastSaved);
    }

    @ParameterizedTest
    @ValueSource(strings = {"zeroed", "cut", "removed", "whole"})
    void aLogThatLostCommitsInACrash(String how, @TempDir Path crashed) throws IOException {
        try (Store store = new Store(directory)) {
            for (int i = 0; i < 3; i++) {
                store.flow(store.traffic().call());
            }
            for (String name : List.of("rung.db", "rung.db-wal", "rung.seen")) {
                Files.copy(directory.resolve(name), crashed.resolve(name));
            }
        }
        Path log = crashed.resolve("rung.db-wal");
        switch (how) {
            case "zeroed" -> zero(log, Files.size(log) / 2, PAGE);
            case "cut" -> truncate(log, Files.size(log) - 1);
            case "removed" -> Files.delete(log);
            default -> {}
        }
        try (Store store = new Store(crashed)) {
            assertThat(store.trace.status().healthy()).isEqualTo(how.equals("whole"));
            assertThat(String.valueOf(store.trace.status().reason()))
                    .contains(how.equals("whole") ? "null" : "restart Rung");
        }
        try (Store store = new Store(crashed)) {
            assertThat(store.trace.status().healthy()).isTrue();
            assertThat(store.flow(store.traffic().call()).firstSeq()).isEqualTo(MESSAGES + 19);
        }
    }

    @Test
    void aFileThatIsRemovedInUse() throws IOException {
        try (Store store = new Store(directory)) {
            Files.delete(directory.resolve("rung.db"));
            store.await(() -> !store.trace.status().healthy());
            assertThat(store.trace.status().reason()).contains("removed", "restart Rung");
        }
        try (Store store = new Store(directory)) {
            assertThat(store.has(store.traffic().call())).isTrue();
        }
    }
}
