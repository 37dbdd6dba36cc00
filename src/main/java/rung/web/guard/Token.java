package rung.web.guard;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import jakarta.servlet.http.Cookie;
import jakarta.servlet.http.HttpServletRequest;
import java.net.InetAddress;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.function.BooleanSupplier;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.web.server.autoconfigure.ServerProperties;
import org.springframework.http.HttpHeaders;
import org.springframework.http.ResponseCookie;
import org.springframework.stereotype.Component;

/** The one secret that lets a client in, and the cookie that stands for it in a browser. */
@Component
public final class Token {
    private static final String BEARER = "Bearer ";

    private final Guesses guesses = new Guesses();
    private final String verdict = "verdict-" + random();
    private final String salt = random();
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

    /** Throws {@link Guesses.TooMany}. */
    boolean accepts(String offered, HttpServletRequest request) {
        return secret == null || tried(request, List.of(offered.strip()), () -> same(offered.strip(), secret.token()));
    }

    /** The same for what the request carries. It is tried once, however often this is asked. */
    boolean admits(HttpServletRequest request) {
        if (request.getAttribute(verdict) instanceof Boolean known) {
            return known;
        }
        boolean admitted = secret == null || carries(request, secret);
        request.setAttribute(verdict, admitted);
        return admitted;
    }

    /** A cookie can be made from a guess too, so each that looks like Rung's counts as one. */
    private boolean carries(HttpServletRequest request, Secret wanted) {
        String header = request.getHeader(HttpHeaders.AUTHORIZATION);
        if (header != null && header.regionMatches(true, 0, BEARER, 0, BEARER.length())) {
            return accepts(header.substring(BEARER.length()), request);
        }
        List<String> cookies = Arrays.stream(requireNonNullElse(request.getCookies(), new Cookie[0]))
                .filter(cookie -> cookie.getName().startsWith("rung-"))
                .map(cookie -> cookie.getName() + "=" + cookie.getValue())
                .toList();
        String right = wanted.cookieName() + "=" + wanted.cookieValue();
        return !cookies.isEmpty()
                && tried(request, cookies, () -> cookies.stream().anyMatch(cookie -> same(cookie, right)));
    }

    private boolean tried(HttpServletRequest request, List<String> offered, BooleanSupplier check) {
        List<String> fingerprints =
                offered.stream().map(each -> derive(salt, each)).toList();
        return guesses.right(request.getRemoteAddr(), fingerprints, check);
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
