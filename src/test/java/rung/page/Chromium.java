package rung.page;

import com.microsoft.playwright.Browser;
import com.microsoft.playwright.BrowserType;
import com.microsoft.playwright.Playwright;
import com.microsoft.playwright.assertions.PlaywrightAssertions;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import rung.testing.Installed;
import rung.testing.Scratch;
import rung.testing.Tones;

/** The installed Chromium, started once for all tests. {@code -Drung.chromium=PATH} names one that is not on the PATH. */
final class Chromium {
    static final double PATIENCE_MS = 15_000;

    /** The note that its microphone hears. */
    static final int MICROPHONE_HERTZ = 1000;

    private static Browser browser;

    private Chromium() {}

    static synchronized Browser browser() {
        if (browser == null) {
            String named = System.getProperty("rung.chromium");
            Path program = named != null ? Path.of(named) : Installed.require("chromium");
            Playwright playwright = Playwright.create(
                    new Playwright.CreateOptions().setEnv(Map.of("PLAYWRIGHT_SKIP_BROWSER_DOWNLOAD", "1")));
            Runtime.getRuntime().addShutdownHook(new Thread(playwright::close));
            PlaywrightAssertions.setDefaultAssertionTimeout(PATIENCE_MS);
            browser = playwright
                    .chromium()
                    .launch(new BrowserType.LaunchOptions()
                            .setExecutablePath(program)
                            .setArgs(List.of(
                                    "--disable-gpu",
                                    "--disable-quic",
                                    "--no-proxy-server",
                                    "--use-fake-device-for-media-stream",
                                    "--use-file-for-fake-audio-capture=" + note(),
                                    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")));
        }
        return browser;
    }

    private static Path note() {
        try {
            return Files.write(Scratch.directory("microphone").resolve("note.wav"), Tones.wav(MICROPHONE_HERTZ, 5));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
