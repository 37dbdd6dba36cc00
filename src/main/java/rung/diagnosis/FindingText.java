package rung.diagnosis;

import java.net.InetSocketAddress;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import rung.base.Hosts;
import rung.wire.Party;
import rung.wire.Traced;

/** A flow's values as they stand in a sentence. */
final class FindingText {
    private static final int LONGEST_QUOTE = 200;

    private FindingText() {}

    static String address(InetSocketAddress address) {
        return Hosts.format(address);
    }

    static String address(String host, @Nullable Integer port) {
        return (host.contains(":") ? "[" + host + "]" : host) + (port == null ? "" : ":" + port);
    }

    static String status(Traced response) {
        return (ObservedTransaction.statusOf(response) + " "
                        + quote(response.message().reason()))
                .strip();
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

    static String decimal(double value) {
        return String.format(Locale.ROOT, "%.1f", value);
    }

    /** The Warning and Reason headers, in which a peer gives its own account of a refusal, after a space. */
    static String explanation(Traced response) {
        StringBuilder said = new StringBuilder();
        for (String name : new String[] {"Warning", "Reason", "Retry-After"}) {
            response.message().headers(name).stream()
                    .limit(3)
                    .forEach(value -> said.append(" " + name + ": " + quote(value) + "."));
        }
        return said.toString();
    }
}
