package rung.wire;

import rung.base.Hosts;

/**
 * The {@code host[:port]} of a URI or a Via, as written.
 *
 * @param host an IPv6 address keeps its brackets
 * @param port -1 if absent
 */
public record HostPort(String host, int port) {
    /** Never throws: what cannot be a port stays part of the host. */
    public static HostPort read(String text) {
        int colon = text.lastIndexOf(':');
        int port = colon > text.lastIndexOf(']') ? port(text, colon + 1) : -1;
        return new HostPort(port < 0 ? text : text.substring(0, colon), port);
    }

    /** The host with no brackets. */
    public String bareHost() {
        return host.startsWith("[") && host.endsWith("]") ? host.substring(1, host.length() - 1) : host;
    }

    /** Whether it is a name or an IP address, with a port that can be sent to or with none. */
    boolean valid() {
        return port != 0 && port <= 65_535 && validHost();
    }

    @Override
    public String toString() {
        return port < 0 ? host : host + ":" + port;
    }

    private boolean validHost() {
        if (host.startsWith("[")) {
            return host.endsWith("]") && host.indexOf(':') > 0 && Hosts.literal(host) != null;
        }
        for (int i = 0; i < host.length(); i++) {
            char c = host.charAt(i);
            boolean dotAfterLabel = c == '.' && i > 0 && host.charAt(i - 1) != '.';
            if (!(Syntax.isAlphanumeric(c) || c == '-' || c == '_' || dotAfterLabel)) {
                return false;
            }
        }
        return !host.isEmpty() && host.length() <= 253;
    }

    /** A number of up to five digits that ends the text, else -1. */
    private static int port(String text, int start) {
        int port = start < text.length() ? 0 : -1;
        for (int i = start; i < text.length(); i++) {
            int digit = text.charAt(i) - '0';
            port = port * 10 + digit;
            if (digit < 0 || digit > 9 || port > 99_999) {
                return -1;
            }
        }
        return port;
    }
}
