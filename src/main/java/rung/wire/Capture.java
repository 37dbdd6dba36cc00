package rung.wire;

import java.net.InetSocketAddress;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * One message as it crossed our socket; for TLS, the clear text. Nobody changes {@code bytes} afterwards.
 *
 * @param micros microseconds since the epoch
 * @param phone the phone that sent it or that it is for, if any
 * @param stateless whether it is a request that we sent with no client transaction
 */
public record Capture(
        long micros,
        Direction direction,
        Transport transport,
        InetSocketAddress local,
        InetSocketAddress remote,
        @Nullable String phone,
        byte[] bytes,
        boolean stateless) {

    public Capture(
            long micros,
            Direction direction,
            Transport transport,
            InetSocketAddress local,
            InetSocketAddress remote,
            @Nullable String phone,
            byte[] bytes) {
        this(micros, direction, transport, local, remote, phone, bytes, false);
    }

    public InetSocketAddress source() {
        return direction == Direction.OUT ? local : remote;
    }

    public InetSocketAddress destination() {
        return direction == Direction.OUT ? remote : local;
    }

    public static long nowMicros() {
        Instant now = Instant.now();
        return now.getEpochSecond() * 1_000_000 + now.getNano() / 1_000;
    }
}
