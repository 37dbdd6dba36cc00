package rung.diagnosis;

import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import rung.wire.Party;

/** A flow's values as they stand in a sentence. */
final class FindingText {
    private static final int LONGEST_QUOTE = 200;

    private FindingText() {}

    static String address(String host, @Nullable Integer port) {
        return (host.contains(":") ? "[" + host + "]" : host) + (port == null ? "" : ":" + port);
    }

    static String status(Hop response) {
        return (response.status() + " " + quote(response.message().reason())).strip();
    }

    /** Such as "INVITE" or "200 OK". */
    static String name(Hop hop) {
        return hop.status() > 0 ? status(hop) : quote(hop.message().method());
    }

    static String uri(@Nullable Party party) {
        return party == null ? "the address" : quote(party.uri());
    }

    /** A peer's text, cut to a length that a sentence can carry. */
    static String quote(@Nullable String text) {
        String line = Objects.requireNonNullElse(text, "").replaceAll("\\p{Cc}", " ");
        return line.length() > LONGEST_QUOTE ? line.substring(0, LONGEST_QUOTE) + "..." : line;
    }

    static String times(long count) {
        return count == 1 ? "once" : count == 2 ? "twice" : count + " times";
    }

    static String seconds(long ms) {
        return decimal(ms / 1e3) + " s";
    }

    static String decimal(double value) {
        return String.format(Locale.ROOT, "%.1f", value);
    }

    /** The headers in which a host gives its own account of a refusal or a hang-up, after a space. */
    static String explanation(Hop response) {
        StringBuilder said = new StringBuilder();
        for (String name :
                new String[] {"Warning", "Reason", "X-Asterisk-HangupCause", "X-Asterisk-HangupCauseCode", "Retry-After"
                }) {
            response.message().headers(name).stream()
                    .limit(3)
                    .forEach(value -> said.append(" " + name + ": " + quote(value) + "."));
        }
        return said.toString();
    }
}
