package rung.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The server's side of digest authentication (RFC 7616 §3.4), independent of Rung's code. */
public final class PeerDigest {
    private static final Pattern FIELD = Pattern.compile("([\\w-]+)\\s*=\\s*(?:\"((?:\\\\.|[^\"\\\\])*)\"|([^,\\s]+))");

    private PeerDigest() {}

    /** A value for WWW-Authenticate or Proxy-Authenticate. {@code algorithm} and {@code qop} may be null. */
    public static String challenge(String realm, String nonce, String algorithm, String qop) {
        return "Digest realm=\"" + realm + "\", nonce=\"" + nonce + "\""
                + (algorithm == null ? "" : ", algorithm=" + algorithm)
                + (qop == null ? "" : ", qop=\"" + qop + "\"");
    }

    /** The fields of a challenge or of credentials, without quotes. */
    public static Map<String, String> fields(String header) {
        Map<String, String> fields = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        FIELD.matcher(header)
                .results()
                .forEach(f -> fields.put(
                        f.group(1), f.group(2) == null ? f.group(3) : f.group(2).replaceAll("\\\\(.)", "$1")));
        return fields;
    }

    /** Whether any of the request's credentials are for its Request-URI and prove this password. */
    public static boolean verify(PeerMessage request, String password) {
        return Stream.of("Authorization", "Proxy-Authorization")
                .flatMap(name -> request.headers(name).stream())
                .map(PeerDigest::fields)
                .anyMatch(fields -> request.requestUri().equals(fields.get("uri"))
                        && response(fields, request.method(), request.body(), password)
                                .equals(fields.get("response")));
    }

    /** Credentials that answer a challenge, for a peer that plays the client. */
    public static String answer(String challenge, String method, String uri, String user, String password) {
        Map<String, String> fields = fields(challenge);
        fields.putAll(Map.of("username", user, "uri", uri, "nc", "00000001", "cnonce", "0a4f113b"));
        fields.computeIfPresent("qop", (name, offered) -> "auth");
        fields.put("response", response(fields, method, "", password));
        return fields.entrySet().stream()
                .map(f -> f.getKey() + "="
                        + (f.getKey().matches("nc|qop|algorithm") ? f.getValue() : '"' + f.getValue() + '"'))
                .reduce((a, b) -> a + ", " + b)
                .map("Digest "::concat)
                .orElseThrow();
    }

    private static String response(Map<String, String> fields, String method, String body, String password) {
        String label = fields.getOrDefault("algorithm", "MD5").toUpperCase(Locale.ROOT);
        String algorithm = label.replace("-SESS", "").replace("512-256", "512/256");
        String nonce = fields.get("nonce");
        String qop = fields.get("qop");
        String a1 = hash(algorithm, fields.get("username"), fields.get("realm"), password);
        if (label.endsWith("-SESS")) {
            a1 = hash(algorithm, a1, nonce, fields.get("cnonce"));
        }
        String a2 = "auth-int".equals(qop)
                ? hash(algorithm, method, fields.get("uri"), hash(algorithm, body))
                : hash(algorithm, method, fields.get("uri"));
        return qop == null
                ? hash(algorithm, a1, nonce, a2)
                : hash(algorithm, a1, nonce, fields.get("nc"), fields.get("cnonce"), qop, a2);
    }

    private static String hash(String algorithm, String... parts) {
        try {
            return HexFormat.of()
                    .formatHex(MessageDigest.getInstance(algorithm)
                            .digest(String.join(":", parts).getBytes(UTF_8)));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalArgumentException(e);
        }
    }
}
