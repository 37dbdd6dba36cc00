package rung.wire;

import static rung.wire.Uri.indexOrEnd;

import org.jspecify.annotations.Nullable;

/**
 * A {@code sip:} or {@code sips:} URI (RFC 3261 §19.1), with every part still escaped.
 *
 * @param port -1 if absent
 * @param parameters empty, or starting with a semicolon
 * @param headers what follows the question mark, or empty
 */
public record SipUri(boolean secure, @Nullable String user, String host, int port, String parameters, String headers) {

    /** Null if the text is not a SIP URI with a host that could be sent to. */
    public static @Nullable SipUri parse(String text) {
        Uri uri = Uri.read(text);
        HostPort place = uri.hostPort();
        if (place == null || !place.valid() || "".equals(uri.user())) {
            return null;
        }
        return new SipUri(
                uri.scheme().equals("sips"), uri.user(), place.host(), place.port(), uri.parameters(), uri.headers());
    }

    /** The user part as a person reads it: unescaped, with no password and no parameters. */
    public @Nullable String plainUser() {
        return user == null
                ? null
                : PercentEncoding.decode(
                        user.substring(0, Math.min(indexOrEnd(user, ':', 0), indexOrEnd(user, ';', 0))));
    }

    public @Nullable String parameter(String name) {
        return Header.parameter(parameters, name);
    }

    /** The transport that the URI itself asks for, if it is one of ours. */
    public @Nullable Transport transport() {
        return secure ? Transport.TLS : Transport.named(parameter("transport"));
    }

    /** The unescaped value of one of the headers after the question mark. */
    public @Nullable String header(String name) {
        for (String field : headers.split("&")) {
            if (field.regionMatches(true, 0, name + "=", 0, name.length() + 1)) {
                return PercentEncoding.decode(field.substring(name.length() + 1));
            }
        }
        return null;
    }

    /** Where a request for this URI goes: to its {@code maddr}, if it has a usable one (RFC 3263 §4). */
    public SipUri hop() {
        String maddr = parameters.isEmpty() ? null : parameter("maddr");
        return maddr == null || !new HostPort(maddr, port).valid()
                ? this
                : new SipUri(secure, user, maddr, port, parameters, headers);
    }

    /** The same with none of its parameters but the named ones, and no headers. */
    public SipUri keeping(String... names) {
        StringBuilder kept = new StringBuilder();
        for (String name : names) {
            String value = parameter(name);
            if (value != null) {
                kept.append(';').append(name).append(value.isEmpty() ? "" : "=" + value);
            }
        }
        return new SipUri(secure, user, host, port, kept.toString(), "");
    }

    /** Whether the URI itself asks for a transport other than TLS. */
    public boolean inClear() {
        return transport() != null && transport() != Transport.TLS;
    }

    public SipUri withHeaders(String others) {
        return new SipUri(secure, user, host, port, parameters, others);
    }

    public String hostPort() {
        return new HostPort(host, port).toString();
    }

    @Override
    public String toString() {
        return (secure ? "sips:" : "sip:")
                + (user == null ? "" : user + "@")
                + hostPort()
                + parameters
                + (headers.isEmpty() ? "" : "?" + headers);
    }
}
