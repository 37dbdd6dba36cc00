package rung.sip.digest;

import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import rung.sip.text.Draft;
import rung.wire.Header;
import rung.wire.WireMessage;

/** The challenges that one request has met, and the decision whether to answer one more. */
public final class Authorization {
    private static final int MOST_ROUNDS = 6;
    private static final int MOST_REALMS = 8;

    private final Credentials credentials;
    private final Map<String, Challenge> answering = new LinkedHashMap<>();
    private final Set<String> givenSecondTry = new HashSet<>();
    private int rounds;

    public Authorization(Credentials credentials) {
        this.credentials = credentials;
    }

    /** Takes a 401 or 407. Returns null if the request should be sent again, else a sentence that says why not. */
    public @Nullable String challenged(WireMessage response) {
        Map<String, Challenge> challenges = firstSupportedInEachRealm(response);
        if (!credentials.hasPassword()) {
            return "The server asks for credentials, and the phone has no password.";
        }
        if (challenges.isEmpty()) {
            return "It offers no digest that Rung knows (MD5, SHA-256, SHA-512-256).";
        }
        if (++rounds > MOST_ROUNDS) {
            return "The server challenged again after each of " + MOST_ROUNDS + " answers.";
        }
        boolean news = false;
        for (Challenge challenge : challenges.values()) {
            Challenge before = answering.put(challenge.scope(), challenge);
            // A new nonce with no "stale" is also how most servers turn down a password, so it earns one retry only.
            news |= before == null
                    || challenge.stale()
                    || (!before.nonce().equals(challenge.nonce()) && givenSecondTry.add(challenge.scope()));
        }
        return news ? null : "The server rejected the password of user '" + credentials.user() + "'.";
    }

    /** The realms that would be answered. */
    public List<String> realms() {
        return answering.values().stream().map(Challenge::realm).toList();
    }

    /** Adds an answer to every challenge so far (RFC 3261 §22.3). The body must be in place, for auth-int. */
    public void addTo(Draft request, String method, String uri) {
        for (Challenge challenge : answering.values()) {
            request.add(
                    challenge.proxy() ? "Proxy-Authorization" : "Authorization",
                    credentials.answer(challenge, method, uri, request.body()));
        }
    }

    /** RFC 8760 §2.4. */
    private static Map<String, Challenge> firstSupportedInEachRealm(WireMessage response) {
        Map<String, Challenge> challenges = new LinkedHashMap<>();
        for (Header header : response.headers()) {
            boolean proxy = header.is("Proxy-Authenticate");
            if (!proxy && !header.is("WWW-Authenticate")) {
                continue;
            }
            // Some servers join their challenges in one header.
            for (String one : header.value().split("(?i),\\s*(?=Digest\\s+[a-z]+\\s*=)")) {
                Challenge challenge = Challenge.read(one, proxy);
                if (challenge != null && challenges.size() < MOST_REALMS) {
                    challenges.putIfAbsent(challenge.scope(), challenge);
                }
            }
        }
        return challenges;
    }
}
