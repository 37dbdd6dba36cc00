package rung.sip;

import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.ssl.SslBundle;
import org.springframework.boot.ssl.SslBundles;
import org.springframework.context.SmartLifecycle;
import org.springframework.stereotype.Component;
import rung.base.BadSetting;
import rung.base.Limits;
import rung.base.Memory;
import rung.base.PracticeServer;
import rung.sip.dns.DnsSettings;
import rung.sip.dns.Locator;
import rung.sip.net.Link;
import rung.sip.net.Loop;
import rung.sip.net.Ports;
import rung.sip.net.Received;
import rung.sip.net.Shed;
import rung.sip.net.Tls;
import rung.sip.stack.ServerExchange;
import rung.sip.stack.Transactions;
import rung.wire.Tap;
import rung.wire.Transport;

/** The bean that owns the JAIN-SIP stack on which every phone lives. */
@Component
public class SipService implements SmartLifecycle, DisposableBean {
    private static final int PHASE = 200;

    private final SipSettings settings;
    private final SipSettings.@Nullable Advertised advertised;
    private final @Nullable InetSocketAddress lab;
    private final Ports ports;
    private final Endpoint endpoint;
    private final Locator locator;
    private Endpoint.Handler handler = exchange -> exchange.respond(503);

    SipService(
            SipSettings settings,
            DnsSettings dns,
            Limits limits,
            Memory memory,
            Tap tap,
            SslBundles bundles,
            ObjectProvider<PracticeServer> practice,
            MeterRegistry meters) {
        this.settings = settings;
        advertised = settings.advertised();
        InetSocketAddress dnsServer = dns.address();
        PracticeServer server = practice.getIfAvailable();
        lab = server == null ? null : server.address();
        ports = settings.ports();
        endpoint = new Endpoint("sip", ports, tls(bundles), settings, limits, memory, tap, new Forwarder());
        locator = new Locator(endpoint.loop(), dnsServer, lab);
        measure(meters);
    }

    /** Names what takes incoming requests. Called once, before the start. */
    public void serve(Endpoint.Handler phones) {
        handler = phones;
    }

    public SipSettings settings() {
        return settings;
    }

    public Endpoint endpoint() {
        return endpoint;
    }

    public Loop loop() {
        return endpoint.loop();
    }

    /** The round-trip estimate in milliseconds. */
    public int t1() {
        return endpoint.transactions().t1();
    }

    public boolean running() {
        return loop().running();
    }

    /** The address that the sockets are bound to; null for all interfaces. */
    public @Nullable InetAddress bindAddress() {
        return ports.address();
    }

    /** The UDP and TCP port. */
    public int port() {
        return endpoint.transports().port(Transport.UDP);
    }

    /** -1 when there is no certificate. */
    public int tlsPort() {
        return endpoint.transports().port(Transport.TLS);
    }

    public int transactions() {
        return endpoint.transactions().count();
    }

    Locator locator() {
        return locator;
    }

    /** The lab server is always reached on loopback, whatever the world is told. */
    SipSettings.@Nullable Advertised advertisedTo(Link link) {
        return link.remote().equals(lab) ? null : advertised;
    }

    @Override
    public void start() {
        endpoint.start();
    }

    @Override
    public void stop() {
        endpoint.stop();
    }

    /** Frees the ports when the start failed before this bean's turn came. */
    @Override
    public void destroy() {
        endpoint.stop();
    }

    @Override
    public boolean isRunning() {
        return running();
    }

    @Override
    public int getPhase() {
        return PHASE;
    }

    private Tls tls(SslBundles bundles) {
        String name = settings.sslBundle();
        if (!bundles.getBundleNames().contains(name)) {
            if (name.equals("sip")) {
                return new Tls(null);
            }
            throw new BadSetting("rung.sip.ssl-bundle is '" + name + "', and spring.ssl.bundle has none of that name.");
        }
        try {
            SslBundle bundle = bundles.getBundle(name);
            bundle.createSslContext();
            return new Tls(bundle);
        } catch (IllegalStateException | UncheckedIOException e) {
            throw new BadSetting("The SSL bundle '" + name + "' (spring.ssl.bundle) cannot be read: " + e.getMessage());
        }
    }

    private void measure(MeterRegistry meters) {
        Shed shed = endpoint.shed();
        Map.of("datagram", shed.datagrams, "request", shed.requests, "connection", shed.connections)
                .forEach((what, count) -> FunctionCounter.builder("rung.sip.shed", count, AtomicLong::get)
                        .description("What was turned away or left unhandled, to stay within limits")
                        .tag("what", what)
                        .register(meters));
        Gauge.builder("rung.sip.transactions", endpoint.transactions(), Transactions::count)
                .description("Client and server transactions, lingering ones included")
                .register(meters);
    }

    private final class Forwarder implements Endpoint.Handler {
        @Override
        public @Nullable String phoneOf(Received message) {
            return handler.phoneOf(message);
        }

        @Override
        public void request(ServerExchange exchange) {
            handler.request(exchange);
        }

        @Override
        public void ack(Received ack) {
            handler.ack(ack);
        }

        @Override
        public void stray(Received response) {
            handler.stray(response);
        }
    }
}
