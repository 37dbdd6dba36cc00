package rung.lab;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import rung.base.PracticeServer;
import rung.testing.Reply;
import rung.testing.SideBySide;
import rung.testing.TestRung;

/** Each of the lab's faulty numbers shows its finding, and fails a line check at the right step. */
class LabFaultsTest {
    private final TestRung rung = TestRung.shared();

    @TestFactory
    List<DynamicTest> eachNumberShowsItsFault() {
        return new SideBySide()
                .add("one-way", () -> check("one-way", "audio", "one-way-audio"))
                .add("audio-stops", () -> check("audio-stops", "audio", "audio-stopped"))
                .add("lossy", () -> check("lossy", "audio", "poor-audio"))
                .add("lost-ack", () -> check("lost-ack", "call", "ack-missing"))
                .add("early-media", () -> check("early-media", "call", "no-answer", "early-media"))
                .add("busy-tone", () -> check("busy-tone", "audio", "failure-tone"))
                .add("no-codec", () -> check("no-codec", "call", "codec-mismatch", "refused"))
                .run();
    }

    @Test
    void aPhoneThatRegistersUnderSuchANameIsStillReached() {
        onLab("lossy", () -> {
            rung.post("/api/phones/lossy/register").ok();
            rung.post("/api/phones/lossy/invite", Map.of("to", "lossy", "expect", 486))
                    .ok();
        });
    }

    private void check(String number, String step, String... codes) {
        String phone = "tries-" + number;
        onLab(phone, () -> {
            Reply report = rung.post("/api/phones/" + phone + "/check", Map.of("to", number, "timeout", "3s"))
                    .expect(502);

            assertThat(report.detail()).startsWith("The " + step + " step failed.");
            assertThat(rung.get("/api/flows/" + report.text("steps.4.flow"))
                            .at("findings")
                            .valueStream())
                    .extracting(finding -> finding.path("code").asString())
                    .containsExactly(codes);
        });
    }

    private void onLab(String phone, Runnable test) {
        String server = "127.0.0.1:" + rung.labPort();
        rung.put(
                        "/api/phones/" + phone,
                        Map.of(
                                "address",
                                "sip:" + phone + "@rung.test",
                                "server",
                                server,
                                "password",
                                PracticeServer.PASSWORD,
                                "answer",
                                486))
                .ok();
        try {
            test.run();
        } finally {
            rung.delete("/api/phones/" + phone);
        }
    }
}
