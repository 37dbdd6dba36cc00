package rung.sip.text;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import rung.base.Problem;
import rung.wire.Header;
import rung.wire.SipUri;

/** The {@code headers} of a command, checked. From and To are kept apart, because the dialog adds its tags to them. */
public record UserHeaders(
        List<Header> headers,
        @Nullable Address from,
        @Nullable Address to) {

    public static final UserHeaders NONE = new UserHeaders(List.of(), null, null);

    private static final int MOST = 100;
    private static final int MOST_CHARACTERS = 32_000;
    private static final List<String> OURS = List.of("Via", "Call-ID", "CSeq", "Content-Length");

    /** Reads a JSON object of name to string, or to an array of strings. */
    public static UserHeaders read(@Nullable Map<String, ?> given, SipUri home) {
        if (given == null || given.isEmpty()) {
            return NONE;
        }
        List<Header> headers = new ArrayList<>();
        given.forEach((name, value) -> {
            for (Object one : value instanceof List<?> many ? many : Collections.singletonList(value)) {
                headers.add(checked(name, one));
            }
        });
        int characters = headers.stream()
                .mapToInt(header -> header.name().length() + header.value().length())
                .sum();
        if (headers.size() > MOST || characters > MOST_CHARACTERS) {
            throw Problem.badInput(
                    "headers may hold at most " + MOST + " values and " + MOST_CHARACTERS + " characters.");
        }
        Address from = takeAddress(headers, "From", home);
        Address to = takeAddress(headers, "To", home);
        return new UserHeaders(List.copyOf(headers), from, to);
    }

    public @Nullable String value(String name) {
        for (Header header : headers) {
            if (header.is(name)) {
                return header.value();
            }
        }
        return null;
    }

    /** The same without the named headers, which the caller writes itself. */
    public UserHeaders without(String... names) {
        List<Header> kept = headers.stream()
                .filter(header -> Arrays.stream(names).noneMatch(header::is))
                .toList();
        return new UserHeaders(kept, from, to);
    }

    private static Header checked(String typedName, @Nullable Object value) {
        String name = Escapes.oneLine("A name in headers", typedName).strip().replaceFirst(":$", "");
        if (!Header.isToken(name)) {
            throw Problem.badInput("'" + name + "' in headers is not a header name: use letters, digits and hyphens.");
        }
        if (!(value instanceof String || value instanceof Number)) {
            throw Problem.badInput("The header " + name + " must be a string or an array of strings.");
        }
        Header header = new Header(
                name, Escapes.oneLine("The header " + name, value.toString()).strip());
        if (OURS.stream().anyMatch(header::is)) {
            throw Problem.badInput(
                    "Rung writes the " + Header.fullName(name) + " header itself; take it out of headers.");
        }
        return header;
    }

    private static @Nullable Address takeAddress(List<Header> headers, String name, SipUri home) {
        Header found =
                headers.stream().filter(header -> header.is(name)).findFirst().orElse(null);
        headers.removeIf(header -> header.is(name));
        return found == null ? null : Address.typed("The header " + name, found.value(), home);
    }
}
