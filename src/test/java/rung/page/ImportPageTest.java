package rung.page;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static rung.source.Wiretap.CALLEE;
import static rung.source.Wiretap.CALLER;
import static rung.source.Wiretap.at;
import static rung.source.Wiretap.sdp;

import com.microsoft.playwright.JSHandle;
import com.microsoft.playwright.options.FilePayload;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.util.Arrays;
import java.util.Base64;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import rung.pcap.CaptureWriter;
import rung.source.Wiretap;
import rung.testing.TestRung;

/** The tests share a tab, since opening one takes longer than any of them. */
class ImportPageTest {
    private static final String DRAGGED = """
            ([name, base64]) => {
              const dragged = new DataTransfer();
              dragged.items.add(new File([Uint8Array.from(atob(base64), (char) => char.charCodeAt(0))], name));
              return dragged;
            }""";

    @AutoClose
    private static Tab tab;

    private final TestRung rung = TestRung.shared();

    @BeforeAll
    static void open() {
        tab = Tab.live(TestRung.shared(), "#phone=pg-nobody");
    }

    @AfterEach
    void deleteImports() {
        rung.get("/api/imports").items().stream()
                .filter(each -> each.path("name").asString().matches("pg-.*|Pasted.*"))
                .forEach(each -> rung.delete("/api/imports/" + each.path("id").asString()));
    }

    /** A refused call, one with audio one way, and a good one. */
    private static byte[] threeCalls() {
        Wiretap tap = new Wiretap().healthy("good", 9000, 4000);
        tap.dialog("refused", CALLER, CALLEE)
                .with("User-Agent: <b>Desk</b>")
                .refused(0, sdp(at(CALLER, 4002), "RTP/AVP 18"), "488 Not Acceptable Here");
        tap.dialog("one-way", CALLER, CALLEE)
                .between("1001", "2002")
                .answered(1000, sdp(at(CALLER, 4004)), sdp(at(CALLEE, 4004)))
                .bye(7100);
        tap.stream(at(CALLER, 4004), at(CALLEE, 4004)).send(1100, 288).press(6860, "42");
        tap.stream(at(CALLER, 9000), at(CALLEE, 9000)).send(0, 50);
        return tap.pcap();
    }

    @Test
    void aDroppedCaptureOpensOnAFailedCallThatCanBeHeardAndCompared() {
        JSHandle dragged = tab.page.evaluateHandle(
                DRAGGED, Arrays.asList("pg-calls.pcap", Base64.getEncoder().encodeToString(threeCalls())));
        tab.at(".stage").dispatchEvent("dragenter", Map.of("dataTransfer", dragged));
        assertThat(tab.at(".drop")).containsText("Drop to open");
        tab.at(".stage").dispatchEvent("drop", Map.of("dataTransfer", dragged));

        assertThat(tab.at(".facts p")).containsText("set-up 80 ms · length 6 s");
        assertThat(tab.at(".flow .outcome")).hasText(new String[] {"failed", "488", "200"});
        assertThat(tab.at(".flow.open")).containsText("one-way-audio");
        assertThat(tab.at(".remarks")).containsText("Skipped 50");
        assertThat(tab.at(".lane .name")).hasText(new String[] {"192.0.2.1:5060", "192.0.2.9:5060"});

        tab.at(".band.good").first().click();
        assertThat(tab.at(".stream .figures")).containsText("Digits42");
        assertThat(tab.at(".stream .waveform time")).hasText("0:00 / 0:05");
        tab.at(".stream .play").click();
        tab.page.waitForFunction("() => document.querySelector('.stream audio').currentTime > 0");

        tab.at(".flow:has-text('488') > a").first().click();
        tab.arrows("INVITE G729").click();
        assertThat(tab.at(".raw")).containsText("Call-ID: refused");
        assertThat(tab.button("Send again…")).hasCount(0);
        tab.press("Compare with…");
        assertThat(tab.at(".differences tbody:has-text('SDP codecs') td")).containsText(new String[] {"G729", "PCMU"});
        assertThat(tab.at(".differences")).containsText("<b>Desk</b>");

        tab.page.goBack();
        assertThat(tab.at(".flow.open")).containsText("2002");
        tab.press("Delete");
        assertThat(tab.at(".phones")).isVisible();
        assertThat(rung.get("/api/imports").body()).doesNotContain("pg-calls");
    }

    @Test
    void filesThatGiveNothingSayWhy() {
        byte[] tls = new CaptureWriter()
                .connect(0, CALLER, at(CALLEE, 5061))
                .tcp(1, CALLER, at(CALLEE, 5061), Arrays.copyOf(new byte[] {22, 3, 1, 0, 60, 1, 0, 0, 56, 3, 3}, 65))
                .bytes();
        tab.page.waitForFileChooser(() -> tab.press("Open file")).setFiles(new FilePayload[] {
            new FilePayload("pg-calls.zip", "application/zip", Arrays.copyOf(new byte[] {'P', 'K', 3, 4}, 99)),
            new FilePayload("pg-tls.pcap", "application/octet-stream", tls)
        });
        assertThat(tab.at(".refusals")).containsText("pg-calls.zip: This is a ZIP archive.");
        assertThat(tab.at(".empty .remarks")).containsText("encrypted");
    }

    @Test
    void aPastedLogIsDrawnAndSaysWhatIsAGuess() {
        String log = new Wiretap()
                .healthy("pasted", 0, 4000).packets().stream()
                        .filter(packet -> packet.source().getPort() == 5060)
                        .map(packet -> new String(packet.bytes(), US_ASCII))
                        .collect(Collectors.joining("\n"));
        tab.press("Paste");
        tab.at(".pane textarea").fill(log);
        tab.submit("Take it apart");
        assertThat(tab.at(".guesses")).containsText("The lanes are a guess");
        assertThat(tab.labels()).containsText(new String[] {"INVITE", "200 OK", "ACK", "BYE", "200 OK"});
        assertThat(tab.at(".facts")).not().containsText("set-up");
    }

    @Test
    void aStreamedCaptureGrowsOnThePageUntilItIsDeleted() throws IOException {
        byte[] capture = new Wiretap().healthy("live", 0, 4000).pcap();
        try (Socket client = new Socket(InetAddress.getLoopbackAddress(), rung.port())) {
            OutputStream out = client.getOutputStream();
            out.write("PUT /api/imports?name=pg-live HTTP/1.1\r\nHost: localhost\r\nTransfer-Encoding: chunked\r\n\r\n"
                    .getBytes(US_ASCII));
            chunk(out, Arrays.copyOf(capture, capture.length / 2));
            String id =
                    rung.get("/api/imports/latest?state=reading&wait=10s").ok().text("id");
            tab.at("#source").selectOption(id);
            assertThat(tab.at(".facts p")).containsText("no BYE seen");
            chunk(out, Arrays.copyOfRange(capture, capture.length / 2, capture.length));
            assertThat(tab.arrows("BYE")).hasCount(1);
            assertThat(tab.at(".band .label").first()).containsText("PCMU 2.0 s");

            rung.delete("/api/imports/" + id).ok();
            assertThat(tab.at(".empty")).containsText("The import “pg-live” has been deleted.");
        }
    }

    private static void chunk(OutputStream out, byte[] bytes) throws IOException {
        out.write((Integer.toHexString(bytes.length) + "\r\n").getBytes(US_ASCII));
        out.write(bytes);
        out.write("\r\n".getBytes(US_ASCII));
    }
}
