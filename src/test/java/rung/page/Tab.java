package rung.page;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.microsoft.playwright.Locator;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.options.AriaRole;
import com.microsoft.playwright.options.ColorScheme;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import org.assertj.core.api.Assertions;
import rung.testing.RungClient;

/** The page, with nothing stored, one at a time. Closing it fails the test if a script threw or the content policy refused anything. */
final class Tab implements AutoCloseable {
    private static final String AXE = """
            async () => (await axe.run({resultTypes: ['violations'], rules: {'label-content-name-mismatch': {enabled: true}}})).violations
              .filter(({impact}) => impact === 'serious' || impact === 'critical')
              .flatMap(({id, nodes}) => nodes.map(({html}) => `${id}: ${html}`))""";

    private static final String SHOW = """
            (hash) => new Promise((drawn) => {
              if (location.hash === hash) return drawn();
              addEventListener('hashchange', () => requestAnimationFrame(() => requestAnimationFrame(() => drawn())), {once: true});
              location.hash = hash;
            })""";
    private static final String TIDY = """
            () => {
              document.querySelector(':popover-open')?.hidePopover();
              document.querySelector('.pane .close')?.click();
              for (const search of document.querySelectorAll('.side [type=search]')) {
                if (!search.value) continue;
                search.value = '';
                search.dispatchEvent(new Event('input', {bubbles: true}));
              }
              document.activeElement.blur();
            }""";
    private static final String BLANK = "about:blank";
    private static final List<String> ERRORS = new ArrayList<>();

    private static Page window;

    final Page page = window();

    Tab(RungClient rung, String hash) {
        page.context().grantPermissions(List.of("clipboard-read", "clipboard-write"));
        page.setViewportSize(1440, 1000);
        page.emulateMedia(new Page.EmulateMediaOptions().setColorScheme(ColorScheme.LIGHT));
        page.navigate(rung.url("/" + hash));
    }

    /** There is one for all tests, since opening a window costs more than most of them do. */
    private static Page window() {
        if (window == null) {
            window = Chromium.browser().newPage();
            window.setDefaultTimeout(Chromium.PATIENCE_MS);
            window.onPageError(ERRORS::add);
            window.onConsoleMessage(message -> {
                // Chromium also logs each refused command and each failed connection.
                if (message.type().equals("error")
                        && !message.text().matches("(?s)(Failed to load resource|WebSocket connection to).*")) {
                    ERRORS.add(message.text());
                }
            });
            window.onDialog(dialog -> dialog.accept());
        }
        // A test that failed to open its tab has not closed it.
        if (!window.url().equals(BLANK)) {
            window.navigate(BLANK);
        }
        return window;
    }

    /** Opens the page and waits for its socket. */
    static Tab live(RungClient rung, String hash) {
        Tab tab = new Tab(rung, hash);
        tab.awaitLink("Live");
        return tab;
    }

    /** Turns to a link with no new load, which costs as much as twenty clicks. */
    void show(String hash) {
        page.evaluate(SHOW, hash);
    }

    /** Puts away what a test leaves open, for the next one in this tab, and fails as {@link #close} does. */
    void tidy() {
        page.evaluate(TIDY);
        page.mouse().move(0, 0);
        page.setViewportSize(1440, 1000);
        assertThat(pane()).hasCount(0);
        assertNoErrors();
    }

    void awaitLink(String state) {
        assertThat(page.locator(".link")).hasText(state);
    }

    Locator at(String selector) {
        return page.locator(selector);
    }

    Locator button(String name) {
        return button(at("body"), name);
    }

    static Locator button(Locator within, String name) {
        return within.getByRole(
                AriaRole.BUTTON, new Locator.GetByRoleOptions().setName(name).setExact(true));
    }

    void press(String name) {
        button(name).click();
    }

    /** Presses a button in the pane. */
    void submit(String name) {
        button(pane(), name).click();
    }

    Locator pane() {
        return at(".pane");
    }

    Locator field(String label) {
        return pane().getByLabel(label, new Locator.GetByLabelOptions().setExact(true));
    }

    Locator figure(String name) {
        return at("dt:text-is('" + name + "') + dd");
    }

    Locator link(String name) {
        return page.getByRole(
                AriaRole.LINK, new Page.GetByRoleOptions().setName(name).setExact(true));
    }

    /** The arrows whose description, such as "INVITE from alice to 127.0.0.1:5080", begins so. */
    Locator arrows(String start) {
        return at(".arrow[aria-label^=\"" + start + "\"]");
    }

    Locator labels() {
        return at(".arrow .label > tspan:first-child");
    }

    Locator call(String title) {
        return at(".call[aria-label=\"" + title + "\"]");
    }

    void choosePhone(String name) {
        Locator row = at(".phone:has(b:text-is(\"" + name + "\"))");
        assertThat(at(".phone").first()).isVisible();
        if (page.getByLabel("Find a phone").isVisible()) {
            page.getByLabel("Find a phone").fill(name);
        }
        row.click();
        assertThat(row).hasAttribute("aria-pressed", "true");
    }

    void dial(String address) {
        page.getByLabel("Address to call").fill(address);
        press("Invite");
    }

    String clipboard() {
        return (String) page.evaluate("navigator.clipboard.readText()");
    }

    /** What axe-core finds serious. */
    List<?> violations() throws IOException {
        if (Boolean.FALSE.equals(page.evaluate("'axe' in window"))) {
            try (InputStream axe = Tab.class.getResourceAsStream("/axe.min.js")) {
                page.evaluate(new String(axe.readAllBytes(), UTF_8));
            }
        }
        return (List<?>) page.evaluate(AXE);
    }

    @Override
    public void close() {
        page.unrouteAll();
        page.mouse().move(0, 0);
        page.evaluate("localStorage.clear()");
        page.navigate(BLANK);
        page.context().clearCookies();
        page.context().clearPermissions();
        assertNoErrors();
    }

    private static void assertNoErrors() {
        List<String> errors = List.copyOf(ERRORS);
        ERRORS.clear();
        Assertions.assertThat(errors).as("errors in the browser").isEmpty();
    }
}
