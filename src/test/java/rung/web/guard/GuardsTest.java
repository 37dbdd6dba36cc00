package rung.web.guard;

import static org.assertj.core.api.Assertions.assertThat;

import jakarta.servlet.http.Cookie;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.UnknownHostException;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.web.server.autoconfigure.ServerProperties;
import org.springframework.http.ResponseCookie;
import org.springframework.mock.web.MockHttpServletRequest;
import rung.testing.Loopback;
import rung.testing.RawHttp;
import rung.testing.Reply;
import rung.testing.RungClient;
import rung.testing.TestRung;

class GuardsTest {
    private static final String TOKEN = "s3cret+/=";

    private static TestRung open;
    private static TestRung guarded;

    @BeforeAll
    static void start() {
        open = TestRung.shared();
        guarded = TestRung.start("rung.token=" + TOKEN + "\n");
    }

    @AfterAll
    static void stop() {
        guarded.close();
    }

    @ParameterizedTest
    @ValueSource(strings = {"/api/messages", "/%61pi/messages", "/actuator/prometheus", "/actuator"})
    void theTokenCoversRestAndMetrics(String path) {
        Reply refused = guarded.get(path).expect(401);
        assertThat(refused.header("WWW-Authenticate")).startsWith("Bearer");
        assertThat(refused.header("Content-Type")).startsWith("application/problem+json");
        assertThat(refused.detail()).contains("Authorization: Bearer");
        assertThat(guarded.withToken("wrong").get(path).expect(401).detail()).contains("token is wrong");
        guarded.with("Authorization", "bearer  " + TOKEN).get(path).ok();
        open.get(path).ok();
    }

    @Test
    void theTokenCoversTheSocket() {
        assertSocketRefused(guarded, 401);
        guarded.withToken(TOKEN).events("").close();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "/actuator/health",
                "/actuator/health/readiness",
                "/actuator/health/liveness",
                "/v3/api-docs",
                "/swagger-ui/index.html",
                "/webjars/swagger-ui/swagger-ui.css"
            })
    void healthAndStaticFilesStayOpen(String path) {
        guarded.get(path).ok();
    }

    @ParameterizedTest
    @ValueSource(strings = {"env", "heapdump", "configprops", "loggers"})
    void noOtherActuatorEndpointExists(String name) {
        open.get("/actuator/" + name).expect(404);
    }

    @Test
    void thePageSignsInOnce() {
        assertThat(open.get("/api/session").body()).isEqualTo("{\"tokenRequired\":false,\"signedIn\":true}");
        assertThat(guarded.get("/api/session").body()).isEqualTo("{\"tokenRequired\":true,\"signedIn\":false}");
        assertThat(guarded.post("/api/session", Map.of("token", "wrong"))
                        .expect(401)
                        .header("Set-Cookie"))
                .isNull();

        String cookie = signIn();
        assertThat(cookie).contains("HttpOnly", "SameSite=Strict", "Max-Age").doesNotContain("s3cret");
        RungClient browser = guarded.with("Cookie", cookie.split(";")[0]).with("Origin", guarded.url(""));
        assertThat(browser.get("/api/session").text("signedIn")).isEqualTo("true");
        browser.get("/api/messages").ok();
        browser.events("").close();
        assertThat(browser.delete("/api/session").ok().header("Set-Cookie")).contains("Max-Age=0");
        guarded.with("Cookie", cookie.split(";")[0] + "0").get("/api/messages").expect(401);
    }

    @Test
    void theCookieLivesAsLongAsItsToken() throws UnknownHostException {
        ResponseCookie cookie = token(TOKEN, "127.0.0.1").cookie().build();
        MockHttpServletRequest request = new MockHttpServletRequest();
        request.setCookies(new Cookie(cookie.getName(), cookie.getValue()));
        assertThat(token(TOKEN, "127.0.0.1").admits(request)).isTrue();
        assertThat(token("another", "127.0.0.1").admits(request)).isFalse();
    }

    @Test
    void aTokenIsMadeUpOnlyBeyondLoopback() throws UnknownHostException {
        assertThat(token(null, "127.0.0.1").required()).isFalse();
        assertThat(token(" ", "::1").required()).isFalse();
        assertThat(token(TOKEN, "0.0.0.0").generated()).isNull();
        assertThat(token("", null).generated())
                .hasSize(40)
                .isNotEqualTo(token(null, "0.0.0.0").generated());
    }

    @ParameterizedTest
    @ValueSource(strings = {"http://evil.test", "null", "http://127.0.0.1:1", "http://127.0.0.1", "file://"})
    void anotherSitesPageIsRefusedWithOrWithoutAToken(String origin) {
        RungClient signedIn = guarded.with("Cookie", signIn().split(";")[0]);
        for (RungClient client : List.of(open, guarded, guarded.withToken(TOKEN), signedIn)) {
            RungClient page = client.with("Origin", origin);
            assertThat(page.post("/api/phones/alice/invite", "{\"to\": \"echo\"}")
                            .expect(403)
                            .detail())
                    .contains("another site");
            page.post("/api/session", Map.of("token", TOKEN)).expect(403);
            page.get("/api/messages").expect(403);
            Reply preflight = page.with("Access-Control-Request-Method", "POST")
                    .send("OPTIONS", "/api/flows", null)
                    .join();
            assertThat(preflight.expect(403).header("Access-Control-Allow-Origin"))
                    .isNull();
            assertSocketRefused(page, 403);
        }
    }

    @Test
    void anotherSiteMayLinkToRungButNotEmbedIt() {
        RungClient foreign = open.with("Sec-Fetch-Site", "cross-site");
        foreign.with("Sec-Fetch-Dest", "document").get("/api/messages").ok();
        foreign.with("Sec-Fetch-Dest", "script").get("/api/messages").expect(403);
        foreign.with("Sec-Fetch-Dest", "document").post("/api/session").expect(403);
    }

    @ParameterizedTest
    @ValueSource(strings = {"evil.test", "localhost.evil.test", "127.0.0.1.evil.test"})
    void aReboundNameIsRefusedUnlessThereIsAToken(String name) {
        String host = name + ":" + open.port();
        RungClient rebound = open.with("Host", host).with("Origin", "http://" + host);
        assertThat(rebound.with("Sec-Fetch-Site", "same-origin")
                        .get("/api/messages")
                        .expect(403)
                        .detail())
                .contains("rung.token");
        assertSocketRefused(rebound, 403);
        guarded.withToken(TOKEN)
                .with("Host", name)
                .with("Origin", "https://" + name)
                .get("/api/messages")
                .ok();
    }

    @ParameterizedTest
    @ValueSource(strings = {"localhost:9", "LOCALHOST", "rung.localhost:9", "127.0.0.2:9", "[::1]:9"})
    void everyNameOfLoopbackIsWelcome(String host) {
        open.with("Host", host)
                .with("Origin", "http://" + host)
                .get("/api/session")
                .ok();
    }

    @Test
    void pagesRunOnlyOurOwnFiles() {
        Reply page = open.get("/swagger-ui/index.html").ok();
        assertThat(page.header("Content-Security-Policy"))
                .contains("default-src 'none'", "script-src 'self';", "frame-ancestors 'none'")
                .doesNotContain("unsafe");
        assertThat(page.header("X-Content-Type-Options")).isEqualTo("nosniff");
        assertThat(open.get("/api/messages").header("Content-Security-Policy"))
                .contains("default-src 'none'")
                .doesNotContain("script-src");
    }

    @Test
    void clientsThatStallKeepNobodyWaiting() throws IOException {
        try (RawHttp stalled = new RawHttp(guarded.port())) {
            for (int i = 0; i < 250; i++) {
                stalled.send("POST /api/session", "Content-Length: 1000\r\n", "{");
                stalled.send("POST /api/parse", "Content-Length: 1000\r\n", "INV");
                stalled.write(Loopback.V4, "GET / HTTP/1.1\r\nHo");
            }
            // Tomcat alone would hold every thread for 20 s, and the client gives up after 10.
            for (String path : List.of("/actuator/health/liveness", "/api/session")) {
                assertThat(RawHttp.status(stalled.send("GET " + path, "", ""))).isEqualTo(200);
            }
        }
    }

    @Test
    void guessingIsSlowedForItsAddressAloneAndAnOldTokenIsNoGuess() throws IOException {
        InetAddress guesser = InetAddress.getByName("127.0.0.9");
        try (RawHttp http = new RawHttp(guarded.port())) {
            Function<String, Socket> offer = header ->
                    http.write(guesser, "GET /api/phones HTTP/1.1\r\nHost: localhost\r\n" + header + "\r\n\r\n");
            for (int i = 0; i < 40; i++) {
                assertThat(RawHttp.status(offer.apply("Authorization: Bearer old")))
                        .isEqualTo(401);
            }
            List<Socket> guesses = IntStream.range(0, 40)
                    .mapToObj(i ->
                            offer.apply(i % 2 == 0 ? "Authorization: Bearer guess" + i : "Cookie: rung-x=guess" + i))
                    .toList();
            guarded.withToken(TOKEN).get("/api/phones").ok();
            List<Integer> statuses = guesses.stream().map(RawHttp::status).toList();
            assertThat(statuses)
                    .containsOnly(401, 429)
                    .filteredOn(status -> status == 401)
                    .hasSizeBetween(10, 20);
            assertThat(RawHttp.status(offer.apply("Authorization: Bearer " + TOKEN)))
                    .isEqualTo(200);
        }
    }

    private static String signIn() {
        return guarded.post("/api/session", Map.of("token", TOKEN)).ok().header("Set-Cookie");
    }

    private static Token token(String configured, String address) throws UnknownHostException {
        ServerProperties server = new ServerProperties();
        server.setAddress(address == null ? null : InetAddress.getByName(address));
        return new Token(new GuardSettings(configured), server);
    }

    private static void assertSocketRefused(RungClient client, int status) {
        for (String path : List.of("/api/events", "/api/calls/latest/audio")) {
            client.expectSocketRefused(path, status);
        }
    }
}
