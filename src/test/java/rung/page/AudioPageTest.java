package rung.page;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static rung.page.Chromium.MICROPHONE_HERTZ;

import com.microsoft.playwright.Locator;
import com.microsoft.playwright.Route;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import rung.testing.TestRung;
import rung.testing.Tones;

/** Listen, Talk and recordings, with a note in Chromium's fake microphone and an ear at its loudspeaker. */
class AudioPageTest {
    private static final TestRung RUNG = TestRung.shared();
    private static final int PHONE_HERTZ = 440;

    /** Watches the browser's own interfaces, and changes nothing that they do. */
    private static final String SPY = """
            () => {
              const spy = window.spy = {asked: 0, tracks: [], ear: null, ahead: 0};
              const ask = navigator.mediaDevices.getUserMedia.bind(navigator.mediaDevices);
              navigator.mediaDevices.getUserMedia = async (wanted) => {
                spy.asked++;
                const stream = await ask(wanted);
                spy.tracks.push(...stream.getTracks());
                return stream;
              };
              const ears = new WeakMap();
              const start = AudioBufferSourceNode.prototype.start;
              AudioBufferSourceNode.prototype.start = function (when) {
                spy.ahead = Math.max(spy.ahead, when - this.context.currentTime);
                start.call(this, when);
              };
              const connect = AudioNode.prototype.connect;
              AudioNode.prototype.connect = function (to) {
                if (to instanceof AudioDestinationNode) {
                  if (!ears.has(to)) ears.set(to, new AnalyserNode(to.context, {fftSize: 8192, smoothingTimeConstant: 0}));
                  connect.call(this, spy.ear = ears.get(to));
                }
                return connect.call(this, to);
              };
              spy.hertz = () => {
                if (spy.ear?.context.state !== 'running') return -1;
                const bins = new Float32Array(4096);
                spy.ear.getFloatFrequencyData(bins);
                const loudest = Math.max(...bins);
                return loudest < -60 ? 0 : Math.round(bins.indexOf(loudest) * spy.ear.context.sampleRate / 81920) * 10;
              };
            }""";

    @AutoClose
    private static Tab tab;

    private String call;

    @BeforeAll
    static void open() {
        RUNG.put("/api/phones/ap", Map.of("address", "sip:ap@rung.test")).ok();
        tab = Tab.live(RUNG, "#phone=ap");
        tab.page.evaluate(SPY);
    }

    @AfterAll
    static void close() {
        RUNG.delete("/api/phones/ap");
    }

    @AfterEach
    void hangUp() {
        RUNG.post(call + "/bye");
        tab.page.context().clearPermissions();
        tab.tidy();
        assertThat(tab.at(".call:has-text('ap →')")).hasCount(0);
        awaitMicrophoneReleased();
        tab.page.evaluate("spy.asked = spy.tracks.length = 0");
    }

    private Locator place(String to, Map<String, Object> options) {
        Map<String, Object> invite = new HashMap<>(options);
        invite.put("to", to);
        call = "/api/calls/"
                + RUNG.post("/api/phones/ap/invite?async=true", invite)
                        .expect(202)
                        .text("id");
        return tab.call("ap → " + to);
    }

    private static void allowMicrophone(boolean allowed) {
        tab.page.context().grantPermissions(allowed ? List.of("microphone") : List.of());
    }

    /** 0 is silence, and -1 a loudspeaker that is off. */
    private static void awaitHeard(int hertz) {
        tab.page.waitForFunction("(hertz) => spy.hertz() === hertz", hertz);
    }

    private static void awaitMicrophoneReleased() {
        tab.page.waitForFunction("() => spy.tracks.every((track) => track.readyState === 'ended')");
    }

    private static void awaitMeters(String test) {
        tab.page.waitForFunction(
                "() => [...document.querySelectorAll('.call meter')].every(({value}) => " + test + ")");
    }

    private void awaitRecorded(String direction, int hertz) {
        await().pollInterval(Duration.ofMillis(50))
                .until(() -> Tones.frequency(RUNG.get(call + "/recording.wav?direction=" + direction)
                                .ok()
                                .bytes())
                        == hertz);
    }

    @Test
    void aNoteSpokenInThePageComesBackFromTheEchoAndIsRecorded() throws IOException {
        allowMicrophone(true);
        Locator card = place("echo", Map.of("record", true));
        Tab.button(card, "Talk").click();
        awaitHeard(MICROPHONE_HERTZ);
        assertThat(card.locator("meter")).hasCount(2);
        awaitMeters("value > -40");
        awaitRecorded("sent", MICROPHONE_HERTZ);
        awaitRecorded("received", MICROPHONE_HERTZ);

        // Neither the note nor the phone's own tone, and the pane's opening interrupts nothing.
        Tab.button(card, "Mute").click();
        Tab.button(card, "Keypad…").click();
        awaitHeard(0);
        awaitMeters("value === -60");
        awaitRecorded("sent", 0);
        assertThat(tab.violations()).isEmpty();
        tab.submit("Mute");
        awaitHeard(MICROPHONE_HERTZ);
        assertThat(tab.page.evaluate("spy.asked")).isEqualTo(1);

        tab.submit("Talk");
        awaitMicrophoneReleased();
        awaitHeard(PHONE_HERTZ);

        tab.submit("Talk");
        tab.page.waitForFunction("() => spy.tracks.at(-1).readyState === 'live'");
        Tab.button(card, "Bye").click();
        awaitMicrophoneReleased();
        awaitHeard(-1);
        assertThat(tab.at(".pane .error")).hasCount(0);

        // Both lanes have the loud and the muted part.
        for (String lane : List.of("received", "sent")) {
            assertThat(tab.at(".waves ." + lane + " path"))
                    .hasAttribute("d", Pattern.compile(".*V-0\\.[3-9].*V-0\\.02.*V-0\\.[3-9].*"));
        }
        tab.submit("Sent");
        assertThat(tab.at(".waveform time")).not().containsText("/ 0:00");
        tab.field("Position").press("ArrowRight");
        tab.at("audio").evaluate("(audio) => { audio.onplaying = () => (spy.began ??= audio.currentTime); }");
        tab.submit("Play: Recording");
        assertThat(tab.at("audio")).hasAttribute("src", Pattern.compile("direction=sent"));
        assertThat(((Number) tab.page.waitForFunction("() => spy.began").jsonValue()).doubleValue())
                .isGreaterThanOrEqualTo(1);
    }

    @Test
    void earlyMediaIsHeardWithNoMicrophoneAndAStallLeavesNoDelay() {
        Locator card = place("early-media", Map.of());
        Tab.button(card, "Listen").click();
        awaitHeard(PHONE_HERTZ);
        assertThat(card.locator(".state")).hasText("early media");
        assertThat(tab.page.evaluate("spy.asked")).isEqualTo(0);

        // While the loudspeaker's clock stands still, frames go on coming.
        Object ahead = tab.page.evaluate("""
                async () => {
                  const {context} = spy.ear;
                  await context.suspend();
                  await new Promise((done) => setTimeout(done, 600));
                  await context.resume();
                  return spy.ahead;
                }""");
        assertThat(((Number) ahead).doubleValue()).isLessThan(0.35);

        allowMicrophone(false);
        Tab.button(card, "Talk").click();
        assertThat(card.locator("[role=alert]")).containsText("The microphone was refused");
        assertThat(Tab.button(card, "Talk")).hasAttribute("aria-pressed", "false");
        awaitHeard(PHONE_HERTZ);
        Tab.button(card, "Listen").click();
        awaitHeard(-1);
    }

    @Test
    void aCallOnWhichAnotherTalksSaysSoAndIsStillHeard() {
        allowMicrophone(true);
        Locator card = place("echo", Map.of());
        RUNG.get(call + "?state=established&wait=10s").ok();
        tab.page.evaluate("""
                (path) => new Promise((talking) => {
                  const other = new WebSocket(location.origin.replace('http', 'ws') + path + '/audio?rate=8000');
                  other.onopen = () => other.send(Int16Array.from({length: 200000}, (_, i) => 8000 * Math.sin(i * Math.PI * 600 / 4000)));
                  other.onmessage = ({data}) => String(data).includes('talking') && talking();
                })""", call);
        for (int tries = 1; tries <= 2; tries++) {
            Tab.button(card, "Talk").click();
            tab.page.waitForFunction("(tries) => spy.tracks.length === tries", tries);
            awaitMicrophoneReleased();
            assertThat(card.locator("[role=alert]")).containsText("Another client is talking");
        }
        awaitHeard(600);
    }

    @Test
    void aCallWithNoAudioSaysSo() {
        Locator card = place("echo", Map.of("audio", "off"));
        Tab.button(card, "Listen").click();
        assertThat(card.locator("[role=alert]")).containsText("off");
        assertThat(Tab.button(card, "Listen")).hasAttribute("aria-pressed", "false");
    }

    @Test
    void aRecordingWithNothingSentShowsWhatWasReceived() {
        Locator card = place("echo", Map.of("record", true));
        RUNG.get(call + "?heard=true&wait=10s").ok();
        Tab.button(card, "Keypad…").click();
        tab.page.route(
                "**/recording.wav?direction=both", route -> route.fulfill(new Route.FulfillOptions().setStatus(404)));
        Tab.button(card, "Bye").click();
        assertThat(tab.at(".waves small")).hasText(new String[] {"Received"});
        assertThat(tab.at(".waves path")).hasAttribute("d", Pattern.compile("V-0\\.[3-9]"));
        assertThat(tab.at(".recording :is(.switch, .error)")).hasCount(0);
        tab.page.unrouteAll();
    }
}
