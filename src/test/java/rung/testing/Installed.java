package rung.testing;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.Assumptions;

/** Skips a test whose real peer is missing, or fails it under {@code -Drung.peers.required=true}. */
public final class Installed {
    private Installed() {}

    /** The program's path. Debian keeps servers in sbin, which an ordinary user's PATH lacks. */
    public static Path require(String program) {
        String path = System.getenv().getOrDefault("PATH", "");
        return Arrays.stream(String.join(File.pathSeparator, path, "/usr/sbin", "/sbin")
                        .split(File.pathSeparator))
                .map(dir -> Path.of(dir, program))
                .filter(file -> Files.isRegularFile(file) && Files.isExecutable(file))
                .findFirst()
                .orElseGet(() -> missing(program + " is not installed"));
    }

    /** The same for any other need, such as a module or the right to make network namespaces. */
    public static void require(boolean present, String reason) {
        if (!present) {
            missing(reason);
        }
    }

    private static Path missing(String reason) {
        if (Boolean.getBoolean("rung.peers.required")) {
            throw new AssertionError(reason + ", and -Drung.peers.required=true forbids skipping");
        }
        return Assumptions.abort(reason);
    }
}
