package rung.web;

import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import rung.wire.HostPort;
import rung.wire.Via;

/** One Via value as {@code /api/parse} shows it. */
record ViaView(String transport, String host, @Nullable Integer port, Map<String, String> parameters) {
    static ViaView of(Via via) {
        HostPort sentBy = via.sentBy();
        return new ViaView(
                via.transportName().toLowerCase(Locale.ROOT),
                sentBy.bareHost(),
                sentBy.port() < 0 ? null : sentBy.port(),
                via.parameters());
    }
}
