package rung.wire;

import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Any URI, split at its delimiters (RFC 3261 §19.1.1) with every part still escaped. {@link SipUri} is one that can be
 * sent to.
 *
 * @param scheme in lower case; empty if the text has none, and then so is the rest
 * @param user with any password; for a scheme such as tel, all that precedes the parameters
 * @param hostPort null unless the scheme is sip or sips
 * @param parameters empty, or starting with a semicolon
 * @param headers what follows the question mark, or empty
 */
public record Uri(
        String scheme, @Nullable String user, @Nullable HostPort hostPort, String parameters, String headers) {

    /** Never throws. */
    public static Uri read(String text) {
        int start = text.indexOf(':') + 1;
        if (start == 0) {
            return new Uri("", null, null, "", "");
        }
        String scheme = schemeOf(text);
        boolean sip = scheme.equals("sip") || scheme.equals("sips");
        // A user may hold ; and ?, so the rest is only split after the @.
        int at = sip ? userEnd(text) : -1;
        int from = at < 0 ? start : at + 1;
        int query = indexOrEnd(text, '?', from);
        int end = Math.min(indexOrEnd(text, ';', from), query);
        String parameters = text.substring(end, query);
        String headers = text.substring(Math.min(query + 1, text.length()));
        if (!sip) {
            return new Uri(scheme, text.substring(from, end), null, parameters, headers);
        }
        String user = at < 0 ? null : text.substring(start, at);
        return new Uri(scheme, user, HostPort.read(text.substring(from, end)), parameters, headers);
    }

    /** The scheme alone, for those who need no more. */
    public static String schemeOf(String text) {
        return text.substring(0, Math.max(0, text.indexOf(':'))).toLowerCase(Locale.ROOT);
    }

    /** The user, unescaped and with no password. */
    public @Nullable String userName() {
        if (user == null) {
            return null;
        }
        return PercentEncoding.decode(hostPort == null ? user : user.substring(0, indexOrEnd(user, ':', 0)));
    }

    /** Unescaped, by lower-case name. A flag such as {@code lr} has an empty value. */
    public Map<String, String> parameterValues() {
        return Header.pairs(Header.split(parameters, ';'), PercentEncoding::decode);
    }

    /** Unescaped, by lower-case name. */
    public Map<String, String> headerValues() {
        return Header.pairs(Arrays.asList(headers.split("&")), PercentEncoding::decode);
    }

    static int indexOrEnd(String text, char wanted, int from) {
        int index = text.indexOf(wanted, from);
        return index < 0 ? text.length() : index;
    }

    /** Some peers leave an at sign unescaped in a URI's headers, where it does not end a user. */
    private static int userEnd(String text) {
        int at = text.indexOf('@');
        int query = text.indexOf('?');
        return query >= 0 && indexOrEnd(text, '=', query) < at ? -1 : at;
    }
}
