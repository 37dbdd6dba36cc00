package rung.wire;

import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** One Via value taken apart (RFC 3261 §20.42). */
public record ViaParts(
        String transport, String host, @Nullable Integer port, Map<String, String> parameters) {
    private static final Pattern VIA =
            Pattern.compile("\\s*SIP\\s*/\\s*2\\.0\\s*/\\s*([\\w-]++)\\s++([^;]++)(.*)", Pattern.CASE_INSENSITIVE);

    /** Returns null for a value that is no Via. */
    public static @Nullable ViaParts read(String value) {
        Matcher via = VIA.matcher(value);
        if (!via.matches()) {
            return null;
        }
        HostAndPort sentBy = HostAndPort.read(via.group(2));
        return new ViaParts(
                via.group(1).toLowerCase(Locale.ROOT), sentBy.host(), sentBy.port(), UriParts.pairs(via.group(3), ";"));
    }
}
