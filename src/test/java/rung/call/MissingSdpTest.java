package rung.call;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rung.testing.Draft;
import rung.testing.PeerMessage;

/** SDP that is owed and does not come, or comes in an unusual shape. */
class MissingSdpTest extends CallFixture {
    @ParameterizedTest
    @CsvSource({
        "none, true, no SDP answer",
        "none, false, no SDP offer",
        "g729, true, No codec in common",
        "g729, false, No codec in common",
        "otherFork, true, no SDP answer",
        "unreliable, false, no SDP offer"
    })
    void bareOkWithNothingUsableBeforeItFails(String before, boolean offers, String detail) {
        Dialled call = dial(offers ? Map.of() : Map.of("sdp", ""));
        if (before.equals("g729")) {
            reliable(peer.response(call.invite(), 183).sdp(g729()), 1).send();
            assertThat(respond("PRACK", 200).body().contains("m=audio 0 ")).isEqualTo(!offers);
        } else if (!before.equals("none")) {
            Draft early = peer.response(call.invite(), 183).sdp();
            (offers ? early.toTag("other") : early).send();
        }
        peer.response(call.invite(), 200).send();

        assertThat(call.reply().expect(502).detail()).contains(detail);
        assertEnded(call.id(), "local", "media-failed");
        respond("BYE", 200);
    }

    @Test
    void unusableSdpIsReportedWithoutWaitingForTheByesAnswer() {
        Dialled call = dial(Map.of("timeout", "2s"));
        peer.response(call.invite(), 200).sdp(g729()).send();
        assertThat(call.reply().expect(502).detail()).contains("G729");
        respond("BYE", 200);
    }

    @Test
    void ackThatOwesTheAnswerFailsTheCall() {
        peer.request("INVITE", uri()).send();
        String id = ringing();
        var answer = command(id, "answer");
        peer.ack(peer.awaitResponse(200, "INVITE")).send();

        assertThat(answer.join().expect(502).detail()).contains("ACK has no SDP");
        assertEnded(id, "local", "media-failed");
        respond("BYE", 200);
    }

    @Test
    void prackThatOwesTheAnswerFailsTheCall() {
        PeerMessage invite =
                peer.request("INVITE", uri()).header("Require", "100rel").send();
        exchange(prack(peer.awaitResponse(180, "INVITE")), 200);
        assertThat(concluded(invite, 488).header("Warning")).contains("PRACK has no SDP");
        assertEnded(newest(name), "local", "media-failed");
    }

    @Test
    void bareOkToAReinviteKeepsTheCallAndIsNoHold() {
        Leg call = outgoing();
        var refresh = command(call.id(), "reinvite");
        peer.response(peer.awaitRequest("INVITE"), 200).send();
        refresh.join().ok();

        var hold = command(call.id(), "hold");
        peer.response(peer.awaitRequest("INVITE"), 200).send();
        assertThat(hold.join().expect(502).detail()).contains("not on hold");
        assertState(call.id(), "established");
        assertThat(call(call.id()).text("localHold")).isEqualTo("false");
    }

    @Test
    void sdpWithNoContentTypeIsUsed() {
        Dialled call = dial(Map.of("audio", "silence"));
        established(call, peer.response(call.invite(), 200).sdp().without("Content-Type"));
        assertThat(call.reply().text("audio.remote"))
                .endsWith(":" + peer.media().getLocalPort());
    }

    @Test
    void offerWhoseStreamHasPortZeroIsCalledDisabled() {
        PeerMessage refusal = exchange(offer().sdp(peer.sdp().replaceFirst("audio \\d+", "audio 0")), 488);
        assertThat(refusal.header("Warning")).contains("disabled").doesNotContain("no audio stream");
    }

    @Test
    void offerWithNoStreamsIsAnsweredAndAudioFollows() {
        phone(Map.of("audio", "silence"));
        Leg call = incoming(offer().sdp(peer.sdp().replaceFirst("(?s)m=.*", "")));
        assertThat(call.origin().body()).startsWith("v=0").doesNotContain("m=");

        PeerMessage ok = exchange(request(call, "INVITE").sdp(), 200);
        assertThat(ok.sdpLine("m=")).startsWith("audio");
        assertThat(version(ok)).isEqualTo(version(call.origin()) + 1);
    }

    @Test
    void reinviteWithNoSdpIsOfferedEveryCodec() {
        Leg call = incoming();
        PeerMessage ok = peer.awaitFinal(request(call, "INVITE").send());
        assertThat(ok.sdpLine("m=")).endsWith("RTP/AVP 0 8 101");
        peer.ack(ok)
                .sdp(peer.sdp().replace("AVP 0 ", "AVP 8 ").replace("0 PCMU", "8 PCMA"))
                .send();
        assertState(call.id(), "established");
    }
}
