package rung.lab;

import static java.util.Objects.requireNonNullElse;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import rung.base.Budget;
import rung.base.PracticeServer;
import rung.sip.digest.Digest;
import rung.sip.net.Link;
import rung.sip.net.Loop;
import rung.sip.net.Received;
import rung.sip.stack.ServerExchange;
import rung.sip.text.Draft;
import rung.sip.text.Tokens;
import rung.wire.Header;
import rung.wire.Numbers;
import rung.wire.Party;
import rung.wire.SipUri;

/** Keeps one binding for each user, after a digest challenge (RFC 3261 §10.3). */
final class Registrar {
    private static final long LONGEST_S = 3600;
    private static final int LONGEST_CONTACT = 400;
    private static final long BYTES_EACH = 800;

    /** Where a user is. Requests go back on the link that the REGISTER came by. */
    record Location(String contact, Link link, long until) {}

    private final Loop loop;
    private final int limit;
    private final Budget.Lease held;
    private final Map<String, Location> byUser = new HashMap<>();
    // The lab guards nothing, so one nonce serves until the next start.
    private final String nonce = Tokens.random(24);

    Registrar(Loop loop, int limit, Budget budget) {
        held = budget.lease();
        this.loop = loop;
        this.limit = limit;
    }

    @Nullable
    Location find(@Nullable String user) {
        Location location = byUser.get(user);
        return location != null
                        && location.until() > loop.now()
                        && location.link().open()
                ? location
                : null;
    }

    String challenge() {
        return "Digest realm=\"" + PracticeServer.DOMAIN + "\", nonce=\"" + nonce + "\", algorithm=MD5, qop=\"auth\"";
    }

    void register(ServerExchange exchange) {
        Received request = exchange.request();
        SipUri to = SipUri.parse(Party.read(request.to()).uri());
        String user = to == null ? null : to.plainUser();
        if (user == null) {
            exchange.refuse(400, "To names no user.");
            return;
        }
        if (!authorized(request)) {
            exchange.send(exchange.response(401).add("WWW-Authenticate", challenge()));
            return;
        }
        boolean room = byUser.size() < limit && held.resize((byUser.size() + 1) * BYTES_EACH);
        if (!room) {
            byUser.values().removeIf(location -> location.until() <= loop.now());
        }
        boolean full = byUser.size() >= limit || !held.resize((byUser.size() + 1) * BYTES_EACH);
        if (full && !byUser.containsKey(user)) {
            exchange.refuse(
                    503,
                    "The lab server holds " + byUser.size() + " bindings already (rung.limits.phones, or its memory).");
            return;
        }
        List<String> contacts = request.message().values("Contact");
        boolean removesAll = contacts.equals(List.of("*")) && request.number("Expires", -1) == 0;
        if (!removesAll
                && contacts.stream()
                        .anyMatch(contact -> SipUri.parse(Party.read(contact).uri()) == null)) {
            exchange.refuse(400, "Contact must be a SIP address, or * alone with Expires: 0.");
            return;
        }
        if (contacts.stream()
                .anyMatch(contact -> user.length() + Party.read(contact).uri().length() > LONGEST_CONTACT)) {
            exchange.refuse(
                    400, "The lab server keeps a user and its Contact of " + LONGEST_CONTACT + " characters at most.");
            return;
        }
        contacts.forEach(contact -> bind(user, contact, request));
        Draft ok = exchange.response(200);
        Location location = find(user);
        if (location != null) {
            long seconds = (location.until() - loop.now() + 999) / 1000;
            ok.add("Contact", "<" + location.contact() + ">;expires=" + seconds);
        }
        exchange.send(ok);
    }

    private void bind(String user, String contact, Received request) {
        String uri = Party.read(contact).uri();
        long seconds = Numbers.leading(Header.parameter(contact, "expires"), request.number("Expires", LONGEST_S));
        if (seconds > 0) {
            byUser.put(user, new Location(uri, request.link(), loop.now() + Math.min(seconds, LONGEST_S) * 1000));
        } else {
            byUser.computeIfPresent(
                    user, (same, location) -> uri.equals("*") || uri.equals(location.contact()) ? null : location);
        }
    }

    private boolean authorized(Received request) {
        Map<String, String> fields = Digest.fields(requireNonNullElse(request.header("Authorization"), ""));
        Digest.Inputs inputs = new Digest.Inputs(
                fields.getOrDefault("username", ""),
                PracticeServer.DOMAIN,
                nonce,
                fields.get("qop"),
                fields.getOrDefault("nc", ""),
                fields.getOrDefault("cnonce", ""),
                request.method(),
                fields.getOrDefault("uri", ""),
                request.message().body());
        return new Digest("MD5", false)
                .response(inputs, PracticeServer.PASSWORD)
                .equals(fields.get("response"));
    }
}
