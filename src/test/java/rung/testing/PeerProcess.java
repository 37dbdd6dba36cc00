package rung.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionTimeoutException;

/** A program that a test started. Closing it ends it and its children, and so does the end of the test run. */
public final class PeerProcess implements AutoCloseable {
    private static final Duration PATIENCE = Duration.ofSeconds(90);
    private static final Set<PeerProcess> RUNNING = ConcurrentHashMap.newKeySet();

    static {
        Runtime.getRuntime().addShutdownHook(new Thread(() -> RUNNING.forEach(PeerProcess::close)));
    }

    private final List<String> command;
    private final Process process;
    private final Path log;

    public PeerProcess(Path directory, List<String> command) {
        this(directory, command, Map.of());
    }

    public PeerProcess(Path directory, List<String> command, Map<String, String> environment) {
        this.command = command;
        try {
            log = Files.createTempFile(directory, "output", ".txt");
            ProcessBuilder builder = new ProcessBuilder(command)
                    .directory(directory.toFile())
                    .redirectErrorStream(true)
                    .redirectOutput(log.toFile());
            builder.environment().putAll(environment);
            process = builder.start();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        RUNNING.add(this);
    }

    public long pid() {
        return process.pid();
    }

    /** Standard output and error so far. */
    public String output() {
        try {
            return new String(Files.readAllBytes(log), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public void awaitOutput(String text) {
        await("print \"" + text + "\"", () -> output().contains(text));
    }

    /** Fails with the program's output, and ends it, if it exits or takes too long before the condition holds. */
    public void await(String what, BooleanSupplier condition) {
        try {
            Awaitility.await()
                    .atMost(PATIENCE)
                    .pollInterval(Duration.ofMillis(20))
                    .until(() -> !process.isAlive() || condition.getAsBoolean());
        } catch (ConditionTimeoutException e) {
            throw failure(what);
        }
        if (!process.isAlive() && !condition.getAsBoolean()) {
            throw failure(what);
        }
    }

    /** The exit status. */
    public int awaitExit() {
        if (!exits(PATIENCE)) {
            throw failure("exit");
        }
        return process.exitValue();
    }

    /** The output of a program that has to exit with status 0. */
    public String awaitSuccess() {
        if (awaitExit() != 0) {
            throw failure("succeed");
        }
        return output();
    }

    /** Sends SIGTERM, and SIGKILL to whatever is left after 10 s. */
    @Override
    public void close() {
        List<ProcessHandle> children = process.descendants().toList();
        process.destroy();
        exits(Duration.ofSeconds(10));
        process.destroyForcibly();
        children.forEach(ProcessHandle::destroyForcibly);
        RUNNING.remove(this);
    }

    /** Sends SIGKILL, for a program whose orderly exit waits on others. */
    public void kill() {
        List<ProcessHandle> children = process.descendants().toList();
        process.destroyForcibly();
        children.forEach(ProcessHandle::destroyForcibly);
        close();
    }

    private boolean exits(Duration within) {
        try {
            return process.waitFor(within.toMillis(), TimeUnit.MILLISECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return false;
        }
    }

    private AssertionError failure(String what) {
        kill();
        return new AssertionError(String.join(" ", command) + " did not " + what + ":\n" + output());
    }
}
