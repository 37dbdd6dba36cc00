package rung.web.ops;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.slf4j.LoggerFactory;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import rung.testing.TestRung;

@ExtendWith(OutputCaptureExtension.class)
class LogTest {
    @Test
    void beyondLoopbackTheLogGivesASignInLink(CapturedOutput output) {
        try (TestRung rung = TestRung.start("server.address=0.0.0.0")) {
            Matcher link = Pattern.compile("http://localhost:" + rung.port() + "/#token=(\\w+)")
                    .matcher(output.getOut());
            assertThat(link.find()).as(output.getOut()).isTrue();
            rung.get("/api/phones").expect(401);
            rung.withToken(link.group(1)).get("/api/phones").ok();
        }
    }

    @Test
    void aPeersTextCannotPoseAsAnEntry(CapturedOutput output) {
        TestRung.shared();
        String forged = "x\r\nFORGED one\rFORGED two\u001b[2J\u0085FORGED three\u2028FORGED four\nFORGED five";
        Exception failure = new IllegalStateException(forged);
        failure.setStackTrace(Arrays.copyOf(failure.getStackTrace(), 1));
        LoggerFactory.getLogger(LogTest.class).warn("Peer said {}", forged, failure);

        List<String> lines = List.of(output.getOut().split("\\R"));
        assertThat(lines)
                .filteredOn(line -> line.contains("FORGED"))
                .hasSize(4)
                .allMatch(line -> line.startsWith("  | "));
        assertThat(output.getOut()).contains("WARN Peer said x", "two?[2J?FORGED", "  | \tat rung.web.ops.LogTest");
    }
}
