package rung.testing;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.DynamicTest;

/** Runs cases at the same time, because each has to let seconds of audio go by. Each is then a test of its own. */
public final class SideBySide {
    private static final int AT_ONCE = 64;

    private final Map<String, Runnable> cases = new LinkedHashMap<>();

    public SideBySide add(String name, Runnable test) {
        cases.put(name, test);
        return this;
    }

    /** For a {@code @TestFactory}. */
    public List<DynamicTest> run() {
        ExecutorService threads = Executors.newFixedThreadPool(AT_ONCE);
        List<DynamicTest> tests = new ArrayList<>();
        cases.forEach((name, test) -> {
            CompletableFuture<Void> result = CompletableFuture.runAsync(test, threads);
            tests.add(DynamicTest.dynamicTest(name, () -> {
                try {
                    result.get(2, TimeUnit.MINUTES);
                } catch (ExecutionException e) {
                    throw new AssertionError(name + ": " + e.getCause(), e.getCause());
                }
            }));
        });
        threads.shutdown();
        return tests;
    }
}
