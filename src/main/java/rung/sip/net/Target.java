package rung.sip.net;

import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;
import rung.base.Hosts;
import rung.wire.Transport;

/**
 * Where to send.
 *
 * @param tlsName for TLS, the name that the certificate must bear and that goes into SNI
 * @param verify for TLS, whether the certificate is checked
 */
public record Target(
        Transport transport,
        InetSocketAddress address,
        @Nullable String tlsName,
        boolean verify) {

    public static Target plain(Transport transport, InetSocketAddress address) {
        return new Target(transport, address, null, false);
    }

    @Override
    public String toString() {
        return Hosts.format(address) + " over " + transport;
    }
}
