package rung.lab;

import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/** The settings under {@code rung.lab}. */
@ConfigurationProperties("rung.lab")
record LabSettings(
        @DefaultValue("true") boolean enabled,
        @DefaultValue("5080") int port) {}
