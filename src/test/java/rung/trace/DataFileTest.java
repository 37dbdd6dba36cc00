package rung.trace;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.condition.OS.WINDOWS;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.util.unit.DataSize;
import rung.base.BadSetting;
import rung.trace.store.DataFile;

class DataFileTest {
    @TempDir
    Path scratch;

    @Test
    @DisabledOnOs(WINDOWS)
    void onlyItsOwnerCanReadTheFileAndItsLog() throws IOException {
        Path directory = scratch.resolve("odd ?#% name");
        try (Store store = new Store(directory)) {
            store.flow(store.traffic().call());
            assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(directory)))
                    .isEqualTo("rwx------");
            for (String name : List.of("rung.db", "rung.db-wal", "rung.db-shm")) {
                assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(directory.resolve(name))))
                        .isEqualTo("rw-------");
            }
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aFileFromANewerReleaseIsRefusedUntouched(boolean afterACrash) throws IOException {
        Path live = scratch.resolve("live");
        Path crashed = Files.createDirectory(scratch.resolve("crashed"));
        List<String> names = afterACrash ? List.of("rung.db", "rung.db-wal") : List.of("rung.db");
        try (Store store = new Store(live)) {
            store.jdbc.update("UPDATE flyway_schema_history SET version = '99' WHERE installed_rank = 1");
            for (String name : names) {
                Files.copy(live.resolve(name), crashed.resolve(name));
            }
        }
        Path directory = afterACrash ? crashed : live;
        for (String name : names) {
            Files.copy(directory.resolve(name), scratch.resolve(name));
        }
        assertThatThrownBy(() -> new DataFile(directory))
                .isInstanceOf(BadSetting.class)
                .hasMessageContainingAll("newer release", "format 99", "rung.data-dir");
        for (String name : names) {
            assertThat(directory.resolve(name)).hasSameBinaryContentAs(scratch.resolve(name));
        }
    }

    @Test
    void aSecondCopyIsRefusedAndTheFirstGoesOn() {
        try (Store first = new Store(scratch)) {
            assertThatThrownBy(() -> new Store(scratch))
                    .isInstanceOf(BadSetting.class)
                    .hasMessageContainingAll("Another copy of Rung", "rung.data-dir");
            assertThat(first.flow(first.traffic().call()).messages()).isEqualTo(6);
        }
    }

    @Test
    void aFileThatIsNoDatabaseIsRefusedUntouched() throws IOException {
        Path file = Files.writeString(scratch.resolve("rung.db"), "My notes. ".repeat(100));
        assertThatThrownBy(() -> new DataFile(scratch)).hasMessageContainingAll("not a database", "rung.data-dir");
        assertThatThrownBy(() -> new DataFile(file)).hasMessageContainingAll("not a directory", "rung.data-dir");
        assertThat(file).hasContent("My notes. ".repeat(100));
    }

    @Test
    void aSizeWithNoUnitIsCaught() {
        assertThatThrownBy(() -> new TraceSettings(DataSize.parse("500"))).hasMessageContaining("rung.trace.max-size");
    }
}
