package rung.web.ops;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.util.Map;
import org.junit.jupiter.api.Test;
import rung.sip.SipService;
import rung.sip.net.Loop;
import rung.testing.TestRung;

class LivenessTest {
    private static final String LIVENESS = "/actuator/health/liveness";

    @Test
    void aDeadThreadFailsItAndABugInOneEventDoesNot() {
        try (TestRung rung = TestRung.start()) {
            Loop loop = rung.bean(SipService.class).loop();
            loop.execute(() -> {
                throw new StackOverflowError("as from a pattern and a peer's text");
            });
            rung.post("/api/phones/alice/register").ok();
            rung.post("/api/phones/alice/unregister").ok();
            rung.get(LIVENESS).ok();

            loop.execute(() -> {
                throw new OutOfMemoryError("thrown by the test");
            });
            await().dontCatchUncaughtExceptions()
                    .untilAsserted(
                            () -> assertThat(rung.get(LIVENESS).expect(503).text("components.threads.details.dead.0"))
                                    .isEqualTo("sip"));
            assertThat(rung.post("/api/phones/alice/invite", Map.of("to", "echo"))
                            .expect(503)
                            .detail())
                    .contains("restart Rung");
        }
    }
}
