package rung.media.dtmf;

import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Key presses as the bodies of INFO requests. */
public final class DtmfInfo {
    public static final String CONTENT_TYPE = "application/dtmf-relay";

    /** The keys, in the order of their event codes (RFC 4733 §3.2). */
    public static final String KEYS = "0123456789*#ABCD";

    private static final Set<String> TYPES =
            Set.of(CONTENT_TYPE, "application/dtmf", "application/vnd.nortelnetworks.digits");
    private static final String KEY = "(\\d{1,2}|[*#A-D])";
    private static final Pattern RELAY =
            Pattern.compile("(?im)^[ \\t]*+(?:Signal|d)[ \\t]*+=[ \\t]*+" + KEY + "(?!\\w)");
    private static final Pattern BARE = Pattern.compile("(?i)\\A\\s*+" + KEY + "\\s*+\\z");

    private DtmfInfo() {}

    /** The body that carries one of {@link #KEYS}. */
    public static String body(char digit) {
        return "Signal=" + Character.toUpperCase(digit) + "\r\nDuration=160\r\n";
    }

    /** The key in {@code Signal=7}, {@code d=7} or {@code 7}, which equipment mixes with the types; else null. */
    public static @Nullable Character digit(@Nullable String contentType, @Nullable String body) {
        if (contentType == null || body == null) {
            return null;
        }
        String type = contentType.split(";", 2)[0].strip().toLowerCase(Locale.ROOT);
        Matcher found = RELAY.matcher(body);
        if (!TYPES.contains(type) || !(found.find() || found.usePattern(BARE).find(0))) {
            return null;
        }
        String signal = found.group(1);
        if (!Character.isDigit(signal.charAt(0))) {
            return Character.toUpperCase(signal.charAt(0));
        }
        // Some equipment writes the event code: 10 for *, 11 for #.
        int code = Integer.parseInt(signal);
        return code < KEYS.length() ? KEYS.charAt(code) : null;
    }
}
