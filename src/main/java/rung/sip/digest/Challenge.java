package rung.sip.digest;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import rung.wire.Header;

/**
 * A digest challenge (RFC 3261 §22.4, RFC 8760).
 *
 * @param proxy whether it came in Proxy-Authenticate
 * @param algorithm as the server wrote it; null means MD5
 * @param qop the one that we pick from those offered; null if none is
 */
record Challenge(
        boolean proxy,
        String realm,
        String nonce,
        @Nullable String opaque,
        @Nullable String algorithm,
        @Nullable String qop,
        boolean stale) {

    /** Null if the header is not a digest challenge that we can answer. */
    static @Nullable Challenge read(String header, boolean proxy) {
        Map<String, String> fields = Digest.fields(header);
        String nonce = fields.get("nonce");
        String algorithm = fields.get("algorithm");
        List<String> offered = Header.split(fields.getOrDefault("qop", "").toLowerCase(Locale.ROOT), ',');
        String qop = Stream.of("auth", "auth-int")
                .filter(offered::contains)
                .findFirst()
                .orElse(null);
        if (nonce == null || Digest.named(algorithm) == null || (qop == null && !offered.isEmpty())) {
            return null;
        }
        boolean stale = "true".equalsIgnoreCase(fields.get("stale"));
        return new Challenge(
                proxy, fields.getOrDefault("realm", ""), nonce, fields.get("opaque"), algorithm, qop, stale);
    }

    /** One answer goes to each realm, apart for proxies and servers. */
    String scope() {
        return (proxy ? "proxy " : "server ") + realm;
    }
}
