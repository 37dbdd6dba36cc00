package rung.lab;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import rung.testing.Installed;
import rung.testing.Loopback;
import rung.testing.Scratch;
import rung.testing.TestRung;

/** Types the commands of docs/learn.md, and holds the ladders there to what Rung then draws. */
class LearnTest {
    private static final Pattern BLOCK = Pattern.compile("(?s)```(\\w*)\\n(.*?)```");
    private static final Pattern ARROW = Pattern.compile("\\|([-<]-- .*?) -+>?\\|");

    private final int nobody = Loopback.freePort();

    @Test
    void theExperimentsWorkBackwardsAfterTheFirstMinute() throws IOException {
        Installed.require("curl");
        Installed.require("jq");
        List<String> experiments = new ArrayList<>(
                List.of(Files.readString(Path.of("docs/learn.md")).split("\n## (?=\\d)")));
        experiments.remove(0);
        Collections.reverse(experiments);
        assertThat(experiments).hasSize(6);
        try (TestRung rung = TestRung.start()) {
            type(
                    rung,
                    BLOCK.matcher(Files.readString(Path.of("README.md")))
                            .results()
                            .map(block -> block.group(2))
                            .filter(text -> text.startsWith("curl"))
                            .findFirst()
                            .orElseThrow());
            for (String experiment : experiments) {
                assertThat(experiment).contains("In the page");
                BLOCK.matcher(experiment).results().forEach(block -> {
                    if (block.group(1).equals("sh")) {
                        type(rung, block.group(2));
                    } else {
                        assertDrawn(rung, block.group(2));
                    }
                });
            }
        }
    }

    private static void assertDrawn(TestRung rung, String printed) {
        List<String> codes = Pattern.compile("(?m)^\\[\\d] \\w+: \\S+")
                .matcher(printed)
                .results()
                .map(MatchResult::group)
                .toList();
        await().pollDelay(Duration.ZERO).untilAsserted(() -> {
            String drawn = rung.get("/api/flows/latest/ladder.txt").body();
            assertThat(arrows(drawn)).as(drawn).startsWith(arrows(printed).toArray(String[]::new));
            codes.forEach(code -> assertThat(drawn).contains(code));
        });
    }

    private static List<String> arrows(String ladder) {
        return ARROW.matcher(ladder).results().map(arrow -> arrow.group(1)).toList();
    }

    private void type(TestRung rung, String commands) {
        String here =
                commands.replace("localhost:8080", "127.0.0.1:" + rung.port()).replace(":5099", ":" + nobody);
        Path output = Scratch.directory("learn").resolve("output");
        try {
            Process shell = new ProcessBuilder("bash", "-ec", "export no_proxy='*'\n" + here)
                    .redirectErrorStream(true)
                    .redirectOutput(output.toFile())
                    .start();
            assertThat(shell.onExit().join().exitValue()).as(commands).isZero();
            // The only failures that the experiments mean to have are time-outs.
            assertThat(Files.readString(output)).as(commands).doesNotContainPattern("\"status\":(4\\d\\d|50[0-3])");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
