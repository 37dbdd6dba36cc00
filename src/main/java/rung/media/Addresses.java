package rung.media;

import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** IP addresses to and from text, never by way of DNS. */
final class Addresses {
    private static final Pattern IPV4 = Pattern.compile("\\d{1,3}(\\.\\d{1,3}){3}");
    private static final Pattern ZERO_GROUPS = Pattern.compile("(^|:)0(:0)+(:|$)");

    private Addresses() {}

    /** Where packets can be sent, or null for a host name, a group, the address of a hold, or nonsense. */
    static @Nullable InetSocketAddress unicast(@Nullable String host, int port) {
        InetAddress address = host == null ? null : literal(host);
        if (address == null || address.isAnyLocalAddress() || address.isMulticastAddress()) {
            return null;
        }
        return port > 0 && port <= 65535 ? new InetSocketAddress(address, port) : null;
    }

    private static @Nullable InetAddress literal(String host) {
        try {
            if (host.indexOf(':') >= 0) {
                // In brackets, text that is no IPv6 address is refused rather than looked up.
                return InetAddress.getByName("[" + host + "]");
            }
            if (!IPV4.matcher(host).matches()) {
                return host.equalsIgnoreCase("localhost") ? InetAddress.getLoopbackAddress() : null;
            }
            String[] parts = host.split("\\.");
            byte[] bytes = new byte[4];
            for (int i = 0; i < 4; i++) {
                int part = Integer.parseInt(parts[i]);
                if (part > 255) {
                    return null;
                }
                bytes[i] = (byte) part;
            }
            return InetAddress.getByAddress(bytes);
        } catch (UnknownHostException notAnAddress) {
            return null;
        }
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

    static String text(InetAddress address) {
        String text = address.getHostAddress();
        return address instanceof Inet6Address
                ? ZERO_GROUPS.matcher(text.split("%")[0]).replaceFirst("::")
                : text;
    }

    static String text(InetAddress address, int port) {
        return (address instanceof Inet6Address ? "[" + text(address) + "]" : text(address)) + ":" + port;
    }
}
