package rung.page;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.microsoft.playwright.Locator;
import com.microsoft.playwright.options.KeyboardModifier;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import rung.testing.PeerMessage;
import rung.testing.Reply;
import rung.testing.ScriptedPeer;
import rung.testing.TestRung;
import rung.trace.Trace;
import rung.trace.Traffic;
import rung.wire.Direction;

class LadderPageTest {
    @AutoClose
    private static Tab tab;

    private final TestRung rung = TestRung.shared();
    private final Trace trace = rung.bean(Trace.class);
    private final int sipPort = rung.sipPort();

    @BeforeAll
    static void open() {
        tab = Tab.live(TestRung.shared(), "#phone=pg-nobody");
    }

    @AfterEach
    void tidy() {
        tab.tidy();
    }

    private void phone(String name, Object answer) {
        rung.put(
                        "/api/phones/" + name,
                        Map.of("address", "sip:" + name + "@127.0.0.1", "answer", answer, "audio", "off"))
                .ok();
    }

    private void show(String flows) {
        trace.flushed().join();
        tab.show("#flow=" + flows);
    }

    private Locator newestArrow(Traffic traffic) {
        trace.flushed().join();
        return tab.at("#m" + rung.get("/api/flows/" + traffic.flow()).text("lastSeq"));
    }

    @Test
    void thePageAndTheExportAgreeOnLanesAndOrder() {
        phone("pg-left", "manual");
        phone("pg-right", "auto");
        Reply call = rung.post("/api/phones/pg-left/invite", Map.of("to", "pg-right@127.0.0.1:" + sipPort))
                .ok();
        rung.post("/api/calls/" + call.text("id") + "/bye").ok();
        Traffic other = new Traffic(trace).phone("pg-third").play("<OPTIONS 1", ">200 1 OPTIONS");
        show(call.text("flow") + "," + other.flow());
        assertThat(tab.at(".lane .name")).hasText(new String[] {"pg-left", "pg-right", "127.0.0.1:5080", "pg-third"});
        tab.press("Export");
        String mermaid =
                rung.get(tab.link("Mermaid .mmd").getAttribute("href")).ok().body();
        assertThat(mermaid).containsSubsequence("pg-left", "pg-right", "5080", "pg-third");
        List<String> exported =
                mermaid.lines().filter(line -> line.contains(">>")).toList();
        List<String> drawn = tab.labels().allTextContents();
        assertThat(exported).zipSatisfy(drawn, (line, label) -> assertThat(line).contains(label));
        assertThat(tab.arrows("INVITE PCMU PCMA from pg-left to pg-right")).hasCount(1);
        for (Locator link : tab.at("#export a").all()) {
            assertThat(rung.get(link.getAttribute("href")).ok().bytes()).isNotEmpty();
        }
    }

    @Test
    void retransmissionsAreFoldedWithACountAndFindingsStandAtTheirArrow() {
        Traffic busy = new Traffic(trace).play(">INVITE 1", ">INVITE 1", ">INVITE 1", "<486 1 INVITE", ">ACK 1");
        show(busy.flow());
        assertThat(tab.labels()).hasText(new String[] {"INVITE no SDP", "486 Reason", "ACK"});
        assertThat(tab.arrows("INVITE")).containsText("×3");
        assertThat(tab.at(".arrow:has-text('486') + foreignObject")).containsText("refused");
        assertThat(tab.at(".summary .findings")).containsText("486");
        tab.press("View");
        tab.page.getByLabel("Fold repeats").uncheck();
        assertThat(tab.arrows("INVITE")).hasCount(3);
        tab.page.getByLabel("Fold repeats").check();
    }

    @Test
    void theKeyboardReadsAndComparesMessages() {
        Traffic call = new Traffic(trace).play(">INVITE 1", "<180 1 INVITE", "<200 1 INVITE");
        for (String request : List.of("ACK 1", "BYE 2")) {
            String inDialog = call.text(request).replace("To: <sip:bob@rung.test>", "To: <sip:bob@rung.test>;tag=b");
            call.raw(Direction.OUT, inDialog.getBytes(UTF_8));
        }
        call.play("<200 2 BYE");
        show(call.flow());
        assertThat(tab.at(".arrow .dialog")).hasText(new String[] {"early", "confirmed", "ending", "terminated"});
        assertThat(tab.at(".arrow .tag")).hasText(new String[] {"1", "1", "1", "2", "3", "3"});
        tab.page.keyboard().press("j");
        assertThat(tab.at(".pane h2")).hasText("INVITE no SDP");
        tab.page.keyboard().press("r");
        assertThat(tab.at("dt:has-text('Request-URI') + dd code").first()).hasText("sip:bob@rung.test");
        assertThat(tab.pane()).containsText("Its branch names the transaction");
        assertThat(tab.at(".pieces:has-text('over')")).containsText("branch z9hG4bK1INVITE");
        tab.page.keyboard().press("Shift+ArrowDown");
        assertThat(tab.at("[aria-label=Different] dt")).hasText(new String[] {"First line", "To"});
        tab.arrows("BYE").click(new Locator.ClickOptions().setModifiers(List.of(KeyboardModifier.SHIFT)));
        assertThat(tab.at("[aria-label=Different] dt")).hasText(new String[] {"First line", "Via", "To", "CSeq"});
        tab.page.keyboard().press("r");
        tab.page.keyboard().press("Escape");
        assertThat(tab.pane()).hasCount(0);

        tab.page.keyboard().press("/");
        tab.page.keyboard().insertText(call.callId);
        assertThat(tab.at(".flow")).hasCount(1);
        assertThat(tab.at(".flow .outcome")).hasText("200");
    }

    @Test
    void aPeersTextStaysText() {
        String markup = "<img src=x onerror=alert(1)><b id=injected>";
        phone("pg-text", "manual");
        try (ScriptedPeer peer = ScriptedPeer.udp()) {
            var sent = rung.postAsync("/api/phones/pg-text/requests", Map.of("method", "OPTIONS", "to", peer.uri("x")));
            PeerMessage options = peer.awaitRequest("OPTIONS");
            peer.response(options, 403)
                    .reason(markup)
                    .header("Subject", markup + "\u202e")
                    .body("text/html", markup)
                    .send();
            show(sent.join().expect(502).text("flow"));
            tab.arrows("403 <img").click();
            assertThat(tab.at(".raw")).containsText("Subject: " + markup + "<U+202E>");
            tab.submit("Taken apart");
            assertThat(tab.at(".parts pre")).hasText(markup);
            tab.submit("Raw");
            tab.submit("its request");
            assertThat(tab.at("[aria-label='In one only']")).containsText(markup);
            assertThat(tab.at("#injected, img[src=x]")).hasCount(0);
        }
    }

    @Test
    void theTwoLegsOfACallThroughAPbxAreOfferedTogether() {
        Traffic out = new Traffic(trace).phone("pg-a").between("pg-a", "pg-b").play(">INVITE 1");
        new Traffic(trace).phone("pg-b").between("pg-a", "pg-b").play("<INVITE 7", ">486 7 INVITE", "<ACK 7");
        out.play("<486 1 INVITE", ">ACK 1");
        show(out.flow());
        tab.link("Show both legs").click();
        assertThat(tab.at(".lane .name")).hasText(new String[] {"pg-a", "127.0.0.1:5080", "pg-b"});
        tab.arrows("INVITE no SDP from pg-a").click();
        tab.submit("what pg-b received");
        assertThat(tab.at("[aria-label=Different] dt")).containsText(new String[] {"Call-ID"});
    }

    @Test
    void pausingHoldsThePictureAndFollowingMissesNothing() {
        Traffic traffic = new Traffic(trace).refresh(1, 400);
        trace.flushed().join();
        tab.show("#all");
        assertThat(newestArrow(traffic)).isInViewport();
        assertThat(tab.at(".arrow").count()).isLessThan(60);
        tab.page.setViewportSize(1440, 1300);
        traffic.play(">OPTIONS 1");
        assertThat(newestArrow(traffic)).isInViewport();

        tab.press("Pause");
        traffic.refresh(401, 5);
        new Traffic(trace).between("pg-meanwhile", "x").play(">OPTIONS 1");
        assertThat(tab.at(".flow:has-text('pg-meanwhile')")).isVisible();
        assertThat(tab.at(".pill")).hasText(Pattern.compile("\\d\\d new messages"));
        assertThat(newestArrow(traffic)).hasCount(0);
        tab.press("Follow");
        assertThat(newestArrow(traffic)).isInViewport();

        tab.at("#ladder").evaluate("ladder => ladder.scrollTop = 0");
        assertThat(tab.button("Follow")).isVisible();
        String first = tab.at(".arrow").first().getAttribute("id");
        tab.press("Show earlier messages");
        long seq = Long.parseLong(first.substring(1));
        assertThat(tab.at("#m" + (seq - 1))).isAttached();
        assertThat(tab.at("#" + first)).isInViewport();
    }
}
