package rung.diagnosis;

import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What can be said of an address in a message without asking DNS. */
final class Hosts {
    private static final String OCTET = "(25[0-5]|2[0-4][0-9]|1[0-9][0-9]|[1-9]?[0-9])";
    private static final Pattern V4 = Pattern.compile("(" + OCTET + "\\.){3}" + OCTET);
    private static final Pattern V6 = Pattern.compile("[0-9a-fA-F]*+:[0-9a-fA-F:.]++");

    private Hosts() {}

    /** The IP address that the text spells, or null for a name. */
    static @Nullable InetAddress literal(@Nullable String host) {
        String bare = host == null ? "" : host.replace("[", "").replace("]", "");
        try {
            if (V4.matcher(bare).matches()) {
                return InetAddress.getByName(bare);
            }
            // In brackets, a wrong literal fails at once and is not looked up as a name.
            return V6.matcher(bare).matches() ? InetAddress.getByName("[" + bare + "]") : null;
        } catch (UnknownHostException e) {
            return null;
        }
    }

    /** Whether a peer at {@code source} names an address that means something only in its own network. */
    static boolean outOfReach(InetAddress named, InetAddress source) {
        return named.isAnyLocalAddress()
                || (named.isLoopbackAddress() && !source.isLoopbackAddress())
                || (isPrivate(named) && !isPrivate(source));
    }

    /** RFC 1918, carrier-grade NAT (RFC 6598), unique local IPv6 (RFC 4193), link-local and loopback. */
    static boolean isPrivate(InetAddress address) {
        byte[] bytes = address.getAddress();
        boolean shared = bytes.length == 4 ? bytes[0] == 100 && (bytes[1] & 0xc0) == 64 : (bytes[0] & 0xfe) == 0xfc;
        return shared || address.isSiteLocalAddress() || address.isLinkLocalAddress() || address.isLoopbackAddress();
    }
}
