package rung.trace.hep;

import java.net.InetSocketAddress;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import rung.base.BadSetting;

/** The HEP collector, if there is one. */
@ConfigurationProperties("rung.hep")
record HepSettings(
        @Nullable String target,
        @DefaultValue("2001") long captureId,
        @Nullable String nodeName,
        @Nullable String password) {

    private static final Pattern TARGET =
            Pattern.compile("(?i)(?:udp:(?://)?(?=.*\\D))?(\\[[0-9a-f:.]+]|[\\w.-]+)(?::(\\d{1,5}))?");
    private static final int USUAL_PORT = 9060;

    HepSettings {
        parse(target);
        if (captureId < 0 || captureId > 0xffffffffL) {
            throw new BadSetting("rung.hep.capture-id must be from 0 to 4294967295, not " + captureId + ".");
        }
    }

    /** Unresolved. */
    @Nullable
    InetSocketAddress collector() {
        return parse(target);
    }

    private static @Nullable InetSocketAddress parse(@Nullable String target) {
        if (target == null || target.isBlank()) {
            return null;
        }
        Matcher parts = TARGET.matcher(target.strip());
        int port = !parts.matches() ? 0 : parts.group(2) == null ? USUAL_PORT : Integer.parseInt(parts.group(2));
        if (port < 1 || port > 65535) {
            throw new BadSetting("rung.hep.target must be the host:port of a collector that listens on UDP, such as"
                    + " homer:9060, not \"" + target + "\".");
        }
        return InetSocketAddress.createUnresolved(parts.group(1), port);
    }

    @Override
    public String toString() {
        return "HepSettings[" + target + "]";
    }
}
