package rung.ladder;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.util.Map;
import java.util.function.Function;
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
        trace.out("alice", "INVITE", Recorded.sdp("192.0.2.1:4000", "0"))
                .in("bob", "INVITE")
                .out("bob", "486 Busy Here");
        trace.in("alice", "486 Busy Here");
        Finding busy = new Finding("refused", Severity.WARNING, "Bob is busy.", "Try later.", 4L);

        assertThat(TextLadder.render(trace.outcome("refused", "486 Busy Here").ladder(7, busy), false))
                .isEqualTo("""
                        Call-ID one
                        Call from alice (sip:alice@example.com) to bob (sip:bob@example.com)
                        Outcome: refused (486 Busy Here)
                        2023-11-14T22:13:20.010000Z, UDP
                        7 earlier messages are left out.

                               alice                192.0.2.9:5060       bob
                               192.0.2.1:5070                            192.0.2.1:5070
                        0.000  |--- INVITE PCMU --->|                    |  CSeq 1 INVITE
                        0.010  |                    |--- INVITE no SDP ->|  CSeq 1 INVITE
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
        Ladder ladder = trace.ladder(0, new Finding("x", Severity.INFO, "", "", 4L));

        assertThat(ladder.columns()).extracting(Ladder.Column::name).containsExactly("alice", "bob");
        assertThat(ladder.rows())
                .extracting(row -> row.from() + ">" + row.to() + row.findings())
                .containsExactly("0>1[]", "1>0[1]");
    }

    @Test
    void keepsBothCopiesWhenAPeerReflectsAMessage() {
        trace.out("alice", "INVITE").in("bob", "INVITE");
        assertThat(trace.ladder().rows()).hasSize(2);
    }

    @Test
    void drawsAPhoneThatCallsItselfAndAnArrowAcrossALane() {
        trace.out("alice", "OPTIONS").remote = Recorded.OWN;
        trace.out("alice", "INVITE").in("alice", "INVITE").out("bob", "BYE").in("alice", "BYE");
        assertThat(TextLadder.render(trace.ladder(), false))
                .contains("|<-' INVITE no SDP   |               |  CSeq")
                .contains("|<-- BYE ----------------------------|  CSeq");
    }

    @Test
    void aPeersTextStaysText() throws Exception {
        trace.callId = "</text>#;";
        trace.in(null, HOSTILE).add(Direction.IN, null, "\u0000junk\nend");
        Ladder ladder = trace.ladder(0, new Finding("x", Severity.ERROR, HOSTILE, HOSTILE, 1L));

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

    @Test
    void showsNamesSdpAddressesAndEachKindOfTime() {
        trace.out("alice", "INVITE", Recorded.sdp("2001:db8::1:4000", "8"))
                .in("alice", "180 Ringing")
                .in("alice", "486 Busy Here");
        Function<Ladder.Time, Ladder> named =
                time -> trace.ladder(new Ladder.Style(time, true, Map.of("192.0.2.9:5060", "pbx <1>")::get), 0);

        assertThat(named.apply(Ladder.Time.CLOCK).rows())
                .extracting(Ladder.Row::time)
                .containsExactly("22:13:20.010", "22:13:20.020", "22:13:20.030");
        assertThat(named.apply(Ladder.Time.DELTA).rows())
                .extracting(Ladder.Row::time)
                .containsExactly("+0.000", "+0.010", "+0.010");
        Ladder ladder = named.apply(Ladder.Time.START);
        assertThat(TextLadder.render(ladder, false))
                .containsSubsequence("pbx <1>", "192.0.2.9:5060", "INVITE PCMA ([2001:db8::1]:4000)", "0.020");
        assertThat(SvgLadder.render(ladder, false)).contains("pbx &lt;1&gt;");
        assertThat(MermaidLadder.render(ladder)).contains("as pbx #60;1#62;<br/>192.0.2.9:5060");
    }

    @Test
    void theLengthOfACallIsNotThatOfAForkThatWasHungUpAtOnce() {
        trace.out("alice", "INVITE")
                .farTag("b")
                .in("alice", "200 OK")
                .farTag("c")
                .in("alice", "200 OK")
                .out("alice", "BYE");
        trace.pause(3000).farTag("b").out("alice", "BYE").outcome("ok", "200 OK");

        assertThat(trace.ladder().heading()).contains("Outcome: answered (200 OK), set-up 0.010 s, length 3.0 s");
    }
}
