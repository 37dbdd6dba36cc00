package rung.paste;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.util.List;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** A message as tools and logs print it is read exactly, or refused with the reason. */
class LoggedPasteTest {
    private static final String INVITE = Pastes.text("invite.sip");
    private static final String LF = INVITE.replace("\r\n", "\n");
    private static final String JSON = INVITE.replace("\"", "\\\"").replace("\r\n", "\\r\\n");
    private static final String OK = """
            SIP/2.0 200 OK
            Via: SIP/2.0/UDP 192.0.2.1:5060;branch=z9hG4bK7
            From: <sip:zoe@example.com>;tag=1
            To: <sip:bob@example.com>;tag=2
            Call-ID: MTIz..
            CSeq: 8 BYE
            Content-Length: 0

            """;
    private static final String SYSLOG = "Mar  1 10:00:00 pbx kamailio[812]: INFO: <script>: ";
    private static final String RULE = "-".repeat(72) + "\n";

    static Stream<String> printed() {
        return Pastes.names().stream().filter(name -> name.matches("(invite|notify).*txt|challenge.tcpdump-X.txt"));
    }

    @ParameterizedTest
    @MethodSource("printed")
    void readsWhatARealToolPrinted(String name) throws Exception {
        String clean = Pastes.text(name.replaceFirst("\\..*", ".sip"));
        String pasted = Pastes.text(name);
        for (String form : List.of(
                pasted, pasted.replaceAll("\r?\n", "\r\n"), pasted.replaceAll("(?m) +$", ""), pasted + pasted)) {
            assertThat(read(form).message().raw()).isEqualTo(clean);
        }
    }

    static Stream<Arguments> logs() {
        return Stream.of(
                log(
                        "rsyslog",
                        text -> SYSLOG + crlf(text).replace("\r\n", "#015#012").replaceFirst("#012$", "\n")),
                log("rsyslog, by line", text -> margin(text.replace("\n", "#015\n"), n -> SYSLOG)),
                log("syslog-ng", text -> SYSLOG + text.replace("\n", "^M ").stripTrailing() + "\n"),
                log("cat -v", text -> text.replace("\n", "^M\n")),
                log("compose", text -> margin(" 1(812) INFO: <script>: " + text, n -> "kamailio-1  | ")),
                log("compose in colour", text -> margin(text, n -> "\u001b[36mkamailio-1  | \u001b[0m")),
                log("compose, two services", text -> margin(text, n -> "pbx-2  | CSeq: 1 ACK\npbx-1  | ")),
                log("compose, another service", text -> margin(text, n -> "db-1   | ready\npbx-1  | ")),
                log("docker -t", text -> margin("INFO: " + text, n -> "2026-03-01T10:00:00." + (995 + n) + "Z ")),
                log("kubectl --prefix", text -> margin("got " + text, n -> "[pod/pbx-7d9f/kamailio] ")),
                log("CRI", text -> margin(crlf(text), n -> "2026-03-01T10:00:00.1" + n + "Z stderr F ")),
                log(
                        "docker's file",
                        text -> margin(
                                json(text).replace("\\n", "\\n\",\"stream\":\"stderr\"}\n"), n -> "{\"log\":\"")),
                log("a JSON field", text -> "{\"level\":\"info\",\"raw\":\"" + json(text) + "\",\"seq\":7}\n"),
                log("JSON in JSON", text -> "{\"log\":\"" + json("{\"raw\":\"" + json(text) + "\"}") + "\"}"),
                log(
                        "journalctl, two programs",
                        text -> margin(
                                text,
                                n -> "Mar 01 10:00:00 pbx cron[9]: ran\nMar 01 10:00:0" + n % 10
                                        + " pbx kamailio[812]: ")),
                log("numbered lines", text -> margin(text, n -> "%3d  ".formatted(n + 5))),
                log(
                        "chan_sip",
                        text -> "<--- SIP read from UDP:192.0.2.1:5060 --->\n" + text
                                + "<------------->\n--- (7 headers 0 lines) ---\n"),
                log(
                        "chan_sip, closed at once",
                        text -> "<--- SIP read from UDP:192.0.2.1:5060 --->\n" + text.strip() + "\n<------------->\n"),
                log(
                        "chan_sip, sending",
                        text -> "Reliably Transmitting (NAT) to 192.0.2.1:5060:\n" + text.strip() + "\n---\n"),
                log(
                        "chan_sip's debug",
                        text -> margin(
                                text,
                                n -> "[Mar  1 10:00:00] DEBUG[77] chan_sip.c: %7s %2d [%3d]: "
                                        .formatted(n < 13 ? "Header" : "Body", n, 7 * n))),
                log(
                        "pjsip",
                        text ->
                                "[Mar  1 10:00:00] VERBOSE[77] res_pjsip_logger.c: <--- Received SIP request (597 bytes) from UDP:192.0.2.1:5060 --->\n"
                                        + crlf(text) + "\n[Mar  1 10:00:00] VERBOSE[78] pbx.c: Executing\n"),
                log(
                        "FreeSWITCH",
                        text -> "recv 597 bytes from udp/[192.0.2.1]:5060 at 10:00:00.123456:\n"
                                + (RULE + text + RULE).indent(3)),
                log(
                        "tcpdump, a line feed in its headers",
                        text -> "10:00:00.1 IP6 ::1.5060 > ::1.5080: Flags [P.], length 9\n`....@\nE:..Q9K" + text),
                log("tcpdump's packet alone", text -> "E..x..@.@..............d..QK" + text),
                log(
                        "ngrep",
                        text -> "U 192.0.2.1:5060 -> 192.0.2.2:5060 #1\n"
                                + text.replace("\n", "..").replaceAll(".{1,20}", "  $0\n")));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("logs")
    void readsALog(String name, String invite, String ok) throws Exception {
        assertThat(read(invite).message().raw()).isEqualTo(INVITE);
        assertThat(read(ok).message().raw()).isEqualTo(crlf(OK));
        assertThat(read(invite + "\n" + ok).message().raw()).isEqualTo(INVITE);
    }

    @Test
    void readsNgrepFromATerminalThatPadsItsLines() throws Exception {
        assertThat(read(Pastes.text("invite.ngrep.txt").replace("\n", "  \n"))
                        .message()
                        .raw())
                .isEqualTo(INVITE);
    }

    @Test
    void aMarkerEndsHeadersThatHaveNoContentLength() throws Exception {
        String bare = OK.replace("Content-Length: 0\n", "");
        assertThat(read(bare.strip() + "\n<------------->\n").message().raw()).isEqualTo(crlf(bare));
        assertThat(read(OK.strip() + "\nINFO: done\n").message().raw()).isEqualTo(crlf(OK));
    }

    @Test
    void mendsSdpWhereContentLengthProvesIt() throws Exception {
        for (String pasted : List.of(
                LF.replace("a=sendonly", "[10:00] NOTICE: one\n[10:00] NOTICE: two\na=sendonly"),
                LF.replace("Nzg5MDEy", "Nzg5\nMDEy"))) {
            assertThat(read(pasted).message().raw()).isEqualTo(INVITE);
        }
    }

    @Test
    void keepsADotThatEndsTheBody() throws Exception {
        String head = OK.replace("Length: 0", "Length: 6\nContent-Type: text/plain");
        for (String lineEnd : List.of(".\n", "..")) {
            assertThat(read(head.replace("\n", lineEnd) + "hello.\n\n")
                            .message()
                            .bodyText())
                    .isEqualTo("hello.");
        }
    }

    @Test
    void saysWhatItCannotKnow() throws Exception {
        assertThat(read(Pastes.text("challenge.tcpdump-A.txt")).forgiven())
                .anyMatch(note -> note.contains("Zo..") && note.contains("not ASCII"));
        assertThat(read(LF.substring(0, LF.indexOf("Contact"))).forgiven())
                .anyMatch(note -> note.contains("headers may be missing"));
        assertThat(read(LF.replace("a=sendonly\n", "")).forgiven()).anyMatch(note -> note.contains("end is missing"));
        assertThat(read(INVITE.replace("Zoe talks", "Zoe talks..")).forgiven())
                .anyMatch(note -> note.contains("changed to fit Content-Length"));
    }

    static Stream<Arguments> refusals() {
        String tree = Pastes.text("invite.tshark-V.txt");
        String dots = INVITE.replace("\r\n", "..");
        return Stream.of(
                arguments("tcpdump -v stops", Pastes.text("challenge.tcpdump-v.txt")),
                arguments("may or may not be a line end", Pastes.text("challenge.ngrep.txt")),
                arguments("Wireshark cut this line", Pastes.text("challenge.tshark-V.txt")),
                arguments("not expanded", tree.replaceAll("(?m)^ {8}.*\n", "")),
                arguments("do not show this body", tree.replaceAll("(?s)(Message Body\n).*", "$1")),
                arguments(
                        "hex dump ends before",
                        Pastes.text("invite.tcpdump-X.txt").replaceAll("(?s)0x0250.*", "")),
                arguments("ends before the headers", dots.substring(0, 200)),
                arguments("ends before the body", dots.substring(0, dots.length() - 5)),
                arguments(
                        "may or may not be line ends",
                        OK.replace("Length: 0", "Length: 4").replace("\n", "..") + "a..b"),
                arguments("rest of the long line", LF.replace(";rport\n", ";rport;received=pbx.ex\nample:5060\n")),
                arguments("has more of it", LF.replace("talks...", "").replace("a=sendonly", "one\ntwo\na=sendonly")),
                arguments("--all", "Mar 01 10:00:00 pbx kamailio[812]: [612B blob data]\n"),
                arguments("capture file", "\u00d4\u00c3\u00b2\u00a1\2\0\4\0" + INVITE),
                arguments("more than 50000 lines", "\n".repeat(1 << 20)),
                arguments("more than 50000 lines", JSON + "\\n".repeat(1 << 18)));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("refusals")
    void refusesWhatCannotBeReadExactly(String reason, String pasted) {
        assertThatThrownBy(() -> Paste.read(pasted.getBytes(ISO_8859_1)))
                .isInstanceOf(UnreadablePasteException.class)
                .hasMessageContaining(reason);
    }

    private static Arguments log(String name, UnaryOperator<String> write) {
        return arguments(name, write.apply(LF), write.apply(OK));
    }

    private static String margin(String text, IntFunction<String> margin) {
        String[] lines = text.split("(?<=\n)");
        return IntStream.range(0, lines.length)
                .mapToObj(n -> margin.apply(n) + lines[n])
                .collect(Collectors.joining());
    }

    private static String json(String text) {
        return text.replace("\\", "\\\\")
                .replace("\"", "\\\"")
                .replace("<", "\\u003c")
                .replace("\n", "\\r\\n");
    }

    private static String crlf(String text) {
        return text.replace("\n", "\r\n");
    }

    private static Paste read(String text) throws UnreadablePasteException {
        return Paste.read(text.getBytes(UTF_8));
    }
}
