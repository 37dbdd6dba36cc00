package rung.web.ops;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.Test;
import org.springframework.context.Lifecycle;
import rung.sip.SipService;
import rung.testing.Reply;
import rung.testing.TestRung;
import rung.trace.Trace;

class HealthTest {
    private static final String READINESS = "/actuator/health/readiness";

    @Test
    void readinessFollowsTheStackAndTheStoreWhileLivenessDoesNot() {
        try (TestRung rung = TestRung.start()) {
            rung.bean(Trace.class).lost();
            Reply ready = rung.get(READINESS).ok();
            assertThat(ready.text("components.store.details.unrecorded")).isEqualTo("1");
            assertThat(ready.text("components.store.details.reason")).isNotBlank();

            // In the order of a shutdown: hanging up needs the stack.
            rung.context().getBean("phoneShutdown", Lifecycle.class).stop();
            rung.bean(SipService.class).stop();
            assertThat(rung.get(READINESS).expect(503).text("components.sip.status"))
                    .isEqualTo("DOWN");
            rung.bean(Trace.class).stop();
            assertThat(rung.get(READINESS).expect(503).text("components.store.status"))
                    .isEqualTo("DOWN");
            rung.get("/actuator/health/liveness").ok();
        }
    }

    @Test
    void metricsCountMessagesCallsAndRegistrations() {
        TestRung rung = TestRung.shared();
        rung.post("/api/phones/alice/invite", Map.of("to", "486", "expect", 486))
                .ok();
        assertThat(rung.get("/actuator/prometheus").ok().body())
                .containsPattern("rung_calls_total\\{direction=\"outgoing\",outcome=\"refused\"} [1-9]")
                .contains("rung_calls_setup_seconds_bucket", "rung_registrations", "rung_sip_shed_total")
                .contains("rung_messages_total", "jvm_memory_used_bytes");
    }
}
