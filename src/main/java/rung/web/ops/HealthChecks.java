package rung.web.ops;

import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import rung.sip.SipService;
import rung.trace.Trace;
import rung.trace.TraceStatus;

/** What readiness depends on. Anybody may read it, so it names no phone, peer or address. */
@Configuration(proxyBeanMethods = false)
class HealthChecks {
    @Bean
    HealthIndicator sipHealthIndicator(SipService sip) {
        return () -> (sip.running() ? Health.up() : Health.down()).build();
    }

    @Bean
    HealthIndicator storeHealthIndicator(Trace trace) {
        return () -> {
            TraceStatus recording = trace.status();
            Health.Builder health = recording.healthy() && trace.isRunning() ? Health.up() : Health.down();
            health.withDetail("unrecorded", recording.unrecorded());
            if (trace.unwritten() > 0) {
                health.withDetail("unwritten", trace.unwritten());
            }
            if (trace.forgotten() > 0) {
                health.withDetail("forgotten", trace.forgotten());
            }
            if (recording.reason() != null) {
                health.withDetail("reason", recording.reason());
            }
            return health.build();
        };
    }
}
