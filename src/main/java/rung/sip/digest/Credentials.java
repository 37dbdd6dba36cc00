package rung.sip.digest;

import static java.util.Objects.requireNonNull;

import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;
import rung.sip.text.Escapes;
import rung.sip.text.Tokens;

/** A phone's user and password, and how often each recent nonce has been used. */
public final class Credentials {
    private static final int MOST_NONCES = 16;

    private final String user;
    private final @Nullable String password;
    private final Map<String, Integer> counts = new LinkedHashMap<>(2, 0.75f, true);

    public Credentials(String user, @Nullable String password) {
        this.user = user;
        this.password = password;
    }

    String user() {
        return user;
    }

    boolean hasPassword() {
        return password != null;
    }

    /** The value of an Authorization header, with the next count for the nonce and a fresh cnonce. */
    String answer(Challenge challenge, String method, String uri, byte[] body) {
        Digest digest = requireNonNull(Digest.named(challenge.algorithm()));
        String nc = HexFormat.of().toHexDigits(count(challenge.nonce()));
        String cnonce = Tokens.random(16);
        Digest.Inputs inputs = new Digest.Inputs(
                user, challenge.realm(), challenge.nonce(), challenge.qop(), nc, cnonce, method, uri, body);
        StringJoiner fields = new StringJoiner(", ", "Digest ", "")
                .add("username=" + Escapes.quote(user))
                .add("realm=" + Escapes.quote(challenge.realm()))
                .add("nonce=" + Escapes.quote(challenge.nonce()))
                .add("uri=" + Escapes.quote(uri))
                .add("response=" + Escapes.quote(digest.response(inputs, requireNonNull(password))));
        if (challenge.algorithm() != null) {
            fields.add("algorithm=" + challenge.algorithm());
        }
        if (challenge.opaque() != null) {
            fields.add("opaque=" + Escapes.quote(challenge.opaque()));
        }
        if (challenge.qop() != null) {
            fields.add("qop=" + challenge.qop()).add("nc=" + nc);
        }
        if (challenge.qop() != null || digest.session()) {
            fields.add("cnonce=" + Escapes.quote(cnonce));
        }
        return fields.toString();
    }

    private int count(String nonce) {
        int count = counts.merge(nonce, 1, Integer::sum);
        if (counts.size() > MOST_NONCES) {
            counts.remove(counts.keySet().iterator().next());
        }
        return count;
    }
}
