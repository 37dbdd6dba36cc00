package rung.sip.text;

import org.jspecify.annotations.Nullable;
import rung.base.Hosts;
import rung.wire.Header;
import rung.wire.Transport;

/**
 * A {@code sip:} or {@code sips:} URI (RFC 3261 §19.1), with every part still escaped.
 *
 * @param port -1 if absent
 * @param parameters empty, or starting with a semicolon
 * @param headers what follows the question mark, or empty
 */
public record SipUri(boolean secure, @Nullable String user, String host, int port, String parameters, String headers) {

    /** Null if the text is not a SIP URI. */
    public static @Nullable SipUri parse(String text) {
        boolean secure = text.regionMatches(true, 0, "sips:", 0, 5);
        if (!secure && !text.regionMatches(true, 0, "sip:", 0, 4)) {
            return null;
        }
        int start = secure ? 5 : 4;
        int at = userEnd(text);
        int hostStart = at < 0 ? start : at + 1;
        int query = indexOrEnd(text, '?', hostStart);
        int hostPortEnd = Math.min(indexOrEnd(text, ';', hostStart), query);
        int colon =
                indexOrEnd(text, ':', text.startsWith("[", hostStart) ? indexOrEnd(text, ']', hostStart) : hostStart);
        String host = text.substring(hostStart, Math.min(colon, hostPortEnd));
        int port = colon < hostPortEnd ? port(text.substring(colon + 1, hostPortEnd)) : -1;
        if (port == 0 || at == start || !isHost(host)) {
            return null;
        }
        return new SipUri(
                secure,
                at < 0 ? null : text.substring(start, at),
                host,
                port,
                text.substring(hostPortEnd, query),
                text.substring(Math.min(query + 1, text.length())));
    }

    /** The user part as a person reads it: unescaped, with no password and no parameters. */
    public @Nullable String plainUser() {
        return user == null
                ? null
                : Escapes.decode(user.substring(0, Math.min(indexOrEnd(user, ':', 0), indexOrEnd(user, ';', 0))));
    }

    public @Nullable String parameter(String name) {
        return Header.parameter(parameters, name);
    }

    /** The transport that the URI itself asks for, if it is one of ours. */
    public @Nullable Transport transport() {
        return secure ? Transport.TLS : Via.transportNamed(parameter("transport"));
    }

    /** The unescaped value of one of the headers after the question mark. */
    public @Nullable String header(String name) {
        for (String field : headers.split("&")) {
            if (field.regionMatches(true, 0, name + "=", 0, name.length() + 1)) {
                return Escapes.decode(field.substring(name.length() + 1));
            }
        }
        return null;
    }

    public SipUri withUser(@Nullable String other) {
        return new SipUri(secure, other, host, port, parameters, headers);
    }

    public SipUri withHeaders(String others) {
        return new SipUri(secure, user, host, port, parameters, others);
    }

    public String hostPort() {
        return port < 0 ? host : host + ":" + port;
    }

    @Override
    public String toString() {
        return (secure ? "sips:" : "sip:")
                + (user == null ? "" : user + "@")
                + hostPort()
                + parameters
                + (headers.isEmpty() ? "" : "?" + headers);
    }

    /** Some peers leave an at sign unescaped in a URI's headers, where it does not end a user. */
    private static int userEnd(String text) {
        int at = text.indexOf('@');
        int query = text.indexOf('?');
        return query >= 0 && indexOrEnd(text, '=', query) < at ? -1 : at;
    }

    private static int port(String digits) {
        int port = 0;
        for (int i = 0; i < digits.length(); i++) {
            int digit = digits.charAt(i) - '0';
            port = port * 10 + digit;
            if (digit < 0 || digit > 9 || port > 65_535) {
                return 0;
            }
        }
        return port;
    }

    private static boolean isHost(String host) {
        if (host.startsWith("[")) {
            return host.endsWith("]") && host.indexOf(':') > 0 && Hosts.literal(host) != null;
        }
        for (int i = 0; i < host.length(); i++) {
            char c = host.charAt(i);
            boolean dotAfterLabel = c == '.' && i > 0 && host.charAt(i - 1) != '.';
            if (!(Escapes.isAlphanumeric(c) || c == '-' || c == '_' || dotAfterLabel)) {
                return false;
            }
        }
        return !host.isEmpty() && host.length() <= 253;
    }

    private static int indexOrEnd(String text, char wanted, int from) {
        int index = text.indexOf(wanted, from);
        return index < 0 ? text.length() : index;
    }
}
