package rung.ladder;

import static org.assertj.core.api.Assertions.assertThat;
import static rung.ladder.Recorded.sdp;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SummaryTest {
    private static final String NEAR = "192.0.2.1:4000";
    private static final String FAR = "192.0.2.9:6000";

    private final Recorded trace = new Recorded();

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            REGISTER  | Contact: <sip:a@h>;expires=60 ~ Expires: 3600            | REGISTER 60 s
            REGISTER  | m: <sip:a@h>;expires=0, <sip:a@i> ~ Expires: 300         | REGISTER 300 s
            REGISTER  | Contact: <sip:a@h> ~ Expires: 0 ~ Authorization: Digest x | REGISTER unregister with credentials
            REGISTER  | Contact: * ~ Expires: 0                                  | REGISTER unregister all
            REGISTER  | Expires: 60                                              | REGISTER query
            REFER     | r: "C" <sip:carol:secret@h>                              | REFER to carol
            REFER     | Refer-To: <sip:%2B49@h?Replaces=x%3Bto-tag%3D1>          | REFER to +49 attended
            NOTIFY    | Event: refer ~ >SIP/2.0 200 OK                           | NOTIFY 200 OK
            NOTIFY    | o: dialog;id=1 ~ Subscription-State: terminated;reason=x | NOTIFY dialog terminated
            SUBSCRIBE | Event: presence ~ Expires: 0                             | SUBSCRIBE presence unsubscribe
            INFO      | Content-Type: application/dtmf-relay ~ >Signal=11        | INFO digit #
            BYE       | Reason: Q.850;cause=16                                   | BYE cause 16 normal clearing
            BYE       | Reason: SIP;cause=604;text="MEDIA_TIMEOUT"               | BYE cause 604 MEDIA_TIMEOUT
            BYE       | X-Asterisk-HangupCauseCode: 17                           | BYE cause 17 user busy
            ACK       | Proxy-Authorization: Digest x                            | ACK
            302 Moved | Contact: <sip:dave@h>                                    | 302 Moved to dave
            423 Brief | Min-Expires: 600                                         | 423 Brief at least 600 s
            INVITE    | Content-Type: application/sdp ~ >m=audio x               | INVITE unreadable SDP
            100 trying -- your call is important to us | Server: kamailio        | 100 trying
            """)
    void saysWhatAMessageDoes(String startLine, String rest, String summary) {
        trace.out("alice", startLine, rest.replace("~ >", "~ \n").split(" ~ "));

        assertThat(labels()).containsExactly(summary);
    }

    @Test
    void namesTheCodecsOfABrowsersOfferAndAFax() {
        trace.in(
                "alice",
                "INVITE",
                sdp(
                                FAR,
                                "111 63 9 0 8 13 110",
                                "a=rtpmap:111 opus/48000/2",
                                "a=rtpmap:63 red/48000/2",
                                "a=rtpmap:110 telephone-event/48000",
                                "m=video 9 UDP/TLS/RTP/SAVPF 96")
                        .replace("RTP/AVP", "UDP/TLS/RTP/SAVPF"));
        trace.farTag("b").next().in("alice", "INVITE", sdp("192.0.2.9:0", "0", "m=image 6002 udptl t38"));

        assertThat(labels()).containsExactly("INVITE opus G722 PCMU +1 SRTP video", "re-INVITE T.38");
    }

    @Test
    void aResumeIsKnownByTheHoldThatWasAcceptedBeforeIt() {
        answered();
        reinvite(sdp(FAR, "0", "a=sendonly"), "488 No");
        reinvite(sdp(FAR, "0 8"), "200 OK");
        reinvite(sdp(FAR, "0", "a=sendonly"), "200 OK");
        reinvite(sdp(FAR, "0", "a=sendonly").replace("o=- 1 1", "o=- 1 7"), "200 OK");
        reinvite(sdp(FAR, "0"), "491 Pending");
        reinvite(sdp(FAR, "0"), "200 OK");
        trace.in("alice", "INVITE", sdp(FAR, "0"));
        reinvite(sdp("192.0.2.30:6000", "0"), "200 OK");

        assertThat(reinvites())
                .containsExactly(
                        "hold", "PCMU PCMA", "hold", "refresh", "resume", "resume", "resume", "PCMU new address");
    }

    @Test
    void holdsComeInManyForms() {
        answered();
        reinvite(sdp("0.0.0.0:6000", "0"), "200 OK");
        reinvite(sdp(FAR, "0"), "200 OK");
        // Firefox keeps sendrecv for the session, and a browser's address may be a placeholder.
        reinvite(sdp(FAR, "0", "a=sendonly").replace("t=0 0", "t=0 0\r\na=sendrecv"), "200 OK");
        reinvite(sdp("0.0.0.0:9", "0", "a=ice-ufrag:x"), "200 OK");

        assertThat(reinvites()).containsExactly("hold", "resume", "hold", "resume");
    }

    @Test
    void freeSwitchResumesInTheAckOfAReinviteWithNoSdp() {
        answered();
        reinvite(sdp(FAR, "0", "a=sendonly"), "200 OK");
        trace.next()
                .in("alice", "INVITE")
                .out("alice", "200 OK", sdp(NEAR, "0 8"))
                .in("alice", "ACK", sdp(FAR, "0"));

        assertThat(labels()).endsWith("re-INVITE no SDP", "200 OK PCMU PCMA", "ACK resume");
    }

    @Test
    void theSideThatWasHeldHasNothingToResume() {
        answered();
        trace.next()
                .out("alice", "INVITE", sdp(NEAR, "0", "a=inactive"))
                .in("alice", "200 OK", sdp(FAR, "0", "a=inactive"));
        reinvite(sdp(FAR, "0", "a=inactive"), "200 OK");
        reinvite(sdp(FAR, "0 8"), "200 OK");

        assertThat(reinvites()).containsExactly("hold", "refresh", "PCMU PCMA");
    }

    private void answered() {
        trace.out("alice", "INVITE", sdp(NEAR, "0")).farTag("b").in("alice", "200 OK", sdp(FAR, "0"));
    }

    private void reinvite(String offer, String response) {
        trace.next()
                .in("alice", "INVITE", offer)
                .out("alice", response, response.startsWith("2") ? sdp(NEAR, "0") : "Server: x");
    }

    private List<String> labels() {
        return trace.ladder().rows().stream().map(Ladder.Row::label).toList();
    }

    private List<String> reinvites() {
        return labels().stream()
                .filter(label -> label.startsWith("re-INVITE "))
                .map(label -> label.substring(10))
                .toList();
    }
}
