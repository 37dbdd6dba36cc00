package rung.sip.text;

import java.net.IDN;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import rung.base.Hosts;
import rung.base.Problem;
import rung.wire.Party;
import rung.wire.PercentEncoding;
import rung.wire.SipUri;
import rung.wire.Transport;

/** A display name and a {@code sip:}, {@code sips:} or {@code tel:} URI, read from whatever a person typed. */
public record Address(@Nullable String display, String uri) {
    private static final int LONGEST = 1024;
    private static final Pattern SCHEME = Pattern.compile("(?i)(sips?|tel):(?://)?\\s*(.*)");
    private static final Pattern OTHER_SCHEME = Pattern.compile("(?i)(?:[a-z]+://|mailto:).*");
    private static final Pattern NUMBER = Pattern.compile("\\(?\\+?[0-9*#()./ -]*[0-9*#][0-9*#()./ -]*");
    private static final Pattern DOTTED_QUAD = Pattern.compile("[0-9]{1,3}(\\.[0-9]{1,3}){3}");
    private static final Pattern PASSWORD = Pattern.compile("(?i)^((?:[^:]*(?:sips?|tel|https?):)?+[^:]*:).*@");
    private static final Pattern EXTRAS = Pattern.compile("[!#-;=?-~]*");

    /**
     * Reads {@code bob}, {@code +1 (555) 010-0199}, {@code bob@host}, {@code "Zoë" <sip:zoe@[::1]>} and the like.
     *
     * @param field what to call the text in an error
     * @param home the URI whose domain a bare user gets; null if a domain must be given
     */
    public static Address typed(String field, String text, @Nullable SipUri home) {
        String clean = tidy(field, text);
        boolean bracketed = clean.indexOf('<') >= 0;
        if (bracketed != (clean.lastIndexOf('>') > clean.indexOf('<'))) {
            throw bad(field, clean, "its angle brackets do not match");
        }
        if (!bracketed) {
            return new Address(null, uri(field, clean, home));
        }
        Party party = Party.read(clean);
        return new Address(party.display(), uri(field, party.uri(), home));
    }

    /** Reads {@code host}, {@code host:port} or a SIP URI that names a server. */
    public static SipUri server(String field, String text) {
        String clean = tidy(field, text).replaceAll("^<|>$|/$", "");
        Matcher scheme = SCHEME.matcher(clean);
        boolean hasScheme = scheme.matches() && !scheme.group(2).matches("[0-9]+");
        String rest = hasScheme ? scheme.group(2) : clean;
        boolean bareSix = rest.indexOf(':') >= 0 && !rest.startsWith("[") && Hosts.literal(rest) != null;
        boolean secure = hasScheme && scheme.group(1).equalsIgnoreCase("sips");
        if (rest.indexOf('@') >= 0) {
            throw Problem.badInput(field + " must be a host or host:port, with no user.");
        }
        return sipUri(field, clean, secure, null, bareSix ? "[" + rest + "]" : rest);
    }

    /** As it stands in From or To. */
    public String header() {
        return (display == null ? "<" : Escapes.quote(display) + " <") + uri + ">";
    }

    /** Text pasted from a web page or an address book has no-break spaces, direction marks and typographic marks. */
    private static String tidy(String field, String text) {
        String clean = Escapes.oneLine(field, text)
                .replaceAll("[\\p{Zs}\\t]", " ")
                .replaceAll("\\p{Cf}", "")
                .replaceAll("[‐-―−]", "-")
                .replaceAll("[“”]", "\"")
                .strip();
        if (clean.isEmpty()) {
            throw Problem.badInput(field + " is empty.");
        }
        if (clean.length() > LONGEST) {
            throw Problem.badInput(field + " is longer than " + LONGEST + " characters.");
        }
        return clean;
    }

    private static String uri(String field, String text, @Nullable SipUri home) {
        Matcher scheme = SCHEME.matcher(text);
        boolean hasScheme = scheme.matches();
        if (!hasScheme && OTHER_SCHEME.matcher(text).matches()) {
            throw bad(field, text, "its scheme is not sip:, sips: or tel:");
        }
        String rest = hasScheme ? scheme.group(2) : text;
        String name = hasScheme ? scheme.group(1).toLowerCase(Locale.ROOT) : "";
        if (name.equals("tel")) {
            return tel(field, text, rest);
        }
        boolean secure = name.equals("sips");
        int at = rest.indexOf('@');
        if (at >= 0) {
            return sipUri(field, text, secure, user(field, text, rest.substring(0, at), false), rest.substring(at + 1))
                    .toString();
        }
        if (namesHost(rest, hasScheme)) {
            return sipUri(field, text, secure, null, rest).toString();
        }
        if (home == null) {
            throw bad(field, text, "it needs a user and a domain, as in sip:alice@example.com");
        }
        return sipUri(
                        field,
                        text,
                        secure || home.secure(),
                        user(field, text, rest, true),
                        home.hostPort() + home.parameters())
                .toString();
    }

    /** With no at sign, {@code john.doe} is a user; {@code sip:example.com}, an IP address or a port mark a host. */
    private static boolean namesHost(String text, boolean hasScheme) {
        String host = text.split("[;?]", -1)[0];
        return host.indexOf(':') >= 0
                || DOTTED_QUAD.matcher(host).matches()
                || (hasScheme && (host.equalsIgnoreCase("localhost") || host.matches(".*\\..*[A-Za-z].*")));
    }

    private static String tel(String field, String text, String rest) {
        String number = rest.split(";", -1)[0];
        String parameters = rest.substring(number.length());
        if (!NUMBER.matcher(number).matches() || !EXTRAS.matcher(parameters).matches()) {
            throw bad(field, text, "tel: must be followed by a telephone number");
        }
        return "tel:" + dialled(number) + parameters;
    }

    private static SipUri sipUri(String field, String text, boolean secure, @Nullable String user, String hostOn) {
        String hostPort = hostOn.split("[;?]", -1)[0];
        String extras = hostOn.substring(hostPort.length()).replaceAll(" *([;=]) *", "$1");
        SipUri uri = hostPort.indexOf('@') >= 0 || !EXTRAS.matcher(extras).matches()
                ? null
                : SipUri.parse((secure ? "sips:" : "sip:") + ascii(hostPort.strip()) + extras);
        if (uri == null || uri.user() != null || (uri.host().matches("[0-9.]+") && Hosts.literal(uri.host()) == null)) {
            throw bad(
                    field,
                    text,
                    "it needs a host name or IP address (IPv6 in brackets), and any port must be from 1 to 65535");
        }
        String transport = uri.parameter("transport");
        if (transport != null && Transport.named(transport) == null) {
            throw bad(field, text, "its transport is not udp, tcp or tls");
        }
        String parameters = transport == null
                ? uri.parameters()
                : uri.parameters()
                        .replaceFirst("(?i);transport=[a-z]+", ";transport=" + transport.toLowerCase(Locale.ROOT));
        return new SipUri(secure, user, uri.host(), uri.port(), parameters, uri.headers());
    }

    private static String user(String field, String text, String typed, boolean bare) {
        String user = typed.strip();
        if (user.indexOf(':') >= 0) {
            // Not repeated, because what follows the colon may be a password.
            throw Problem.badInput(
                    field
                            + " has a colon in its user part. Its scheme must be sip:, sips: or tel:, and a password goes in the phone's password field.");
        }
        // Dots may be part of a name, and before a host so may hyphens, as in 200-1@pbx. With a plus sign, a space or
        // brackets they group a number's digits.
        if (NUMBER.matcher(user).matches() && !user.matches(bare ? "[0-9.]+" : "[0-9*#./-]+")) {
            return dialled(user);
        }
        if (user.isEmpty() || user.chars().anyMatch(c -> c <= ' ' || c == '"' || c == '<' || c == '>')) {
            throw bad(
                    field,
                    text,
                    user.isEmpty() ? "its user part is empty" : "its user part holds a space, a quote or a bracket");
        }
        return PercentEncoding.user(user);
    }

    /** A number without its visual separators (RFC 3966 §5.1.1), or the trunk prefix in +44 (0)20. */
    private static String dialled(String number) {
        String international = number.indexOf('+') < 0 ? number : number.replace("(0)", "");
        return PercentEncoding.user(international.replaceAll("[()./ -]", ""));
    }

    private static String ascii(String hostPort) {
        try {
            return hostPort.chars().allMatch(c -> c < 128) ? hostPort : IDN.toASCII(hostPort);
        } catch (IllegalArgumentException notAName) {
            return hostPort;
        }
    }

    private static Problem bad(String field, String text, String why) {
        return Problem.badInput(field + " is not a usable address: in '"
                + PASSWORD.matcher(text).replaceFirst("$1…@") + "', " + why + ".");
    }
}
