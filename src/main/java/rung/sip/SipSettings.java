package rung.sip;

import java.net.InetAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.boot.convert.DurationUnit;
import rung.base.BadSetting;
import rung.base.Problem;
import rung.sip.net.Ports;
import rung.sip.text.Address;
import rung.wire.SipUri;

/**
 * The settings under {@code rung.sip}.
 *
 * @param address the address to listen on; all interfaces if absent
 * @param advertisedAddress the {@code host} or {@code host:port} to write into Via, Contact and SDP
 * @param sslBundle the name of the Spring SSL bundle with our CAs and certificate
 * @param t1 the round-trip estimate, of which every SIP time-out is a multiple
 * @param keepAlive the time between keep-alives; zero for none
 * @param minSessionExpires the shortest session timer that a peer may ask for
 * @param ringTimeout how long an incoming call may ring
 */
@ConfigurationProperties("rung.sip")
public record SipSettings(
        @Nullable String address,
        @DefaultValue("5070") int port,
        @DefaultValue("5071") int tlsPort,
        @Nullable String advertisedAddress,
        @DefaultValue("sip") String sslBundle,

        @DefaultValue("500ms") @DurationUnit(ChronoUnit.SECONDS)
        Duration t1,

        @DefaultValue("25s") @DurationUnit(ChronoUnit.SECONDS)
        Duration keepAlive,

        @DefaultValue("90s") @DurationUnit(ChronoUnit.SECONDS)
        Duration minSessionExpires,

        @DefaultValue("3m") @DurationUnit(ChronoUnit.SECONDS)
        Duration ringTimeout) {

    /** What we say that our address is. {@code port} is -1 where the real one holds. */
    record Advertised(String host, int port, InetAddress address) {}

    public SipSettings {
        within("t1", t1, 10, 4000, "10ms to 4s");
        within("keep-alive", keepAlive, 0, 3_600_000, "0 to 1h");
        within("min-session-expires", minSessionExpires, 1000, 86_400_000, "1s to 24h");
        within("ring-timeout", ringTimeout, 100, 86_400_000, "100ms to 24h");
    }

    Ports ports() {
        InetAddress bind = address == null || address.isBlank() ? null : resolve("rung.sip.address", address.strip());
        return new Ports(bind == null || bind.isAnyLocalAddress() ? null : bind, port, tlsPort, "rung.sip");
    }

    @Nullable
    Advertised advertised() {
        if (advertisedAddress == null || advertisedAddress.isBlank()) {
            return null;
        }
        String setting = "rung.sip.advertised-address";
        try {
            SipUri uri = Address.server(setting, advertisedAddress);
            InetAddress resolved = resolve(setting, uri.host());
            if (resolved.isAnyLocalAddress()) {
                throw new BadSetting(setting + " must be an address that peers can reach, not " + uri.host() + ".");
            }
            return new Advertised(uri.host(), uri.port(), resolved);
        } catch (Problem e) {
            throw new BadSetting(e.detail());
        }
    }

    private static InetAddress resolve(String setting, String host) {
        try {
            return InetAddress.getByName(host);
        } catch (UnknownHostException e) {
            throw new BadSetting(setting + " must be an IP address or a host name that resolves, not '" + host + "'.");
        }
    }

    private static void within(String name, Duration value, long leastMs, long mostMs, String range) {
        if (value.toMillis() < leastMs || value.toMillis() > mostMs) {
            throw new BadSetting("rung.sip." + name + " must be from " + range + ", not " + value.toMillis() + "ms.");
        }
    }
}
