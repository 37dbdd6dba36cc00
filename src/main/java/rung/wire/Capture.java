package rung.wire;

import java.net.InetSocketAddress;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * One message as it crossed our socket; for TLS, the clear text. Nobody changes {@code bytes} afterwards.
 *
 * @param micros microseconds since the epoch
 * @param phone the phone that sent it or that it is for, if any
 */
public record Capture(
        long micros,
        Direction direction,
        Transport transport,
        InetSocketAddress local,
        InetSocketAddress remote,
        @Nullable String phone,
        byte[] bytes) {

    public static long nowMicros() {
        Instant now = Instant.now();
        return now.getEpochSecond() * 1_000_000 + now.getNano() / 1_000;
    }
}
