package rung.web.ops;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.slf4j.LoggerFactory;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import rung.testing.TestRung;

@ExtendWith(OutputCaptureExtension.class)
class LogTest {
    @Test
    void aPeersTextCannotPoseAsAnEntry(CapturedOutput output) {
        TestRung.shared();
        String forged = "x\r\nFORGED one\rFORGED two\u001b[2J\u0085FORGED three\u2028FORGED four\nFORGED five";
        LoggerFactory.getLogger(LogTest.class).warn("Peer said {}", forged, new IllegalStateException(forged));

        List<String> lines = List.of(output.getOut().split("\\R"));
        assertThat(lines)
                .filteredOn(line -> line.contains("FORGED"))
                .hasSize(4)
                .allMatch(line -> line.startsWith("  | "));
        assertThat(output.getOut()).contains("WARN Peer said x", "two?[2J?FORGED", "  | \tat rung.web.ops.LogTest");
    }
}
