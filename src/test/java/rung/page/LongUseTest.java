package rung.page;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.microsoft.playwright.Page;
import com.microsoft.playwright.options.ColorScheme;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import rung.testing.Kamailio;
import rung.testing.Reply;
import rung.testing.TestRung;

/** The page after a history of twelve phones and five servers: the lab and four Kamailios. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class LongUseTest {
    /** What is wrong with the arrows in view, if anything. */
    private static final String FLAWS = """
            () => {
              const view = document.getElementById('ladder').getBoundingClientRect();
              const top = document.querySelector('.lanes').getBoundingClientRect().bottom;
              const inside = (part) => {
                const box = part?.getBoundingClientRect();
                return box?.width > 0 && box.left >= view.left && box.right <= view.right;
              };
              const lanes = [...document.querySelectorAll('.lane')];
              const seen = [...document.querySelectorAll('.arrow')].filter((arrow) => {
                const box = arrow.querySelector('.label').getBoundingClientRect();
                return box.top >= top && box.bottom <= view.bottom;
              });
              const flaws = seen.flatMap((arrow) => {
                const said = arrow.getAttribute('aria-label');
                const label = arrow.querySelector('.label');
                const line = arrow.querySelector('.line').getBoundingClientRect();
                const titled = (x) => lanes.some((lane) => {
                  const box = lane.querySelector('.name').getBoundingClientRect();
                  return Math.abs(box.left + box.width / 2 - x) < 10 && inside(lane);
                });
                const named = [...arrow.querySelectorAll('.end')].filter(inside).length === 2;
                const clear = label.getBoundingClientRect().left >= arrow.querySelector('.time').getBoundingClientRect().right;
                const whole = inside(label) && clear && label.textContent.startsWith(said.split(' ')[0]);
                return whole && (named || (titled(line.left) && titled(line.right))) ? [] : [said];
              });
              return seen.length < 4 ? ['too few arrows'] : flaws;
            }""";

    private static final TestRung RUNG = TestRung.shared();
    private static final List<Kamailio> SERVERS = new ArrayList<>();
    private static final List<String> PHONES = Stream.of(
                    "desk",
                    "lobby",
                    "sales",
                    "fax",
                    "warehouse-east",
                    "night-bell",
                    "ceo",
                    "trunk",
                    "support",
                    "gate",
                    "lift",
                    "lab")
            .map("lu-"::concat)
            .toList();
    private static String call;
    private static Tab tab;

    @BeforeAll
    static void makeHistory() {
        Chromium.browser();
        IntStream.range(0, 4).forEach(n -> SERVERS.add(new Kamailio()));
        for (int n = 0; n < PHONES.size(); n++) {
            Map<String, Object> account = n == 11
                    ? Map.of("address", "sip:7011@rung.test")
                    : Map.of(
                            "address",
                            "sip:" + (7000 + n) + "@" + SERVERS.get(n / 3).hostPort(),
                            "password",
                            Kamailio.PASSWORD,
                            "answer",
                            "auto");
            RUNG.put("/api/phones/" + PHONES.get(n), account).ok();
            RUNG.post("/api/phones/" + PHONES.get(n) + "/register").ok();
        }
        Reply up = RUNG.post("/api/phones/lu-desk/invite", Map.of("to", "7002")).ok();
        call = up.text("flow");
        RUNG.post("/api/calls/" + up.text("id") + "/dtmf", Map.of("digits", "4"))
                .ok();
        Stream.of("/hold", "/resume", "/bye")
                .forEach(action ->
                        RUNG.post("/api/calls/" + up.text("id") + action).ok());
        PHONES.forEach(phone -> RUNG.post("/api/phones/" + phone + "/register").ok());
        tab = Tab.live(RUNG, "#all");
    }

    @AfterAll
    static void end() {
        PHONES.forEach(phone -> RUNG.delete("/api/phones/" + phone));
        SERVERS.forEach(Kamailio::close);
        if (tab != null) {
            tab.close();
        }
    }

    @AfterEach
    void tidy() {
        tab.tidy();
    }

    @Test
    @Order(2)
    void everyArrowInViewShowsItsEndsAndItsLabel() {
        for (String link : List.of("#all", "#flow=" + call)) {
            tab.show(link);
            assertThat(tab.arrows(link.equals("#all") ? "REGISTER" : "INVITE").first())
                    .isAttached();
            for (int[] size : new int[][] {{1440, 900}, {1280, 720}, {390, 844}}) {
                tab.page.setViewportSize(size[0], size[1]);
                assertReadable();
                tab.at(".arrow").last().dispatchEvent("click");
                assertThat(tab.pane()).isVisible();
                for (double share : List.of(0.0, 0.5, 1.0)) {
                    tab.at("#ladder")
                            .evaluate("(ladder, share) => ladder.scrollTop = share * ladder.scrollHeight", share);
                    assertReadable();
                }
                tab.press("Close");
            }
        }
    }

    /** First, since it tabs from the top of a page that is new. */
    @Test
    @Order(1)
    void axeFindsNothingSeriousInEitherTheme() throws IOException {
        try {
            assertThat(tab.at("#ladder")).isVisible();
            tab.page.keyboard().press("Tab");
            tab.page.keyboard().press("Enter");
            assertThat(tab.at("#ladder")).isFocused();

            tab.page.setViewportSize(1280, 720);
            tab.choosePhone("lu-gate");
            tab.press("Settings");
            tab.field("Password").fill("wrong");
            tab.submit("Save");
            assertThat(tab.at(".toast")).hasText("Saved lu-gate");
            tab.press("Register");
            assertThat(tab.at("footer .outcome")).hasText("Failed");
            // It is said once, and its advice is a click away.
            tab.at(".finding.error").last().click();
            assertThat(tab.at(".pane .findings")).containsText("credentials-rejected");
            assertThat(tab.at(".failure, .controls .error")).hasCount(0);
            assertAccessible();

            tab.show("#flow=" + call);
            assertThat(tab.at(".band").first()).isVisible();
            tab.press("Settings");
            tab.press("Export");
            assertAccessible();
            tab.page.setViewportSize(390, 844);
            assertThat(tab.violations()).isEmpty();
        } finally {
            RUNG.put(
                            "/api/phones/lu-gate",
                            Map.of("address", "sip:7009@" + SERVERS.get(3).hostPort(), "password", Kamailio.PASSWORD))
                    .ok();
        }
    }

    /** Last, since it changes the view. */
    @Test
    @Order(3)
    void aCallIsFoundNamedTimedAndExported() throws IOException {
        String server = SERVERS.get(0).hostPort();
        tab.show("#phone=lu-sales");
        try {
            // The other phone is there for the audio alone.
            assertThat(tab.at(".lane .name")).hasText(new String[] {"lu-sales", server, "lu-desk"});
            assertThat(tab.at(".arrow[aria-label*=lu-desk]")).hasCount(0);
            tab.page.getByLabel("Search the flows").fill("kamailio sendonly lu-desk");
            assertThat(tab.at(".flow .what")).hasText(new String[] {"INVITE lu-desk → lu-sales"});
            tab.at(".flow a").first().click();
            assertThat(tab.at(".band.digits")).hasAttribute("aria-label", "Audio from lu-desk to lu-sales: digit 4");

            tab.at(".lane:not(.ours)").click();
            tab.field(server).fill("edge proxy");
            tab.field(server).press("Enter");
            assertThat(tab.at(".lane .name")).hasText(new String[] {"lu-desk", "edge proxy", "lu-sales"});
            tab.press("View");
            tab.page.getByLabel("Since the last arrow").check();
            tab.page.getByLabel("SDP’s address and port").check();
            assertThat(tab.at(".arrow .time").first()).hasText("+0.000");
            assertThat(tab.at(".arrow .address").first()).hasText(Pattern.compile("127.0.0.1:\\d+"));

            tab.press("Export");
            tab.press("Copy as text");
            assertThat(tab.at(".toast")).hasText("Ladder copied");
            assertThat(tab.clipboard())
                    .contains("edge proxy", "+0.000  |--- INVITE PCMU PCMA (127.0.0.1:", "re-INVITE resume");
            tab.press("Export");
            BufferedImage png = ImageIO.read(tab.page
                    .waitForDownload(() -> tab.press("Picture .png"))
                    .path()
                    .toFile());
            assertThat(IntStream.of(png.getRGB(0, 0, png.getWidth(), 400, null, 0, png.getWidth()))
                            .distinct()
                            .count())
                    .isGreaterThan(20);
        } finally {
            RUNG.delete("/api/hosts/" + server);
        }
    }

    private static void assertReadable() {
        tab.page.evaluate("() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))");
        await().pollInSameThread()
                .pollDelay(Duration.ZERO)
                .untilAsserted(() -> assertThat((List<?>) tab.page.evaluate(FLAWS))
                        .as(tab.page.url() + " at " + tab.page.viewportSize().width)
                        .isEmpty());
    }

    private static void assertAccessible() throws IOException {
        for (ColorScheme scheme : List.of(ColorScheme.DARK, ColorScheme.LIGHT)) {
            tab.page.emulateMedia(new Page.EmulateMediaOptions().setColorScheme(scheme));
            assertThat(tab.violations()).as(scheme.name()).isEmpty();
        }
    }
}
