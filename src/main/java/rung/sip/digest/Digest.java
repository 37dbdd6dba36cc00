package rung.sip.digest;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import rung.wire.Header;

/**
 * The digest computation (RFC 7616 §3.4, RFC 8760).
 *
 * @param hash the JDK's name for the hash
 * @param session whether this is the {@code -sess} form
 */
public record Digest(String hash, boolean session) {
    /** What goes into a response beside the secret. With no qop, {@code nc} is unused. */
    public record Inputs(
            String user,
            String realm,
            String nonce,
            @Nullable String qop,
            String nc,
            String cnonce,
            String method,
            String uri,
            byte[] body) {}

    /** Null for an algorithm that we do not know. No name means MD5. */
    public static @Nullable Digest named(@Nullable String algorithm) {
        String name = algorithm == null ? "MD5" : algorithm.toUpperCase(Locale.ROOT);
        boolean session = name.endsWith("-SESS");
        return switch (session ? name.substring(0, name.length() - 5) : name) {
            case "MD5" -> new Digest("MD5", session);
            case "SHA-256" -> new Digest("SHA-256", session);
            case "SHA-512-256" -> new Digest("SHA-512/256", session);
            default -> null;
        };
    }

    /** The fields of a Digest challenge or answer, by lower-case name; empty for any other scheme. */
    public static Map<String, String> fields(String header) {
        Map<String, String> fields = new HashMap<>();
        if (header.regionMatches(true, 0, "Digest", 0, 6)) {
            for (String field : Header.split(header.substring(6), ',')) {
                String[] pair = field.split("=", 2);
                if (pair.length == 2) {
                    fields.putIfAbsent(pair[0].strip().toLowerCase(Locale.ROOT), Header.unquote(pair[1].strip()));
                }
            }
        }
        return fields;
    }

    public String response(Inputs in, String password) {
        String a1 = hex(in.user(), in.realm(), password);
        if (session) {
            a1 = hex(a1, in.nonce(), in.cnonce());
        }
        String a2 =
                "auth-int".equals(in.qop()) ? hex(in.method(), in.uri(), hex(in.body())) : hex(in.method(), in.uri());
        return in.qop() == null ? hex(a1, in.nonce(), a2) : hex(a1, in.nonce(), in.nc(), in.cnonce(), in.qop(), a2);
    }

    private String hex(String... parts) {
        return hex(String.join(":", parts).getBytes(UTF_8));
    }

    private String hex(byte[] bytes) {
        try {
            return HexFormat.of().formatHex(MessageDigest.getInstance(hash).digest(bytes));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }
}
