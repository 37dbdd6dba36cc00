package rung.media.sdp;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;
import rung.base.Hosts;

/** What an address in SDP stands for. */
final class ConnectionAddress {

    private ConnectionAddress() {}

    /** Where packets can be sent, or null for a host name, a group, the address of a hold, or nonsense. */
    static @Nullable InetSocketAddress unicast(@Nullable String host, int port) {
        InetAddress address = host == null ? null : Hosts.literalOrLocalhost(host);
        if (address == null || address.isAnyLocalAddress() || address.isMulticastAddress()) {
            return null;
        }
        return port > 0 && port <= 65535 ? new InetSocketAddress(address, port) : null;
    }

    /** Whether this is 0.0.0.0 or ::, the old way to hold a call (RFC 3264 §8.4). */
    static boolean unspecified(String host) {
        for (int i = 0; i < host.length(); i++) {
            if ("0.:".indexOf(host.charAt(i)) < 0) {
                return false;
            }
        }
        return true;
    }
}
