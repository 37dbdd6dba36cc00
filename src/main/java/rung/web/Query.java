package rung.web;

import jakarta.servlet.http.HttpServletRequest;
import java.time.Duration;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.springframework.web.context.request.RequestContextHolder;
import org.springframework.web.context.request.ServletRequestAttributes;
import rung.base.Problem;
import rung.web.json.Durations;

/** The query parameters that every route shares, read from the request that this thread is serving. */
final class Query {
    private Query() {}

    static boolean async() {
        String typed = request().getParameter("async");
        return switch (typed == null ? "false" : typed.strip().toLowerCase(Locale.ROOT)) {
            case "", "true", "1", "yes" -> true;
            case "false", "0", "no" -> false;
            default -> throw Problem.badInput("The parameter \"async\" must be true or false.");
        };
    }

    static @Nullable Duration waitFor() {
        String typed = request().getParameter("wait");
        try {
            return typed == null ? null : Durations.parse(typed);
        } catch (IllegalArgumentException e) {
            throw Problem.badInput("The parameter \"wait\" must be " + Durations.FORM + ".");
        }
    }

    private static HttpServletRequest request() {
        return ((ServletRequestAttributes) RequestContextHolder.currentRequestAttributes()).getRequest();
    }
}
