package rung.web.guard;

import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.servlet.http.Cookie;
import jakarta.servlet.http.HttpServletRequest;
import java.net.InetAddress;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.HexFormat;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.web.server.autoconfigure.ServerProperties;
import org.springframework.http.HttpHeaders;
import org.springframework.http.ResponseCookie;
import org.springframework.stereotype.Component;
import org.springframework.web.util.WebUtils;

/** The one secret that lets a client in, and the cookie that stands for it in a browser. */
@Component
public final class Token {
    private static final String BEARER = "Bearer ";

    private final @Nullable Secret secret;
    private final boolean generated;

    /** The cookie is derived from the token, so it needs no session store and dies when the token changes. */
    private record Secret(String token, String cookieName, String cookieValue) {
        static Secret of(String token) {
            // Browsers share cookies between the ports of a host, so each token has a cookie name of its own.
            return new Secret(token, "rung-" + derive(token, "name").substring(0, 8), derive(token, "session"));
        }
    }

    Token(GuardSettings settings, ServerProperties server) {
        InetAddress address = server.getAddress();
        String configured = settings.token();
        generated = configured == null && (address == null || !address.isLoopbackAddress());
        String token = generated ? random() : configured;
        secret = token == null ? null : Secret.of(token);
    }

    /** The token if Rung made it up. One that the user set is never shown. */
    public @Nullable String generated() {
        return generated && secret != null ? secret.token() : null;
    }

    public boolean required() {
        return secret != null;
    }

    boolean accepts(String offered) {
        return secret == null || same(offered.strip(), secret.token());
    }

    boolean admits(HttpServletRequest request) {
        if (secret == null) {
            return true;
        }
        String header = request.getHeader(HttpHeaders.AUTHORIZATION);
        if (header != null && header.regionMatches(true, 0, BEARER, 0, BEARER.length())) {
            return accepts(header.substring(BEARER.length()));
        }
        Cookie cookie = WebUtils.getCookie(request, secret.cookieName());
        return cookie != null && same(cookie.getValue(), secret.cookieValue());
    }

    /** Null when no token is required. */
    ResponseCookie.@Nullable ResponseCookieBuilder cookie() {
        return secret == null ? null : ResponseCookie.from(secret.cookieName(), secret.cookieValue());
    }

    private static boolean same(String offered, String expected) {
        return MessageDigest.isEqual(offered.getBytes(UTF_8), expected.getBytes(UTF_8));
    }

    private static String random() {
        byte[] bytes = new byte[20];
        new SecureRandom().nextBytes(bytes);
        return HexFormat.of().formatHex(bytes);
    }

    private static String derive(String token, String purpose) {
        try {
            Mac mac = Mac.getInstance("HmacSHA256");
            mac.init(new SecretKeySpec(token.getBytes(UTF_8), mac.getAlgorithm()));
            return HexFormat.of().formatHex(mac.doFinal(purpose.getBytes(UTF_8)));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("Every JDK has HmacSHA256.", e);
        }
    }
}
