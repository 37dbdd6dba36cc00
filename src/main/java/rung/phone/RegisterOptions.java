package rung.phone;

import static java.util.Objects.requireNonNullElse;

import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import rung.base.Problem;
import rung.wire.Numbers;

/**
 * How the user wants a phone registered. It is stored, so that the next start can do the same.
 *
 * @param expires in seconds; zero removes the binding
 */
public record RegisterOptions(long expires, boolean stateless, Map<String, List<String>> headers) {
    public static final RegisterOptions USUAL = new RegisterOptions(3600, false, Map.of());

    private static final long LONGEST = Integer.MAX_VALUE;

    /** An Expires among the headers stands for {@code expires}. */
    public static RegisterOptions of(
            @Nullable Duration expires, boolean stateless, @Nullable Map<String, List<String>> headers) {
        long seconds = USUAL.expires();
        Map<String, List<String>> others = new LinkedHashMap<>();
        for (Map.Entry<String, List<String>> header :
                requireNonNullElse(headers, USUAL.headers()).entrySet()) {
            List<String> values = header.getValue();
            long given = values == null || values.size() != 1 ? -1 : Numbers.leading(values.get(0), -1);
            if (header.getKey().equalsIgnoreCase("Expires")
                    && given >= 0
                    && values.get(0).matches("[0-9]+")) {
                seconds = given;
            } else {
                others.put(header.getKey(), values);
            }
        }
        if (expires != null) {
            seconds = expires.toSeconds();
        }
        if (seconds > LONGEST || (expires != null && !expires.isZero() && seconds < 1)) {
            throw Problem.badInput("expires must be from 1 to " + LONGEST + " seconds, or 0 to unregister.");
        }
        return new RegisterOptions(seconds, stateless, others);
    }

    RegisterOptions lasting(long seconds) {
        return new RegisterOptions(seconds, stateless, headers);
    }
}
