package rung.wire;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A header with its name as it was written, and its value unfolded and trimmed. */
public record Header(String name, String value) {
    /** Whether this is the named header, in any letter case, in full or compact form. */
    public boolean is(String other) {
        return fullName(name).equalsIgnoreCase(fullName(other));
    }

    /** The full name behind a compact one (RFC 3261 §7.3.3 and IANA's registry); any other name unchanged. */
    public static String fullName(String name) {
        if (name.length() != 1) {
            return name;
        }
        return switch (name.toLowerCase(Locale.ROOT)) {
            case "a" -> "Accept-Contact";
            case "b" -> "Referred-By";
            case "c" -> "Content-Type";
            case "d" -> "Request-Disposition";
            case "e" -> "Content-Encoding";
            case "f" -> "From";
            case "i" -> "Call-ID";
            case "j" -> "Reject-Contact";
            case "k" -> "Supported";
            case "l" -> "Content-Length";
            case "m" -> "Contact";
            case "o" -> "Event";
            case "r" -> "Refer-To";
            case "s" -> "Subject";
            case "t" -> "To";
            case "u" -> "Allow-Events";
            case "v" -> "Via";
            case "x" -> "Session-Expires";
            case "y" -> "Identity";
            default -> name;
        };
    }

    /** Splits at each separator outside quotes and angle brackets. Parts are trimmed, and empty ones left out. */
    public static List<String> split(String value, char separator) {
        List<String> parts = new ArrayList<>(2);
        for (int start = 0; start < value.length(); ) {
            int end = find(value, start, separator);
            String part = value.substring(start, end).trim();
            if (!part.isEmpty()) {
                parts.add(part);
            }
            start = end + 1;
        }
        return parts;
    }

    /** The unquoted value of {@code ;name=value} outside angle brackets: empty for a bare name, null if absent. */
    public static @Nullable String parameter(String value, String name) {
        for (int at = find(value, 0, ';'); at < value.length(); ) {
            int end = find(value, at + 1, ';');
            int start = at + 1;
            while (start < end && value.charAt(start) <= ' ') {
                start++;
            }
            if (start + name.length() <= end && value.regionMatches(true, start, name, 0, name.length())) {
                String rest = value.substring(start + name.length(), end).trim();
                if (rest.isEmpty()) {
                    return "";
                }
                if (rest.charAt(0) == '=') {
                    return unquote(rest.substring(1).trim());
                }
            }
            at = end;
        }
        return null;
    }

    /** The text inside a quoted string, without its escapes; any other text unchanged. */
    public static String unquote(String text) {
        int last = text.length() - 1;
        if (last < 1 || text.charAt(0) != '"' || text.charAt(last) != '"') {
            return text;
        }
        StringBuilder plain = new StringBuilder(last);
        for (int i = 1; i < last; i++) {
            if (text.charAt(i) == '\\' && i + 1 < last) {
                i++;
            }
            plain.append(text.charAt(i));
        }
        return plain.toString();
    }

    /** Whether the text can be a header's name or a method (RFC 3261 §25.1). */
    public static boolean isToken(String text) {
        return !text.isEmpty() && text.chars().allMatch(Syntax::isTokenCharacter);
    }

    /** Each {@code name=value} by its lower-case name, with an empty value for a bare name. The first of a name counts. */
    static Map<String, String> pairs(List<String> parts, UnaryOperator<String> decode) {
        Map<String, String> pairs = new LinkedHashMap<>();
        for (String part : parts) {
            String[] sides = part.split("=", 2);
            if (!sides[0].isBlank()) {
                String name = decode.apply(sides[0].strip()).toLowerCase(Locale.ROOT);
                pairs.putIfAbsent(name, sides.length > 1 ? decode.apply(sides[1].strip()) : "");
            }
        }
        return pairs;
    }

    /** The index of the first {@code wanted} outside quotes and angle brackets, else the length. */
    static int find(String value, int start, char wanted) {
        boolean quoted = false;
        boolean bracketed = false;
        for (int i = start; i < value.length(); i++) {
            char c = value.charAt(i);
            if (quoted) {
                if (c == '\\') {
                    i++;
                }
                quoted = c != '"';
            } else if (bracketed) {
                bracketed = c != '>';
            } else if (c == wanted) {
                return i;
            } else {
                quoted = c == '"';
                bracketed = c == '<';
            }
        }
        return value.length();
    }
}
