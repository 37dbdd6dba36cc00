package rung.paste;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.util.List;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import rung.wire.WireMessage;

class PasteTest {
    private static final String SDP =
            "v=0\r\no=- 1 1 IN IP4 192.0.2.1\r\ns= \r\nc=IN IP4 192.0.2.1\r\nt=0 0\r\nm=audio 4000 RTP/AVP 0\r\n";
    private static final String HEAD = """
            INVITE sip:bob@example.com SIP/2.0
            Via: SIP/2.0/UDP 192.0.2.1:5060
             ;branch=z9hG4bK1
            From: "Zoë" <sip:zoe@example.com>;tag=1
            To: <sip:bob@example.com>
            Call-ID: one
            CSeq: 1 INVITE
            """.replace("\n", "\r\n");
    private static final String CLEAN = withBody("application/sdp", SDP);
    private static final String LF = CLEAN.replace("\r\n", "\n");
    private static final String BARE = HEAD + "Content-Length: 0\r\n\r\n";

    static Stream<Arguments> pastes() {
        return Stream.of(
                arguments("CRLF", LF),
                arguments("CRLF", CLEAN.replace("\r\n", "\r")),
                arguments("CRLF", LF.stripTrailing()),
                arguments("byte-order mark", "\uFEFF" + CLEAN),
                arguments("UTF-16BE", LF.getBytes(UTF_16)),
                arguments("UTF-16LE", CLEAN.getBytes(UTF_16LE)),
                arguments("Windows-1252", CLEAN.getBytes(ISO_8859_1)),
                arguments("Indentation", LF.indent(4)),
                arguments("Indentation", LF.indent(4).stripLeading()),
                arguments("Indentation", LF.replaceAll("(?m)^", "\t")),
                arguments("Blank lines above", "\r\n\r\n" + CLEAN),
                arguments("above", "<--- SIP read from UDP:192.0.2.1:5060 --->\n" + LF + "<------------->\n"),
                arguments("above", "DEBUG: sending INVITE sip:bob@example.com SIP/2.0\n" + LF),
                arguments("below", "```\n" + LF + "```\nAny idea?\n"),
                arguments("below", LF + "\n" + BARE),
                arguments("start of lines", "12:00:01 recv: " + LF),
                arguments("start of lines", LF.replaceAll("(?m)^", "> ")),
                arguments("start of lines", "[9:59] " + LF.replace("\n", "\n[10:00] ")),
                arguments("after every line", CLEAN.replace("\r\n", "\n\n")),
                arguments("\\r\\n", CLEAN.replace("\"", "\\\"").replace("\r\n", "\\r\\n")),
                arguments("\\r\\n", CLEAN.replace("\r\n", "\\r\\n\n")),
                arguments("#015#012", "Jan 5 kamailio[7]: " + CLEAN.replace("\r\n", "#015#012")),
                arguments("a dot", CLEAN.replace("\r\n", ".\n")),
                arguments("Spaces", CLEAN.replace("\r\n", "  \r\n")),
                arguments("Spaces", CLEAN.replace("\r\n", " \n")),
                arguments("No-break", CLEAN.replace(": ", ":\u00A0")),
                arguments("missing blank line", LF.replace("\n\n", "\n")),
                arguments("among the headers", LF.replace("To:", "\nTo:")),
                arguments("Content-Length said 999", CLEAN.replace("Length: " + SDP.length(), "Length: 999")),
                arguments("Content-Length said 12", CLEAN.replace("Length: " + SDP.length(), "Length: 12")),
                arguments("Content-Length said 0", CLEAN.replace("Length: " + SDP.length(), "Length: 0")));
    }

    @ParameterizedTest(name = "{index}: {0}")
    @MethodSource("pastes")
    void givesTheCleanMessageAndSaysWhatItForgave(String note, Object pasted) throws Exception {
        Paste paste = Paste.read(pasted instanceof byte[] bytes ? bytes : ((String) pasted).getBytes(UTF_8));
        assertThat(paste.message().raw()).isEqualTo(CLEAN);
        assertThat(paste.forgiven()).anyMatch(sentence -> sentence.contains(note));
    }

    @Test
    void leavesACleanMessageAloneEvenWithABinaryBody() throws Exception {
        byte[] isup =
                (BARE.replace("Zoë", "Z").replace("Length: 0", "Length: 4") + "\u0001\n\u00ff\r").getBytes(ISO_8859_1);
        assertThat(Paste.read(isup).message().bytes()).isEqualTo(isup);
        assertThat(read(CLEAN).forgiven()).isEmpty();
    }

    @Test
    void keepsATextBodyAsContentLengthDescribesIt() throws Exception {
        for (String body : List.of("hello", "two\nor\nthree\n", "one\r\n\r\nthree", "Voice-Message: 1/0\r\n")) {
            String clean = withBody("text/plain", body);
            assertThat(read(clean.replace("\r\n", "\n") + "\n\nnext entry\n")
                            .message()
                            .raw())
                    .isEqualTo(clean);
        }
    }

    @Test
    void keepsAllOfATextBodyThatOutgrewItsContentLength() throws Exception {
        String edited = withBody("text/plain", "hello") + ", world\r\n";
        assertThat(read(edited).message().bodyText()).isEqualTo("hello, world\r\n");
    }

    @Test
    void endsAMessageWithoutABodyAtTheNextLogEntry() throws Exception {
        for (String below : List.of("", "\r\n[Jan 5] NOTICE chan_sip.c: done", "\r\n\r\nNOTICE: done")) {
            assertThat(read(BARE.strip() + below).message().raw()).isEqualTo(BARE);
        }
    }

    @Test
    void namesTheLineOfThePasteThatCannotBeRead() {
        assertThatThrownBy(() -> read("log\n\n" + LF.replace("Call-ID:", "Call-ID")))
                .hasMessageStartingWith("Line 8 (\"Call-ID one\")");
        assertThatThrownBy(() -> read(LF.replace("CSeq: 1", "CSeq: x"))).hasMessageContainingAll("Line 7", "CSeq");
        assertThatThrownBy(() -> read(LF.replace("Call-ID: one\n", ""))).hasMessageContainingAll("Line 8", "Call-ID");
        assertThatThrownBy(() -> read("log\n" + LF.replace(" SIP/2.0\n", "\n")))
                .hasMessageContainingAll("Line 2", "request line");
        assertThatThrownBy(() -> read(LF.replace("\n", ""))).hasMessageContaining("--data-binary");
        assertThatThrownBy(() -> read(" \n")).hasMessageContaining("empty");
    }

    @Property(seed = "4", tries = 400)
    void readsOrRefusesAnyDamagedPaste(
            @ForAll @Size(max = 6) List<@IntRange(max = 300) Integer> places,
            @ForAll byte value,
            @ForAll @IntRange(max = 400) int length) {
        byte[] bytes = LF.substring(0, Math.min(length, LF.length())).getBytes(UTF_8);
        places.stream().filter(at -> at < bytes.length).forEach(at -> bytes[at] = value);
        try {
            assertThat(Paste.read(bytes).message().kind()).isNotEqualTo(WireMessage.Kind.MALFORMED);
        } catch (UnreadablePasteException refused) {
            assertThat(refused.getMessage()).matches("(?s)Line [0-9]+ .*|The body is empty.*");
        }
    }

    private static String withBody(String type, String body) {
        return HEAD + "Content-Type: " + type + "\r\nContent-Length: " + body.length() + "\r\n\r\n" + body;
    }

    private static Paste read(String text) throws UnreadablePasteException {
        return Paste.read(text.getBytes(UTF_8));
    }
}
