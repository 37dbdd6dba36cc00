package rung.trace;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import rung.testing.Installed;
import rung.testing.PeerProcess;
import rung.testing.Scratch;

/** A real file system that is soon full. The test is skipped where this user may not mount one. */
final class SmallDisk implements AutoCloseable {
    private final Path scratch = Scratch.directory("disk");
    private final Path root = Files.createDirectory(scratch.resolve("root"));

    SmallDisk(int megabytes) throws IOException {
        String mount = Installed.require("mount").toString();
        try (PeerProcess mounting = new PeerProcess(
                scratch, List.of(mount, "-t", "tmpfs", "-o", "size=" + megabytes + "m", "rung", root.toString()))) {
            assumeTrue(mounting.awaitExit() == 0, () -> "This user may not mount a tmpfs: " + mounting.output());
        }
    }

    Path data() {
        return root.resolve("data");
    }

    long free() {
        return root.toFile().getUsableSpace();
    }

    /** As another program would. */
    void fill() {
        assertThatIOException().isThrownBy(() -> {
            try (OutputStream out = Files.newOutputStream(
                    root.resolve("filler"), StandardOpenOption.CREATE, StandardOpenOption.APPEND)) {
                for (int i = 0; i < 100_000; i++) {
                    out.write(new byte[4096]);
                }
            }
        });
    }

    void empty() throws IOException {
        Files.delete(root.resolve("filler"));
    }

    @Override
    public void close() {
        try (PeerProcess unmounting = new PeerProcess(scratch, List.of("umount", "--lazy", root.toString()))) {
            assertThat(unmounting.awaitExit()).isZero();
        }
    }
}
