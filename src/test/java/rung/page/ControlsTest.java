package rung.page;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;
import static org.assertj.core.api.Assertions.assertThat;

import com.microsoft.playwright.Locator;
import com.microsoft.playwright.assertions.LocatorAssertions;
import com.microsoft.playwright.options.FilePayload;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import rung.testing.Loopback;
import rung.testing.PeerMessage;
import rung.testing.Reply;
import rung.testing.ScriptedPeer;
import rung.testing.TestRung;
import rung.testing.Tones;

/** Each control is pressed, and a peer on a real socket says what came of it. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class ControlsTest {
    @AutoClose
    private static Tab tab;

    private static Reply stopping;

    private final TestRung rung = TestRung.shared();

    /** The first test's audio has time to stop while the page loads. */
    @BeforeAll
    static void open() {
        Chromium.browser();
        stopping = TestRung.shared()
                .post("/api/phones/alice/invite", Map.of("to", "audio-stops"))
                .ok();
        tab = Tab.live(TestRung.shared(), "#flow=" + stopping.text("flow"));
    }

    @AfterEach
    void tidy() {
        tab.tidy();
    }

    /** Chooses a new phone, which calls its targets directly. */
    private void withPhone(String name) {
        rung.put("/api/phones/" + name, Map.of("address", "sip:" + name + "@127.0.0.1", "record", true))
                .ok();
        tab.show("#all");
        tab.choosePhone(name);
    }

    private static PeerMessage accept(ScriptedPeer peer, String method) {
        PeerMessage request = peer.awaitRequest(method);
        peer.respond(request, method.equals("REFER") ? 202 : 200);
        if (method.equals("INVITE")) {
            peer.awaitRequest("ACK");
        }
        if (!method.equals("REFER")) {
            assertThat(tab.at("footer .outcome")).hasText("Done");
        }
        return request;
    }

    @Test
    void aPhoneIsAddedChangedWithoutLosingItsPasswordAndDeleted() {
        tab.show("#all");
        tab.page.setViewportSize(1280, 720);
        tab.press("Add phone");
        tab.field("Name").fill("pg-new");
        tab.field("Address").fill("sip:pg new@@");
        tab.field("Password").fill("s3cret");
        tab.submit("Save");
        assertThat(tab.at(".pane .error")).containsText("address");
        tab.at(".pane .body").evaluate("body => body.scrollTop = 0");
        for (Locator needed : List.of(tab.at(".pane .error"), tab.button("Save"))) {
            assertThat(needed).isInViewport(new LocatorAssertions.IsInViewportOptions().setRatio(1));
        }
        assertThat(tab.at("footer code")).containsText("\"password\":\"PASSWORD\"");
        tab.field("Address").fill("sip:pg-new@127.0.0.1");
        tab.field("Server").fill("127.0.0.1:" + Loopback.freePort());
        tab.submit("Save");
        assertThat(tab.at(".controls")).containsText("sip:pg-new@127.0.0.1");
        assertThat(rung.get("/api/phones/pg-new").text("autoTransport")).isEqualTo("true");

        // The REGISTER that a change cuts short is no error of the user's.
        tab.press("Register");
        assertThat(tab.arrows("REGISTER 3600 s from pg-new")).hasCount(1);
        tab.press("Settings");
        tab.field("Transport").selectOption("TCP");
        tab.field("Incoming calls").fill("486");
        tab.submit("Save");
        assertThat(tab.at(".controls")).containsText("TCP");
        assertThat(tab.at(".toast")).hasText("Saved pg-new");
        assertThat(tab.at(".failure")).hasCount(0);
        Reply saved = rung.get("/api/phones/pg-new");
        assertThat(saved.text("hasPassword")).isEqualTo("true");
        assertThat(saved.text("answer")).isEqualTo("486");
        assertThat(saved.text("autoCodecs")).isEqualTo("true");

        // Nothing listens there, so no SIP is ever sent.
        tab.press("Register");
        assertThat(tab.at(".failure")).containsText("connection-refused");
        tab.press("Line check");
        tab.submit("Run the check");
        assertThat(tab.at(".pane h3")).hasText("The check failed");
        assertThat(tab.at(".steps li:has(.mark.error)")).containsText("transport");

        // The default list, once chosen, is no longer a default.
        tab.press("Settings");
        tab.field("Codecs").selectOption("PCMU, PCMA");
        tab.submit("Save");
        assertThat(tab.pane()).hasCount(0);
        assertThat(rung.get("/api/phones/pg-new").text("autoCodecs")).isEqualTo("false");

        tab.press("Settings");
        assertThat(tab.field("Codecs")).hasValue("PCMU, PCMA");
        tab.submit("Delete");
        assertThat(tab.at(".phone:has-text('pg-new')")).hasCount(0);
        rung.get("/api/phones/pg-new").expect(404);
    }

    @Test
    void aCallIsHeldResumedUpdatedAndTransferred() {
        try (ScriptedPeer peer = ScriptedPeer.udp()) {
            withPhone("pg-desk");
            tab.dial(peer.uri("first"));
            PeerMessage first = accept(peer, "INVITE");
            Locator card = tab.call("pg-desk → first");
            Tab.button(card, "Hold").click();
            PeerMessage hold = peer.awaitRequest("INVITE");
            assertThat(hold.body()).contains("a=sendonly");
            peer.response(hold, 200).sdp(peer.sdp("recvonly")).send();
            peer.awaitRequest("ACK");
            Tab.button(card, "Resume").click();
            assertThat(accept(peer, "INVITE").body()).doesNotContain("a=sendonly");

            Tab.button(card, "Keypad…").click();
            tab.submit("re-INVITE");
            accept(peer, "INVITE");
            tab.submit("UPDATE");
            PeerMessage update = peer.awaitRequest("UPDATE");
            peer.response(update, 200).sdp().send();
            tab.submit("INFO");
            tab.submit("7");
            assertThat(accept(peer, "INFO").body()).contains("Signal=7");

            tab.at(".pane summary").click();
            tab.field("Method").fill("MESSAGE");
            tab.field("Headers").fill("X-Trace: 1\nX-Trace: 2");
            tab.field("Body").fill("hello");
            tab.submit("Send");
            PeerMessage message = accept(peer, "MESSAGE");
            assertThat(message.callId()).isEqualTo(first.callId());
            assertThat(message.values("X-Trace")).containsExactly("1", "2");
            assertThat(message.body()).isEqualTo("hello");

            tab.arrows("MESSAGE").click();
            tab.submit("Send again…");
            tab.at(".pane textarea[name=body]").fill("again");
            tab.submit("Send");
            PeerMessage again = accept(peer, "MESSAGE");
            assertThat(List.of(again.callId(), again.body(), again.header("X-Trace")))
                    .containsExactly(first.callId(), "again", "1");

            Tab.button(card, "Transfer").click();
            tab.field("Transfer to").fill(peer.uri("third"));
            tab.submit("Transfer now");
            PeerMessage blind = peer.awaitRequest("REFER");
            assertThat(blind.header("Refer-To")).contains("third").doesNotContain("Replaces");
            peer.respond(blind, 603);
            assertThat(tab.at(".finding:has-text('603')")).isVisible();

            tab.field("Transfer to").fill(peer.uri("second"));
            tab.submit("Call them first");
            PeerMessage second = accept(peer, "INVITE");
            tab.submit("Connect");
            assertThat(accept(peer, "REFER").header("Refer-To")).contains("Replaces=" + second.callId());
            assertThat(tab.at(".toolbar h2")).containsText("and 1 flow");
            peer.dialog(first).bye();
            peer.dialog(second).bye();
            assertThat(tab.at(".call:has-text('pg-desk')")).hasCount(0);
        }
    }

    @Test
    void anIncomingCallGetsEarlyMediaAndThenARefusal() {
        try (ScriptedPeer peer = ScriptedPeer.udp()) {
            withPhone("pg-ring");
            int port = rung.sipPort();
            peer.request("INVITE", "sip:pg-ring@127.0.0.1:" + port).sdp().send();
            assertThat(tab.page).hasTitle("☎ peer is calling pg-ring · Rung");
            Tab.button(tab.call("pg-ring ← peer"), "More").click();
            tab.submit("Early media");
            assertThat(peer.awaitResponse(183, "INVITE").body()).contains("m=audio");
            // The peer sends no RTP.
            assertThat(tab.at(".band[aria-label*='to pg-ring']")).containsText("no early media");
            tab.field("Refuse with status").fill("480");
            tab.submit("Refuse");
            peer.ack(peer.awaitResponse(480, "INVITE")).send();
            assertThat(tab.call("pg-ring ← peer")).hasCount(0);
            assertThat(tab.page).hasTitle("Rung");
        }
    }

    @Test
    void digitsAndAWavComeBackFromTheEchoAndTheRecordingPlays() {
        tab.show("#all");
        tab.choosePhone("alice");
        tab.press("Advanced");
        tab.field("To").fill("echo");
        tab.field("Audio to send").selectOption("silence");
        tab.field("Codecs").selectOption("G722");
        tab.field("Record what it hears and says").check();
        tab.submit("Send INVITE");
        Tab.button(tab.call("alice → echo"), "Keypad…").click();
        tab.submit("RTP");
        tab.submit("4");
        assertThat(tab.figure("Digits received")).hasText("4");
        tab.submit("In-band");
        tab.submit("#");
        assertThat(tab.figure("Digits received")).hasText("4#");
        assertThat(tab.at(".band.digits").last()).containsText("# as tones");
        assertThat(tab.figure("Quality")).containsText("(wideband)");
        tab.submit("Echo test");
        assertThat(tab.figure("Echo")).hasText(Pattern.compile("\\d+ ms there and back"));
        tab.field("Play a WAV file to the peer")
                .setInputFiles(new FilePayload("a.wav", "audio/wav", Tones.wav(700, 1)));
        tab.submit("Play");
        assertThat(tab.figure("Heard")).hasText("sound");
        assertThat(tab.at("footer .outcome")).hasText("Done");
        Tab.button(tab.call("alice → echo"), "Bye").click();
        assertThat(tab.at(".pane .meta")).containsText("ended");
        // The recording was first read as the call began, and must now have the whole of it.
        tab.submit("Play: Recording");
        tab.page.waitForFunction("() => document.querySelector('audio').duration > 1");
    }

    @Test
    void aRequestIsSentAndAPastedMessageIsTakenApart() {
        try (ScriptedPeer peer = ScriptedPeer.udp()) {
            withPhone("pg-asks");
            tab.press("Request");
            tab.field("Method").fill("PUBLISH");
            tab.field("To").fill(peer.uri("state"));
            tab.field("Headers").fill("Event presence");
            tab.submit("Send");
            assertThat(tab.at(".pane .error")).containsText("Name: value");
            tab.field("Headers").fill("Event: presence");
            tab.submit("Send");
            PeerMessage publish = accept(peer, "PUBLISH");
            assertThat(publish.header("Event")).isEqualTo("presence");
            assertThat(tab.at(".pane .outcome")).hasText("200 OK");

            tab.arrows("PUBLISH presence from pg-asks").click();
            tab.submit("Send again…");
            tab.field("Request-URI").fill(peer.uri("other"));
            tab.submit("Send");
            PeerMessage again = accept(peer, "PUBLISH");
            assertThat(again.callId()).isNotEqualTo(publish.callId());
            assertThat(again.header("To") + again.header("Event")).contains("other", "presence");

            tab.press("Paste");
            Locator pasted = tab.at(".pane textarea[name=message]");
            pasted.fill("not SIP");
            tab.submit("Take it apart");
            assertThat(tab.at(".pane .error")).isVisible();
            pasted.fill(
                    "12:00:01 received:\n" + publish.text().replace("\r", "").indent(4));
            tab.submit("Take it apart");
            assertThat(tab.at(".parts")).containsText(publish.callId());
            assertThat(tab.at(".forgiven li").first()).isVisible();
            pasted.fill(publish.text().replace("Event: presence", "Expires: soon"));
            tab.submit("Take it apart");
            assertThat(tab.at(".parts .error")).containsText("refuses the Expires header");
        }
    }

    @Test
    void aLoadRunIsPlottedStoppedAndLeadsToAFlowThatFailed() {
        tab.show("#all");
        tab.press("Load");
        assertThat(tab.field("Phone")).not().isEmpty();
        tab.field("Phone").fill("alice");
        tab.field("To").fill("486");
        tab.field("Calls in all").fill("1,000");
        tab.submit("Start");
        assertThat(tab.at(".plot svg").nth(1))
                .hasAttribute("aria-label", Pattern.compile("Failures a second: at most [1-9]"));
        tab.submit("Stop");
        assertThat(tab.at(".pane .outcome")).hasText("stopped");
        tab.at("[aria-label='Failed calls'] a").first().click();
        assertThat(tab.at(".toolbar h2")).containsText("INVITE alice → 486");
        tab.submit("All runs");
        assertThat(tab.field("Calls in all")).hasValue("1,000");
        assertThat(tab.arrows("486 Busy Here")).hasCount(1);
    }

    @Test
    @Order(1)
    void audioThatStopsShowsOnItsBandAndOnTheTimeline() {
        try {
            tab.at(".band.none[aria-label*='no audio']").click();

            assertThat(tab.at(".timeline svg[aria-label^='Received']"))
                    .hasAttribute("aria-label", Pattern.compile(".*flowing for .*; missing for .*"));
        } finally {
            rung.post("/api/calls/" + stopping.text("id") + "/bye").ok();
        }
    }
}
