package rung.web;

import java.util.Map;
import org.jspecify.annotations.Nullable;
import rung.wire.HostPort;
import rung.wire.Party;
import rung.wire.Uri;

/**
 * An address as {@code /api/parse} shows it, with percent escapes undone.
 *
 * @param host an IPv6 address has no brackets
 */
record UriView(
        @Nullable String display,
        String uri,
        @Nullable String scheme,
        @Nullable String user,
        @Nullable String host,
        @Nullable Integer port,
        Map<String, String> parameters,
        Map<String, String> headers) {

    /** Of one value of a header such as From, Contact or Route. */
    static UriView ofAddress(String value) {
        Party party = Party.read(value);
        return of(party.display(), party.uri());
    }

    static UriView of(@Nullable String display, String text) {
        Uri uri = Uri.read(text);
        HostPort place = uri.hostPort();
        return new UriView(
                display,
                text,
                uri.scheme().isEmpty() ? null : uri.scheme(),
                uri.userName(),
                place == null ? null : place.bareHost(),
                place == null || place.port() < 0 ? null : place.port(),
                uri.parameterValues(),
                uri.headerValues());
    }
}
