package rung.wire;

import java.net.InetSocketAddress;

/** Writes a socket address as people do. */
public final class Endpoints {
    private Endpoints() {}

    /** {@code 192.0.2.1:5060} or {@code [2001:db8::1]:5060}; never a host name. */
    public static String text(InetSocketAddress address) {
        String host = address.getAddress().getHostAddress();
        if (host.contains(":")) {
            host = "[" + host.replaceFirst("(^|:)0(:0)+(:|$)", "::") + "]";
        }
        return host + ":" + address.getPort();
    }
}
