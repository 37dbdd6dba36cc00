package rung.web.guard;

import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import rung.base.BadSetting;

/** The token as it was set. A blank one is none, and the line end of a secret's file is not part of it. */
@ConfigurationProperties("rung")
record GuardSettings(@Nullable String token) {
    GuardSettings {
        token = token == null || token.isBlank() ? null : token.strip();
        if (token != null && !token.matches("[ -~]+")) {
            throw new BadSetting("rung.token must be printable ASCII on one line, since it travels in an HTTP header.");
        }
    }

    @Override
    public String toString() {
        return "GuardSettings";
    }
}
