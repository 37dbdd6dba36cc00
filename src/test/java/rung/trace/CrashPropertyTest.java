package rung.trace;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import rung.testing.Events;
import rung.testing.RungClient;
import rung.testing.RungProcess;
import rung.testing.ScriptedPeer;
import rung.testing.TestRung;
import tools.jackson.databind.JsonNode;

/**
 * Kills Rung while clients call, record and change phones. After each restart the file is sound, and all that they were
 * told is there. {@code -Drung.seed} gives other commands and moments, and {@code -Drung.rounds} more kills.
 */
class CrashPropertyTest {
    private static final long SEED = Long.getLong("rung.seed", 1);
    private static final int ROUNDS = Integer.getInteger("rung.rounds", 1);

    @TempDir
    Path directory;

    private final ToldCalls calls = new ToldCalls();
    private final List<JsonNode> messages = new ArrayList<>();

    @Test
    void whateverAClientWasToldOutlivesKill9() throws SQLException {
        Random random = new Random(SEED);
        String dataDir = "rung.data-dir=" + directory;
        try (ScriptedPeer registrar = ScriptedPeer.udp()) {
            registrar.onRequest(request -> registrar.respond(request, 200));
            ToldPhones phones = new ToldPhones(registrar);
            for (int round = 0; round < ROUNDS; round++) {
                try (RungProcess rung = RungProcess.start(dataDir)) {
                    verify(rung, phones);
                    workUntilKilled(rung, phones, random);
                }
            }
            // The last look needs no process of its own.
            try (TestRung rung = TestRung.start(dataDir)) {
                verify(rung, phones);
                calls.leaveSomeUp(rung);
            }
        }
        System.out.printf("Seed %d, %d kills: %s and %d messages.%n", SEED, ROUNDS, calls, messages.size());
    }

    private void workUntilKilled(RungProcess rung, ToldPhones phones, Random random) {
        ExecutorService threads = Executors.newCachedThreadPool();
        try (Events events = rung.events("after=" + messages.size())) {
            calls.leaveSomeUp(rung);
            List<CompletableFuture<Void>> clients = new ArrayList<>();
            for (int i = 0; i < 5; i++) {
                Random own = new Random(random.nextLong());
                String phone = "p" + i;
                Runnable step = i < 3 ? () -> calls.play(rung, own) : () -> phones.change(rung, phone, own);
                clients.add(CompletableFuture.runAsync(() -> repeat(step), threads));
            }
            int last = messages.size() + 60 + random.nextInt(400);
            List<JsonNode> seen =
                    new ArrayList<>(events.until(event -> event.path("seq").asInt(0) >= last));
            // A moment that no message marks.
            events.closed()
                    .copy()
                    .completeOnTimeout("", random.nextInt(100), TimeUnit.MILLISECONDS)
                    .join();
            rung.kill();

            for (CompletableFuture<Void> client : clients) {
                assertThat(client)
                        .failsWithin(Duration.ofSeconds(30))
                        .withThrowableThat()
                        .havingCause()
                        .isInstanceOf(IOException.class);
            }
            events.closed().join();
            for (JsonNode event; (event = events.poll(Duration.ZERO)) != null; ) {
                seen.add(event);
            }
            seen.stream().filter(event -> event.has("seq")).forEach(messages::add);
            seen.stream().filter(event -> event.has("call")).forEach(event -> calls.named(event.get("call")));
        } finally {
            threads.shutdownNow();
        }
    }

    /** Until Rung is gone. */
    private static void repeat(Runnable step) {
        for (int i = 0; i < 100_000; i++) {
            step.run();
        }
    }

    private void verify(RungClient rung, ToldPhones phones) throws SQLException {
        try (Connection file = DriverManager.getConnection("jdbc:sqlite:" + directory.resolve("rung.db"));
                ResultSet check = file.createStatement().executeQuery("PRAGMA integrity_check")) {
            assertThat(check.getString(1)).isEqualTo("ok");
        }
        rung.get("/actuator/health").ok();
        for (int at = 0; at < messages.size(); at += 500) {
            List<JsonNode> page = messages.subList(at, Math.min(at + 500, messages.size()));
            assertThat(rung.get("/api/messages?after=" + at + "&limit=" + page.size())
                            .items())
                    .isEqualTo(page);
        }
        calls.verify(rung);
        phones.verify(rung);
    }
}
