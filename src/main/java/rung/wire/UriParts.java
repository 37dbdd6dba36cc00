package rung.wire;

import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * An address taken apart (RFC 3261 §19.1.1), with percent escapes undone. Reading never throws.
 *
 * @param user for a URI that is not sip or sips, such as tel, all that precedes the parameters
 * @param host an IPv6 address has no brackets
 * @param parameters by lower-case name; a flag such as {@code lr} has an empty value
 */
public record UriParts(
        @Nullable String display,
        String uri,
        @Nullable String scheme,
        @Nullable String user,
        @Nullable String host,
        @Nullable Integer port,
        Map<String, String> parameters,
        Map<String, String> headers) {

    /** Reads one value of a header such as From, Contact or Route. */
    public static UriParts ofAddress(String value) {
        Party party = Party.read(value);
        return read(party.display(), party.uri());
    }

    public static UriParts ofUri(String uri) {
        return read(null, uri);
    }

    private static UriParts read(@Nullable String display, String uri) {
        int colon = uri.indexOf(':');
        if (colon < 0) {
            return new UriParts(display, uri, null, null, null, null, Map.of(), Map.of());
        }
        String scheme = uri.substring(0, colon).toLowerCase(Locale.ROOT);
        boolean sip = scheme.equals("sip") || scheme.equals("sips");
        // A user may hold ; and ?, so the rest is only split after the @.
        int at = sip ? uri.indexOf('@') : -1;
        String[] query = uri.substring(Math.max(at, colon) + 1).split("\\?", 2);
        String[] path = query[0].split(";", 2);
        Map<String, String> parameters = pairs(path.length > 1 ? path[1] : "", ";");
        Map<String, String> headers = pairs(query.length > 1 ? query[1] : "", "&");
        if (!sip) {
            return new UriParts(display, uri, scheme, unescape(path[0]), null, null, parameters, headers);
        }
        String user = at > colon ? unescape(uri.substring(colon + 1, at).split(":", 2)[0]) : null;
        HostAndPort place = HostAndPort.read(path[0]);
        return new UriParts(display, uri, scheme, user, place.host(), place.port(), parameters, headers);
    }

    static Map<String, String> pairs(String text, String separator) {
        Map<String, String> pairs = new LinkedHashMap<>();
        for (String pair : text.split(separator)) {
            String[] sides = pair.split("=", 2);
            if (sides.length > 0 && !sides[0].isBlank()) {
                String name = unescape(sides[0].strip()).toLowerCase(Locale.ROOT);
                pairs.putIfAbsent(name, sides.length > 1 ? unescape(sides[1].strip()) : "");
            }
        }
        return pairs;
    }

    private static String unescape(String text) {
        try {
            return text.indexOf('%') < 0 ? text : URLDecoder.decode(text.replace("+", "%2B"), StandardCharsets.UTF_8);
        } catch (IllegalArgumentException brokenEscape) {
            return text;
        }
    }
}
