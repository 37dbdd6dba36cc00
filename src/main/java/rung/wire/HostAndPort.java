package rung.wire;

import org.jspecify.annotations.Nullable;

/** The {@code host[:port]} of a URI or a Via. An IPv6 host loses its brackets. */
record HostAndPort(String host, @Nullable Integer port) {
    static HostAndPort read(String text) {
        int colon = text.lastIndexOf(':');
        String digits = text.substring(colon + 1).strip();
        boolean hasPort = colon > text.lastIndexOf(']') && digits.matches("[0-9]{1,5}");
        String host = (hasPort ? text.substring(0, colon) : text).strip();
        if (host.startsWith("[") && host.endsWith("]")) {
            host = host.substring(1, host.length() - 1);
        }
        return new HostAndPort(host, hasPort ? Integer.valueOf(digits) : null);
    }
}
