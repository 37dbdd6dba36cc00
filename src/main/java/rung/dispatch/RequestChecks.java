package rung.dispatch;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import java.util.Locale;
import java.util.Set;
import rung.sip.Agent;
import rung.sip.net.Received;
import rung.sip.stack.ServerExchange;
import rung.wire.Header;
import rung.wire.Uri;

/** The checks that every incoming request passes, in the order of RFC 3261 §8.2. */
final class RequestChecks {
    static final String ACCEPT = "application/sdp, multipart/mixed";

    private static final Set<String> ALLOWED = Set.of(Agent.ALLOW.split(", "));
    private static final Set<String> KNOWN_BUT_NOT_ALLOWED = Set.of("REGISTER", "SUBSCRIBE", "PUBLISH");
    private static final Set<String> SUPPORTED = Set.of(Agent.SUPPORTED.split(", "));
    private static final Set<String> CARRY_SDP = Set.of("INVITE", "UPDATE", "PRACK");
    private static final Set<String> SCHEMES = Set.of("sip", "sips", "tel");

    private RequestChecks() {}

    /** §8.2.1 and §8.2.2.1. Returns false after refusing. */
    static boolean methodAndScheme(ServerExchange exchange) {
        Received request = exchange.request();
        if (!ALLOWED.contains(request.method())) {
            exchange.send(exchange.response(KNOWN_BUT_NOT_ALLOWED.contains(request.method()) ? 405 : 501)
                    .add("Allow", Agent.ALLOW));
        } else if (!SCHEMES.contains(Uri.schemeOf(request.requestUri()))) {
            exchange.respond(416);
        }
        return !exchange.answered();
    }

    /** §8.2.2.3 and §8.2.3. Returns false after refusing. */
    static boolean extensionsAndBody(ServerExchange exchange) {
        Received request = exchange.request();
        List<String> unsupported = request.message().values("Require");
        unsupported.removeIf(option -> SUPPORTED.contains(option.toLowerCase(Locale.ROOT)));
        if (!unsupported.isEmpty()) {
            exchange.send(exchange.response(420).add("Unsupported", String.join(", ", unsupported)));
        } else if (CARRY_SDP.contains(request.method()) && !understood(request)) {
            exchange.send(exchange.response(415).add("Accept", ACCEPT).add("Accept-Encoding", "identity"));
        }
        return !exchange.answered();
    }

    private static boolean understood(Received request) {
        String type = request.header("Content-Type");
        String encoding = request.header("Content-Encoding");
        if (encoding != null && !encoding.equalsIgnoreCase("identity")) {
            return false;
        }
        return type == null
                || type.regionMatches(true, 0, "application/sdp", 0, 15)
                || type.regionMatches(true, 0, "multipart/", 0, 10)
                || request.message().body().length == 0
                || "optional"
                        .equalsIgnoreCase(Header.parameter(
                                requireNonNullElse(request.header("Content-Disposition"), ""), "handling"));
    }
}
