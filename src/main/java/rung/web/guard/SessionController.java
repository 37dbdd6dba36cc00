package rung.web.guard;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.time.Duration;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.http.ResponseCookie;
import org.springframework.http.ResponseEntity;
import org.springframework.web.ErrorResponseException;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.ExceptionHandler;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;

/** Lets the page trade the token for a cookie, which a browser also sends with the socket and with downloads. */
@RestController
@RequestMapping(SessionController.PATH)
class SessionController {
    static final String PATH = "/api/session";

    private static final Duration LIFETIME = Duration.ofDays(30);

    record Session(boolean tokenRequired, boolean signedIn) {}

    record SignIn(String token) {}

    private final Token token;

    SessionController(Token token) {
        this.token = token;
    }

    @GetMapping
    Session session(HttpServletRequest request) {
        return new Session(token.required(), token.admits(request));
    }

    @PostMapping
    ResponseEntity<Session> signIn(@RequestBody SignIn body, HttpServletRequest request) {
        if (!token.accepts(body.token(), request)) {
            ErrorResponseException refusal = new ErrorResponseException(HttpStatus.UNAUTHORIZED);
            refusal.setDetail(Guards.WRONG_TOKEN);
            refusal.getHeaders().set(HttpHeaders.WWW_AUTHENTICATE, Guards.CHALLENGE);
            throw refusal;
        }
        return reply(true, request);
    }

    @DeleteMapping
    ResponseEntity<Session> signOut(HttpServletRequest request) {
        return reply(false, request);
    }

    @ExceptionHandler
    void tooMany(Guesses.TooMany refusal, HttpServletResponse response) throws IOException {
        GuessFilter.refuse(refusal, response);
    }

    private ResponseEntity<Session> reply(boolean signedIn, HttpServletRequest request) {
        ResponseCookie.ResponseCookieBuilder cookie = token.cookie();
        if (cookie == null) {
            return ResponseEntity.ok(new Session(false, true));
        }
        cookie.path("/").httpOnly(true).sameSite("Strict").secure(request.isSecure());
        if (signedIn) {
            cookie.maxAge(LIFETIME);
        } else {
            cookie.value("").maxAge(Duration.ZERO);
        }
        return ResponseEntity.ok()
                .header(HttpHeaders.SET_COOKIE, cookie.build().toString())
                .body(new Session(true, signedIn));
    }
}
