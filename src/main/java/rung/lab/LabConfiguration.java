package rung.lab;

import org.jspecify.annotations.Nullable;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import rung.base.Limits;
import rung.base.Memory;
import rung.media.MediaEngine;
import rung.sip.SipSettings;

/** Makes the lab server, unless it is switched off. */
@Configuration(proxyBeanMethods = false)
class LabConfiguration {
    @Bean(destroyMethod = "stop")
    @Nullable
    LabServer labServer(LabSettings settings, SipSettings sip, Limits limits, Memory memory, MediaEngine media) {
        return settings.enabled() ? new LabServer(settings.port(), sip, limits, memory, media) : null;
    }
}
