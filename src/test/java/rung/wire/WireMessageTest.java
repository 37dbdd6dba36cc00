package rung.wire;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rung.wire.WireMessage.Kind;

class WireMessageTest {
    static final String INVITE = """
            INVITE sip:bob@rung.test SIP/2.0
            Via: SIP/2.0/UDP 127.0.0.1:5070;rport;branch=z9hG4bK1
            From: "Alice" <sip:alice@rung.test>;tag=a1
            To: <sip:bob@rung.test>
            Call-ID: abc@host
            CSeq: 7 INVITE
            Content-Type: application/sdp
            Content-Length: 5

            v=0
            """.replace("\n", "\r\n");

    static final String ODD = """

            SIP/2.0 183
            v: SIP / 2.0 / TCP [::1]:5060 ; BRANCH = z9hG4bK1 , SIP/2.0/UDP b;branch=z9hG4bK2
            VIA  : SIP/2.0/UDP c;branch=z9hG4bK3
            f: "Zoë \\"Z, <x>;tag=no\\"" <sip:zoe@a;tag=uri>
            \t;tag=yes
            t:
             sip:bob@b ; tag=2
            i:id
            cseq: 0009
              INVITE
            Subject:
            m: "a, b" <sip:a@h?x=1,2>, <sip:c@h>
            c: multipart/mixed; boundary="b 1"

            preamble
            --b 1
            Content-Type: application/isup

            --b 1 is not the boundary
            --b 1
            content-type: Application/SDP

            v=0
            s=-

            --b 1--
            """;

    private static WireMessage read(String text) {
        return WireMessage.read(text.getBytes(UTF_8));
    }

    @Test
    void readsARequest() {
        WireMessage message = read(INVITE);
        assertThat(message.kind()).isEqualTo(Kind.REQUEST);
        assertThat(message.problem()).isNull();
        assertThat(message.method()).isEqualTo("INVITE");
        assertThat(message.requestUri()).isEqualTo("sip:bob@rung.test");
        assertThat(message.status()).isNull();
        assertThat(message.callId()).isEqualTo("abc@host");
        assertThat(message.cseq()).isEqualTo(7);
        assertThat(message.branch()).isEqualTo("z9hG4bK1");
        assertThat(message.from()).isEqualTo(new Party("Alice", "sip:alice@rung.test", "a1"));
        assertThat(message.to()).isEqualTo(new Party(null, "sip:bob@rung.test", null));
        assertThat(message.headers()).hasSize(7).endsWith(new Header("Content-Length", "5"));
        assertThat(message.sdp()).isEqualTo("v=0\r\n");
        assertThat(message.raw()).isEqualTo(INVITE);
    }

    @ParameterizedTest
    @CsvSource({"true", "false"})
    void readsCompactFoldedAndMultipartMessagesWithEitherLineEnd(boolean crlf) {
        WireMessage message = read(crlf ? ODD.replace("\n", "\r\n") : ODD);
        assertThat(message.kind()).isEqualTo(Kind.RESPONSE);
        assertThat(message.status()).isEqualTo(183);
        assertThat(message.reason()).isEmpty();
        assertThat(message.method()).isEqualTo("INVITE");
        assertThat(message.cseq()).isEqualTo(9);
        assertThat(message.branch()).isEqualTo("z9hG4bK1");
        assertThat(message.from()).isEqualTo(new Party("Zoë \"Z, <x>;tag=no\"", "sip:zoe@a;tag=uri", "yes"));
        assertThat(message.to()).isEqualTo(new Party(null, "sip:bob@b", "2"));
        assertThat(message.headers("Via")).hasSize(2);
        assertThat(message.values("v")).hasSize(3);
        assertThat(message.values("contact")).containsExactly("\"a, b\" <sip:a@h?x=1,2>", "<sip:c@h>");
        assertThat(message.header("s")).isEmpty();
        assertThat(message.header("Route")).isNull();
        assertThat(message.headers()).contains(new Header("cseq", "0009 INVITE"));
        assertThat(message.sdp()).isEqualToNormalizingNewlines("v=0\ns=-\n");
    }

    @Test
    void bytesBeyondContentLengthAreNoPartOfTheBody() {
        WireMessage message = read(INVITE + "more");
        assertThat(message.kind()).isEqualTo(Kind.REQUEST);
        assertThat(message.bodyText()).isEqualTo("v=0\r\n");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            test SIP/2.0      | test HTTP/1.1       | first line           | 1
            INVITE sip:bob@   | INVITE bob@         | first line           | 1
            INVITE sip:bob@rung.test SIP/2.0 | SIP/2.0 99 Low | first line | 1
            Content-Type:     | Content-Type        | name and a colon     | 7
            Via:              | X:                  | Via header is miss   |
            From:             | X:                  | From header is miss  |
            To:               | X:                  | To header is miss    |
            CSeq:             | X:                  | CSeq header is miss  |
            SIP/2.0/UDP       | UDP                 | Via header cannot    | 2
            127.0.0.1:5070    | ''                  | Via header cannot    | 2
            "Alice"           | "Alice              | From header cannot   | 3
            <sip:bob@rung.test> | <sip:bob@rung.test | To header cannot    | 4
            <sip:bob@rung.test> | bob               | To header cannot     | 4
            7 INVITE          | seven INVITE        | CSeq header cannot   | 6
            7 INVITE          | 99999999999 INVITE  | CSeq header cannot   | 6
            7 INVITE          | 7                   | CSeq header cannot   | 6
            7 INVITE          | 7 BYE               | differs              | 6
            Length: 5         | Length: 6           | has only 5 bytes     | 8
            Length: 5         | Length: -5          | Length header cannot | 8
            """)
    void saysWhyAMessageIsMalformedAndStillReadsTheRest(String good, String bad, String problem, Integer line) {
        WireMessage message = read(INVITE.replace(good, bad));
        assertThat(message.kind()).isEqualTo(Kind.MALFORMED);
        assertThat(message.problem()).contains(problem);
        assertThat(message.problemLine()).isEqualTo(line);
        assertThat(message.callId()).isEqualTo("abc@host");
        assertThat(message.method()).isEqualTo("INVITE");
    }

    @Test
    void anEmptyCallIdIsNone() {
        WireMessage message = read(INVITE.replace("abc@host", ""));
        assertThat(message.callId()).isNull();
        assertThat(message.problem()).contains("Call-ID");
    }
}
