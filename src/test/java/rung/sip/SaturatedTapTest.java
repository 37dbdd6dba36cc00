package rung.sip;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.springframework.boot.context.properties.bind.Binder;
import rung.base.Limits;
import rung.base.Memory;
import rung.sip.net.Ports;
import rung.sip.net.Tls;
import rung.testing.Loopback;
import rung.testing.ScriptedPeer;
import rung.wire.Capture;
import rung.wire.Direction;
import rung.wire.Tap;

class SaturatedTapTest implements Tap {
    private final List<Capture> captures = new CopyOnWriteArrayList<>();

    @Override
    public void record(Capture capture) {
        captures.add(capture);
    }

    @Override
    public boolean saturated() {
        return true;
    }

    @Test
    void aStoreThatHangsSlowsReadingAndNeverStopsIt() {
        Binder defaults = new Binder(List.of());
        int port = Loopback.freePort();
        Endpoint endpoint = new Endpoint(
                "saturated",
                new Ports(Loopback.V4, port, 0, "rung.sip"),
                new Tls(null),
                defaults.bindOrCreate("rung.sip", SipSettings.class),
                defaults.bindOrCreate("rung.limits", Limits.class),
                new Memory(defaults.bindOrCreate("rung.limits", Limits.class)),
                this,
                exchange -> exchange.respond(200));
        endpoint.start();
        try (ScriptedPeer peer = ScriptedPeer.udp()) {
            for (int i = 0; i < 5; i++) {
                var request = peer.request("OPTIONS", "sip:127.0.0.1:" + port).send();
                assertThat(peer.awaitFinal(request).status()).isEqualTo(200);
            }
        } finally {
            endpoint.stop();
        }
        List<Long> arrivals = captures.stream()
                .filter(capture -> capture.direction() == Direction.IN)
                .map(Capture::micros)
                .toList();
        assertThat(Duration.ofNanos(1000 * (arrivals.get(4) - arrivals.get(0)))).isGreaterThan(Duration.ofMillis(200));
    }
}
