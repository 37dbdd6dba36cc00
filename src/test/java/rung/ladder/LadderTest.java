package rung.ladder;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.util.List;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.w3c.dom.Document;
import rung.diagnosis.Finding;
import rung.diagnosis.Finding.Severity;
import rung.wire.Direction;
import rung.wire.Traced;

class LadderTest {
    private static final String HOSTILE = "486 <script>&\"]]>;%%\u001b[2J\u202e\uffff";

    private final Recorded trace = new Recorded();

    @Test
    void drawsACallThroughAServerWithItsFindings() {
        trace.out("alice", "INVITE", "v=0\r\n").in("bob", "INVITE").out("bob", "486 Busy Here");
        trace.in("alice", "486 Busy Here");
        Finding busy = new Finding("refused", Severity.WARNING, "Bob is busy.", "Try later.", 4L);

        assertThat(TextLadder.render(Ladder.of(trace.messages, List.of(busy), 7), false))
                .isEqualTo("""
                        Call-ID one
                        2023-11-14T22:13:20.010000Z, UDP
                        7 earlier messages are left out.

                               alice                192.0.2.9:5060       bob
                               192.0.2.1:5070                            192.0.2.1:5070
                        0.000  |--- INVITE (SDP) -->|                    |  CSeq 1 INVITE
                        0.010  |                    |--- INVITE -------->|  CSeq 1 INVITE
                        0.020  |                    |<-- 486 Busy Here --|  CSeq 1 INVITE
                        0.030  |<-- 486 Busy Here --|                    |  CSeq 1 INVITE [1]

                        [1] warning: refused
                            Bob is busy.
                            Try later.
                        """);
    }

    @Test
    void drawsAMessageBetweenTwoOfOurPhonesOnce() {
        trace.remote = Recorded.OWN;
        trace.out("alice", "INVITE").in("bob", "INVITE").out("bob", "200 OK").in("alice", "200 OK");
        Ladder ladder = Ladder.of(trace.messages, List.of(new Finding("x", Severity.INFO, "", "", 4L)), 0);

        assertThat(ladder.lanes()).extracting(Ladder.Lane::name).containsExactly("alice", "bob");
        assertThat(ladder.rows())
                .extracting(row -> row.from() + ">" + row.to() + row.findings())
                .containsExactly("0>1[]", "1>0[1]");
    }

    @Test
    void keepsBothCopiesWhenAPeerReflectsAMessage() {
        trace.out("alice", "INVITE").in("bob", "INVITE");
        assertThat(Ladder.of(trace.messages).rows()).hasSize(2);
    }

    @Test
    void drawsAPhoneThatCallsItselfAndAnArrowAcrossALane() {
        trace.out("alice", "OPTIONS").remote = Recorded.OWN;
        trace.out("alice", "INVITE").in("alice", "INVITE").out("bob", "BYE").in("alice", "BYE");
        assertThat(TextLadder.render(Ladder.of(trace.messages), false))
                .contains("|<-' INVITE     |               |  CSeq")
                .contains("|<-- BYE -----------------------|  CSeq");
    }

    @Test
    void aPeersTextStaysText() throws Exception {
        trace.callId = "</text>#;";
        trace.in(null, HOSTILE).add(Direction.IN, null, "\u0000junk\nend");
        Ladder ladder = Ladder.of(trace.messages, List.of(new Finding("x", Severity.ERROR, HOSTILE, HOSTILE, 1L)), 0);

        Document svg = DocumentBuilderFactory.newInstance()
                .newDocumentBuilder()
                .parse(new ByteArrayInputStream(SvgLadder.render(ladder, true).getBytes(UTF_8)));
        assertThat(svg.getElementsByTagName("script").getLength()).isZero();
        assertThat(svg.getDocumentElement().getTextContent()).contains("486 <script>&\"]]>;%%?[2J??", "</text>#;");
        assertThat(TextLadder.render(ladder, true)).doesNotContain("\u001b", "\u202e", "\u0000");
        assertThat(MermaidLadder.render(ladder).replaceAll("#[0-9]+;|<br/>|-?->>", ""))
                .contains("script")
                .doesNotContain("<", ">", ";", "%", "#", "\"");
    }

    @Test
    void masksSecretsWithoutMovingAByte() {
        trace.out(
                "alice",
                "INVITE",
                "Proxy-Authorization: Digest username=\"alice\", nonce=\"n1\",\r\n RESPONSE = \"6629fae4\"",
                "Authorization: Bearer ey.J9",
                "v=0\r\nk=clear:word\r\na=crypto:1 AES_CM_128_HMAC_SHA1_80 inline:PS1u+/Q=|2^20\r\n");
        Traced plain = trace.messages.get(0);

        assertThat(Mask.apply(plain).message().raw())
                .isEqualTo(plain.message()
                        .raw()
                        .replace("6629fae4", "XXXXXXXX")
                        .replace("ey.J9", "XXXXX")
                        .replace(":word", ":XXXX")
                        .replace("PS1u+/Q=", "XXXXXXXX"));
    }
}
