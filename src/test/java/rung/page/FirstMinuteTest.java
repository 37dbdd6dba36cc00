package rung.page;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;
import static org.assertj.core.api.Assertions.assertThat;

import com.microsoft.playwright.Locator;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.options.ColorScheme;
import com.microsoft.playwright.options.KeyboardModifier;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import rung.testing.Loopback;
import rung.testing.TestRung;
import rung.trace.Trace;
import rung.trace.Traffic;

/** One new Rung through its first day: empty, in use, out of disk, restarted, and then behind a token. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class FirstMinuteTest {
    private static final String TOKEN = "a-token+for/the=page-0123456789";

    private static TestRung rung;
    private static Tab tab;

    @BeforeAll
    static void start() {
        Chromium.browser();
        rung = TestRung.start("server.port=" + Loopback.freePort());
        tab = Tab.live(rung, "");
    }

    @AfterAll
    static void stop() {
        try {
            if (tab != null) {
                tab.close();
            }
        } finally {
            if (rung != null) {
                rung.close();
            }
        }
    }

    @AfterEach
    void tidy() {
        tab.tidy();
    }

    @Test
    @Order(1)
    void theThreeCurlLinesDrawTheirArrowsWithNoClick() {
        assertThat(tab.button("Place a first call")).isVisible();
        assertThat(tab.at(".empty pre")).containsText("curl -X POST " + rung.url("/api/phones/alice/register"));

        rung.post("/api/phones/alice/register").ok();
        assertThat(tab.labels()).hasText(new String[] {
            "REGISTER 3600 s", "401 Unauthorized", "REGISTER 3600 s with credentials", "200 OK"
        });
        assertThat(tab.at(".phone.registered b")).hasText("alice");

        rung.post("/api/phones/alice/invite", Map.of("to", "echo")).ok();
        assertThat(tab.at(".band.good")).hasCount(2);
        assertThat(tab.at(".band").last()).containsText(Pattern.compile("PCMU [.\\d]+ s, 0% lost"));

        rung.post("/api/calls/latest/bye").ok();
        assertThat(tab.arrows("BYE from alice")).hasCount(1);
        assertThat(tab.at(".arrow .dialog")).containsText(new String[] {"confirmed", "ending", "terminated"});
        assertThat(tab.at(".call")).hasCount(0);
        assertThat(tab.at(".finding.warning, .finding.error")).hasCount(0);

        tab.arrows("BYE").click();
        assertThat(tab.at(".raw")).isVisible();
        assertThat(tab.at(".raw").textContent())
                .isEqualTo(rung.get("/api/messages?method=BYE&kind=request").text("items.0.raw"));
    }

    @Test
    @Order(2)
    void theButtonsRegisterCallAnswerAndHangUp() {
        tab.press("Clear");
        assertThat(tab.arrows("BYE")).hasCount(0);
        tab.choosePhone("bob");
        tab.press("Register (stateless)");
        assertThat(tab.at(".phone.registered")).hasCount(2);
        assertThat(tab.at("footer code")).containsText("/api/phones/bob/register -d '{\"stateless\":true}'");
        assertThat(tab.at(".arrow[aria-label*=' bob'] .tag"))
                .hasText(Collections.nCopies(4, Pattern.compile("^none")).toArray(Pattern[]::new));
        tab.choosePhone("alice");
        tab.press("Register");
        assertThat(tab.at("footer .outcome")).hasText("Done");

        tab.dial("bob");
        assertThat(tab.at(".toolbar h2")).containsText("INVITE alice → bob");
        assertThat(tab.arrows("REGISTER")).hasCount(0);
        tab.press("Answer");
        assertThat(tab.at(".call .state.established")).hasCount(2);
        assertThat(tab.at(".band.good[aria-label^='Audio from alice to bob']")).hasCount(1);
        assertThat(tab.at(".band.good[aria-label^='Audio from bob to alice']")).hasCount(1);
        Tab.button(tab.call("alice → bob"), "Bye").click();
        assertThat(tab.at(".call")).hasCount(0);

        assertThat(tab.at(".calls")).isFocused();

        tab.arrows("INVITE PCMU PCMA from alice").last().click();
        tab.submit("what bob received");
        assertThat(tab.at("[aria-label=Different] dt")).containsText(new String[] {"Via", "Max-Forwards"});
        assertThat(tab.at("[aria-label='In one only'] dt")).containsText(new String[] {"Record-Route"});
        assertThat(tab.at("[aria-label='The same'] dt")).containsText(new String[] {"Call-ID"});
    }

    @Test
    @Order(3)
    void anActionIsCopiedAsCurlWithoutBeingRun() {
        tab.show("#all");
        tab.page.getByLabel("Address to call").fill("o'neil");
        tab.button("Invite").click(new Locator.ClickOptions().setModifiers(List.of(KeyboardModifier.SHIFT)));
        assertThat(tab.at(".toast")).hasText("Copied as curl");
        assertThat(tab.clipboard())
                .isEqualTo("curl " + rung.url("/api/phones/alice/invite") + " -d '{\"to\":\"o'\\''neil\"}'");
        assertThat(rung.get("/api/messages?q=neil").items()).isEmpty();
    }

    @Test
    @Order(4)
    void itFitsANarrowWindowAndFollowsTheSystemsTheme() {
        tab.page.setViewportSize(390, 800);
        tab.page.emulateMedia(new Page.EmulateMediaOptions().setColorScheme(ColorScheme.DARK));
        assertThat(tab.at("body")).hasCSS("background-color", "rgb(21, 23, 27)");
        assertThat(tab.button("Invite")).isInViewport();
        assertThat(tab.at(".arrow").last()).isInViewport();
        assertThat(tab.page.evaluate("document.documentElement.scrollWidth")).isEqualTo(390);
        tab.press("Light");
        tab.page.reload();
        assertThat(tab.at("body")).hasCSS("background-color", "rgb(255, 255, 255)");
        tab.awaitLink("Live");
    }

    @Test
    @Order(5)
    void itSaysWhatWentUnrecordedAndCatchesUpAfterARestart() {
        rung.put("/api/hosts/192.0.2.7", Map.of("name", "kept")).ok();
        Trace trace = rung.bean(Trace.class);
        trace.commit(s -> s.prepare("PRAGMA max_page_count = 1").executeQuery().close())
                .join();
        new Traffic(trace).padded(60_000).call();
        assertThat(tab.at(".unrecorded")).hasText("6 messages went unrecorded");

        rung.stop();
        tab.awaitLink("Reconnecting");
        tab.press("Register");
        assertThat(tab.at(".failure")).containsText("Rung does not answer");
        // The browser is kept away until the messages have gone by, so only catching up can show them.
        tab.page.route("**/api/session", route -> route.abort());
        rung.restart();
        rung.post("/api/phones/alice/invite", Map.of("to", "486", "expect", 486))
                .ok();
        tab.page.unroute("**/api/session");
        tab.awaitLink("Live");
        assertThat(tab.arrows("486 Busy Here")).hasCount(1);
        assertThat(tab.at(".unrecorded, .failure")).hasCount(0);
        assertThat(rung.get("/api/hosts/192.0.2.7").text("name")).isEqualTo("kept");
    }

    @Test
    @Order(6)
    void itSignsInOnceByTheFormOrByTheLink() {
        rung.restart("rung.token=" + TOKEN);
        tab.page.navigate(rung.url("/"));
        tab.page.getByLabel("Token").fill("wrong");
        tab.press("Sign in");
        assertThat(tab.at(".error")).containsText("The token is wrong");
        tab.page.getByLabel("Token").fill(TOKEN);
        tab.press("Sign in");
        tab.awaitLink("Live");
        tab.page.reload();
        tab.press("Register");
        assertThat(tab.at("footer .outcome")).hasText("Done");
        assertThat(tab.at("footer code")).containsText("Bearer $RUNG_TOKEN");

        tab.press("Sign out");
        assertThat(tab.button("Sign in")).isVisible();
        tab.page.navigate(rung.url("/#token=" + TOKEN));
        tab.awaitLink("Live");
        assertThat(tab.page).hasURL(rung.url("/"));
    }
}
