package rung.sip.dns;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import rung.base.BadSetting;
import rung.base.Problem;
import rung.sip.text.Address;
import rung.wire.SipUri;

/** {@code server} is the {@code host:port} to ask in place of the system's DNS servers. */
@ConfigurationProperties("rung.dns")
public record DnsSettings(@Nullable String server) {
    private static final int DNS_PORT = 53;

    public @Nullable InetSocketAddress address() {
        if (server == null || server.isBlank()) {
            return null;
        }
        try {
            SipUri uri = Address.server("rung.dns.server", server);
            return new InetSocketAddress(InetAddress.getByName(uri.host()), uri.port() < 0 ? DNS_PORT : uri.port());
        } catch (Problem | UnknownHostException e) {
            throw new BadSetting(
                    "rung.dns.server must be the host or host:port of a DNS server, not '" + server + "'.");
        }
    }
}
