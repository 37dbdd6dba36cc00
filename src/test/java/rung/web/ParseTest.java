package rung.web;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rung.testing.Reply;
import rung.testing.TestRung;
import tools.jackson.databind.node.ObjectNode;

class ParseTest {
    private static final String INVITE = """
            INVITE sips:%2B1555;npdi@[2001:db8::9]:5061;Transport=TCP;lr?Subject=a%20b SIP/2.0
            v: SIP/2.0/TLS [2001:db8::1];branch=z9hG4bK2;rport, SIP/2.0/UDP pbx.example:5060;branch=z9hG4bK1
            Record-Route: <sip:edge.example;lr>, <sip:core.example:5080;lr>
            f: "Smith, Zoë" <sip:zoe:secret@example.com>;tag=1
            t: <tel:+1555;ext=7>
            i: one
            CSeq: 7 INVITE
            c: application/sdp
            l: 92

            v=0
            o=- 1 1 IN IP4 192.0.2.1
            s=-
            c=IN IP4 192.0.2.1
            t=0 0
            m=audio 4000 RTP/AVP 8 0 18
            """.replace("\n", "\r\n");

    private final TestRung rung = TestRung.shared();

    @Test
    void takesUrisViasAndSdpApart() {
        Reply parsed = rung.post("/api/parse", INVITE).ok();

        assertThat(parsed.at("forgiven")).isEmpty();
        assertThat(parsed.text("raw")).isEqualTo(INVITE);
        assertThat(parsed.text("cseq")).isEqualTo("7");
        assertThat(parsed.at("uris.requestUri").toString())
                .contains("\"scheme\":\"sips\",\"user\":\"+1555;npdi\",\"host\":\"2001:db8::9\",\"port\":5061")
                .contains("\"parameters\":{\"transport\":\"TCP\",\"lr\":\"\"},\"headers\":{\"subject\":\"a b\"}");
        assertThat(parsed.text("uris.from.display")).isEqualTo("Smith, Zoë");
        assertThat(parsed.text("uris.from.user")).isEqualTo("zoe");
        assertThat(parsed.text("uris.to.user")).isEqualTo("+1555");
        assertThat(parsed.text("uris.to.parameters.ext")).isEqualTo("7");
        assertThat(parsed.text("uris.recordRoute.1.port")).isEqualTo("5080");
        assertThat(parsed.text("vias.0.host")).isEqualTo("2001:db8::1");
        assertThat(parsed.text("vias.1.parameters.branch")).isEqualTo("z9hG4bK1");
        assertThat(parsed.at("sdp.streams.0.formats").findValuesAsString("encoding"))
                .startsWith("PCMA", "PCMU");
    }

    @Test
    void aRoughPasteGivesTheSameFieldsAndNotes() {
        String rough = "Received from the trunk:\n\n"
                + INVITE.replace("l: 92", "l: 400").replace("\r\n", "\n").indent(2);
        ObjectNode parsed = (ObjectNode)
                rung.post("/api/parse", rough.getBytes(UTF_16)).ok().json();

        assertThat(parsed.remove("forgiven").toString())
                .contains("byte-order mark", "UTF-16", "CRLF", "above", "Indentation", "Content-Length said 400");
        assertThat(parsed)
                .isEqualTo(((ObjectNode) rung.post("/api/parse", INVITE).json()).without("forgiven"));
    }

    @Test
    void brokenSdpStillGivesTheHeaders() {
        Reply parsed = rung.post("/api/parse", INVITE.replace("4000", "port")).ok();
        assertThat(parsed.text("callId")).isEqualTo("one");
        assertThat(parsed.text("sdpProblem")).contains("port");
    }

    @Test
    void whatCannotBeReadIsA400ThatNamesTheLine() {
        assertThat(rung.post("/api/parse", "\n" + INVITE.replace("i: one", "i one"))
                        .expect(400)
                        .detail())
                .startsWith("Line 7 (\"i one\")");
        assertThat(rung.post("/api/parse").expect(400).detail()).contains("empty");
    }

    @Test
    void theAnswerStaysInProportionToThePaste() {
        for (String crowded : List.of(
                INVITE.replace("i: one", "i: one\r\nm: " + "a,".repeat(40_000)),
                INVITE.replace("t=0 0", "a=x\r\n".repeat(20_000)))) {
            assertThat(rung.post("/api/parse", crowded).expect(413).detail()).contains("rung.limits.sip-message");
        }
        assertThat(rung.post("/api/parse", INVITE.replace("8 0 18", "8 8 0 8"))
                        .ok()
                        .at("sdp.streams.0.formats"))
                .hasSize(2);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "CSeq: 7 INVITE | CSeq: 7 INVITE\\nExpires: soon | Expires | Expires: soon",
                "CSeq: 7 INVITE | CSeq: 7 INVITE\\nm: <sip:a b@c | Contact | the Contact header",
                "CSeq: 7 INVITE | CSeq: 7 INVITE\\nAuthorization: Digest response s3cret | Authorization | the Authorization header.",
                "Max-Forwards: 70 | Subject: none | Max-Forwards | no Max-Forwards header",
                "sip:bob@example.com SIP | sip:bob@ SIP | | the first line"
            })
    void saysWhatAStrictParserRefuses(String right, String wrong, String header, String detail) {
        String sound = INVITE.replaceFirst("sips:\\S+", "sip:bob@example.com")
                .replace("i: one", "i: one\r\nMax-Forwards: 70\r\nm: <sip:zoe@192.0.2.1>");
        assertThat(rung.post("/api/parse", sound).ok().text("strictRefusal.detail"))
                .isNull();

        Reply parsed = rung.post("/api/parse", sound.replace(right, wrong.replace("\\n", "\r\n")))
                .ok();

        assertThat(parsed.text("strictRefusal.header")).isEqualTo(header);
        assertThat(parsed.text("strictRefusal.detail")).contains(detail);
    }
}
