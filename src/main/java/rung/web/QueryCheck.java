package rung.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Method;
import java.lang.reflect.Parameter;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import org.springframework.core.ResolvableType;
import org.springframework.http.HttpHeaders;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestParam;
import rung.base.Problem;
import rung.json.Names;

/** Refuses a request that says something which its route would pass over, since a script would take the 2xx as a yes. */
final class QueryCheck {
    /** Empty, these are flags that are on, or add nothing. */
    private static final Set<String> MAY_BE_EMPTY =
            Set.of("async", "imports", "rtp", "mask", "messages", "sdp", "hello", "with");

    private static final Set<String> LISTS_OF_FLOWS = Set.of("with", "flow");
    private static final int LONGEST_EMPTY_BODY = 64;

    private final Set<String> names;
    private final Set<String> repeatable;
    private final boolean list;
    private final boolean takesBody;

    private QueryCheck(Set<String> names, Set<String> repeatable, boolean list, boolean takesBody) {
        this.names = new TreeSet<>(names);
        this.repeatable = repeatable;
        this.list = list;
        this.takesBody = takesBody;
    }

    static QueryCheck ofStream(String... names) {
        return new QueryCheck(Set.of(names), LISTS_OF_FLOWS, true, false);
    }

    /** For a socket on one resource, where an empty parameter must not widen anything. */
    static QueryCheck ofResource(String... names) {
        return new QueryCheck(Set.of(names), Set.of(), false, false);
    }

    /** A GET that answers later can wait, and a command, which answers through {@link Replies}, can be async. */
    static QueryCheck of(Method route) {
        Set<String> names = new HashSet<>();
        Set<String> repeatable = new HashSet<>(Set.of("with"));
        boolean takesBody = false;
        for (Parameter parameter : route.getParameters()) {
            if (parameter.isAnnotationPresent(RequestBody.class) || parameter.getType() == InputStream.class) {
                takesBody = true;
            } else if (parameter.getType().isRecord()) {
                Arrays.stream(parameter.getType().getRecordComponents()).forEach(field -> names.add(field.getName()));
            } else if (parameter.isAnnotationPresent(RequestParam.class)) {
                names.add(parameter.getName());
                if (parameter.getType() == List.class) {
                    repeatable.add(parameter.getName());
                }
            }
        }
        ResolvableType later = ResolvableType.forMethodReturnType(route).as(CompletableFuture.class);
        if (route.isAnnotationPresent(GetMapping.class)) {
            if (later.resolve() != null) {
                names.add("wait");
            }
        } else if (later.getGeneric(0).as(ResponseEntity.class).resolveGeneric(0) == Object.class) {
            names.add("async");
        }
        return new QueryCheck(names, repeatable, names.contains("limit"), takesBody);
    }

    boolean isCommand() {
        return names.contains("async");
    }

    void check(HttpServletRequest request) throws IOException {
        // A form or a paging loop leaves a list's filters empty. Elsewhere an unset variable must not widen anything.
        boolean emptyIsNone = list && request.getParameter("wait") == null;
        request.getParameterMap().forEach((name, values) -> {
            if (!name.startsWith("_")) {
                check(name, values, emptyIsNone);
            }
        });
        if (!takesBody && saysSomething(request)) {
            throw Problem.badInput("This route takes no body." + known());
        }
    }

    private void check(String name, String[] values, boolean emptyIsNone) {
        String parameter = "The parameter \"" + Names.shown(name) + "\"";
        if (!names.contains(name)) {
            throw Problem.badInput("Unknown parameter \"" + Names.shown(name) + "\"." + advice(name) + known());
        }
        if (values.length > 1 && !repeatable.contains(name)) {
            throw Problem.badInput(parameter + " is given " + values.length + " times, and takes one value.");
        }
        if (name.equals("phone") && values[0].matches(" \\d.*|.*\\S \\S.*")) {
            throw Problem.badInput(parameter + " has a space, which is what + means in a URL: write + as %2B.");
        }
        for (String value : values) {
            boolean empty = (repeatable.contains(name) ? value.replace(',', ' ') : value).isBlank();
            if (empty && !emptyIsNone && !MAY_BE_EMPTY.contains(name)) {
                throw Problem.badInput(parameter + " is empty, as when a shell variable is not set.");
            }
        }
    }

    private String advice(String name) {
        if (isCommand() && name.matches("wait|timeout|expect")) {
            return " A command waits by itself, and its \"timeout\" and \"expect\" go in the body.";
        }
        Optional<String> nearest =
                name.equals("timeout") && names.contains("wait") ? Optional.of("wait") : Names.nearest(name, names);
        return nearest.map(known -> " Did you mean \"" + known + "\"?").orElse("");
    }

    private String known() {
        return names.isEmpty()
                ? " It takes no parameters in the URL."
                : " The URL's parameters are " + String.join(", ", names) + ".";
    }

    /** Some clients send {} with every request. */
    private static boolean saysSomething(HttpServletRequest request) throws IOException {
        if (request.getContentLengthLong() <= 0 && request.getHeader(HttpHeaders.TRANSFER_ENCODING) == null) {
            return false;
        }
        byte[] start = request.getInputStream().readNBytes(LONGEST_EMPTY_BODY);
        return start.length == LONGEST_EMPTY_BODY || !new String(start, UTF_8).matches("\\s*(\\{\\s*}|null)?\\s*");
    }
}
