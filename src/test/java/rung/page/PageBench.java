package rung.page;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import rung.testing.RungClient;
import rung.testing.RungProcess;
import rung.testing.Sipp;

/** Run by bench/page, and not by {@code mvn verify}. */
class PageBench {
    private static final int PHONES = 10_000;
    private static final int STORED = 100_000;
    private static final int MESSAGES_A_CALL = 6;
    private static final int SECONDS = 20;

    /** Times each frame for so many seconds, turning the ladder's scroll position back by {@code scroll} in each. */
    private static final String FRAMES = """
            ([seconds, scroll]) => new Promise((resolve) => {
              const gaps = [];
              const start = performance.now();
              let last = start;
              requestAnimationFrame(function frame() {
                const now = performance.now();
                gaps.push(now - last);
                last = now;
                if (scroll) document.getElementById('ladder').scrollTop -= scroll;
                if (now - start < seconds * 1000) return requestAnimationFrame(frame);
                gaps.sort((a, b) => a - b);
                resolve([gaps.length / seconds, gaps[Math.floor(gaps.length * 0.99)], gaps.at(-1)]);
              });
            })""";

    /** Clicks, and gives the milliseconds until the frame in which the other selector matches. */
    private static final String CLICK = """
            ([target, result]) => new Promise((resolve) => {
              const start = performance.now();
              [...document.querySelectorAll(target)].at(-1).dispatchEvent(new MouseEvent('click', {bubbles: true}));
              requestAnimationFrame(function frame() {
                if (document.querySelector(result)) resolve(performance.now() - start);
                else requestAnimationFrame(frame);
              });
            })""";

    private final StringBuilder table = new StringBuilder("| The page | Measured |\n|---|---|\n");

    @Test
    void measure() {
        Chromium.browser();
        try (RungProcess rung = RungProcess.start();
                Sipp sipp = Sipp.answering("uas", "-m", "1000000", "-timeout", "600s")) {
            IntStream.range(0, PHONES)
                    .parallel()
                    .forEach(n -> rung.put(
                                    "/api/phones/p" + n, Map.of("address", "sip:p" + n + "@127.0.0.1", "audio", "off"))
                            .ok());
            rung.post("/api/loads", load(sipp, 800, STORED / MESSAGES_A_CALL + 1))
                    .ok();
            assertThat(newest(rung)).isGreaterThanOrEqualTo(STORED);

            try (Tab tab = new Tab(rung, "")) {
                tab.page.waitForSelector(".arrow");
                row("Opening it, to the first arrow", "%d ms", tab.page.evaluate("Math.round(performance.now())"));
                assertThat(tab.at(".phones h2")).containsText("10,002");

                String run = rung.post("/api/loads?async=true", load(sipp, 170, 100_000))
                        .text("id");
                frames(tab, 3, 0);
                List<Double> following = watch(rung, tab, "Following");
                tab.awaitLink("Live");
                long drawn = Long.parseLong(
                        ((String) tab.page.evaluate("[...document.querySelectorAll('.arrow')].at(-1).id"))
                                .substring(1));
                row("Newest arrow behind the store", "%,d messages", newest(rung) - drawn);
                row("Click to message, meanwhile", "%.0f ms", click(tab, ".arrow", ".raw"));
                row("Elements in the document", "%,d", tab.page.evaluate("document.querySelectorAll('*').length"));
                row(
                        "Scrolling back, meanwhile",
                        "%.0f frames a second; p99 %.0f ms, worst %.0f ms",
                        frames(tab, 5, 30).toArray());
                row("Click to flow, meanwhile", "%.0f ms", click(tab, ".flow a", ".toolbar a"));
                rung.delete("/api/loads/" + run).ok();

                tab.page.keyboard().press("a");
                run = rung.post("/api/loads?async=true", load(sipp, 1500, 100_000))
                        .text("id");
                tab.awaitLink("Heavy traffic");
                watch(rung, tab, "Heavy traffic");
                rung.delete("/api/loads/" + run).ok();
                tab.awaitLink("Live");
                System.out.print(table);
                assertThat(following.get(0)).as("frames a second").isGreaterThan(45);
                assertThat(following.get(1))
                        .as("p99 of the time between frames")
                        .isLessThan(100);
            }
        }
    }

    private List<Double> watch(RungClient rung, Tab tab, String what) {
        long before = newest(rung);
        List<Double> frames = frames(tab, SECONDS, 0);
        row(
                String.format(Locale.ROOT, "%s, %,d messages a second", what, (newest(rung) - before) / SECONDS),
                "%.0f frames a second; p99 %.0f ms, worst %.0f ms",
                frames.toArray());
        return frames;
    }

    private static Map<String, Object> load(Sipp sipp, int rate, int count) {
        return Map.of("phone", "p0", "to", sipp.uri(), "rate", rate, "count", count, "hold", "100ms");
    }

    private static long newest(RungClient rung) {
        return rung.get("/api/messages?last=1").at("items.0.seq").asLong();
    }

    private static List<Double> frames(Tab tab, int seconds, int scroll) {
        List<?> figures = (List<?>) tab.page.evaluate(FRAMES, List.of(seconds, scroll));
        return figures.stream().map(figure -> ((Number) figure).doubleValue()).toList();
    }

    private static double click(Tab tab, String target, String result) {
        return ((Number) tab.page.evaluate(CLICK, List.of(target, result))).doubleValue();
    }

    private void row(String name, String format, Object... values) {
        table.append("| " + name + " | " + String.format(Locale.ROOT, format, values) + " |\n");
    }
}
