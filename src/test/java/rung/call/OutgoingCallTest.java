package rung.call;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import rung.testing.PeerDigest;
import rung.testing.PeerMessage;
import rung.testing.Reply;
import rung.testing.ScriptedPeer;

class OutgoingCallTest extends CallFixture {
    @Test
    void offersRingsAnswersAndHangsUp() {
        Dialled call = dial(Map.of("headers", Map.of("X-Ticket", List.of("1", "2"))));
        PeerMessage invite = call.invite();
        assertThat(invite.requestUri()).isEqualTo(peer.uri("bob"));
        assertThat(invite.uri("Contact")).isEqualTo(uri());
        assertThat(invite.headers("X-Ticket")).containsExactly("1", "2");
        assertThat(invite.sdpLine("c=")).isEqualTo("IN IP4 127.0.0.1");
        assertThat(invite.sdpLine("m=")).matches("audio [1-9][0-9]* RTP/AVP 0 8 101");
        peer.respond(invite, 100);
        assertState(call.id(), "calling");
        peer.respond(invite, 180);
        assertThat(await(call.id(), "ringing").text("sipStatus")).isEqualTo("180");

        PeerMessage ok = peer.respond(invite, 200);
        PeerMessage ack = peer.awaitRequest("ACK");
        assertThat(ack.requestUri()).isEqualTo(ok.uri("Contact"));
        assertThat(ack.cseq()).isEqualTo(invite.cseq());
        assertThat(ack.branch()).isNotEqualTo(invite.branch());
        Reply up = call.reply().expect(200);
        assertThat(List.of(up.text("state"), up.text("callId"), up.text("localTag"), up.text("remoteTag")))
                .containsExactly("established", invite.callId(), invite.fromTag(), ok.toTag());

        var hangUp = command(call.id(), "bye", Map.of("headers", Map.of("Reason", "Q.850;cause=16")));
        PeerMessage bye = respond("BYE", 200);
        assertThat(bye.cseq()).isEqualTo(invite.cseq() + 1);
        assertThat(bye.toTag()).isEqualTo(ok.toTag());
        assertThat(bye.header("Reason")).isEqualTo("Q.850;cause=16");
        assertThat(hangUp.join().ok().text("state")).isEqualTo("ended");
        assertEnded(call.id(), "local", "bye");
    }

    @Test
    void peerHangsUp() {
        Leg call = outgoing();
        exchange(request(call, "BYE"), 200);
        assertEnded(call.id(), "remote", "bye");
        exchange(request(call, "BYE"), 481);
    }

    @Test
    void byesCross() {
        Leg call = outgoing();
        var hangUp = command(call.id(), "bye");
        PeerMessage bye = peer.awaitRequest("BYE");
        exchange(request(call, "INVITE").sdp(), 481);
        exchange(request(call, "BYE"), 200);
        peer.respond(bye, 200);
        hangUp.join().ok();
        assertEnded(call.id(), "local", "bye");
    }

    @Test
    void refusedByeStillEndsTheCall() {
        Leg call = outgoing();
        var hangUp = command(call.id(), "bye");
        respond("BYE", 481);
        assertThat(hangUp.join().expect(502).text("sipStatus")).isEqualTo("481");
        assertEnded(call.id(), "local", "bye");
    }

    @Test
    void tryingOvertakenByRingingChangesNothing() {
        Dialled call = dial();
        peer.respond(call.invite(), 180);
        peer.respond(call.invite(), 100);
        settle();
        assertThat(call(call.id()).text("sipStatus")).isEqualTo("180");
        peer.respond(call.invite(), 486);
    }

    @Test
    void twoRecordRoutingProxiesAreReversedAsCaller() {
        try (ScriptedPeer near = ScriptedPeer.udp()) {
            String far = "<sip:" + peer.hostPort() + ";lr;far>";
            String first = "<sip:" + near.hostPort() + ";lr>";
            Dialled call = dial();
            peer.response(call.invite(), 200)
                    .header("Record-Route", far + ", " + first)
                    .sdp()
                    .send();
            assertThat(near.awaitRequest("ACK").values("Route")).containsExactly(first, far);
            var hangUp = command(call.id(), "bye");
            PeerMessage bye = near.awaitRequest("BYE");
            assertThat(bye.values("Route")).containsExactly(first, far);
            assertThat(bye.requestUri()).isEqualTo(peer.uri("peer"));
            near.respond(bye, 200);
            hangUp.join().ok();
        }
    }

    @Test
    void strictRouterGetsItsOwnUriAndTheTargetLast() {
        String strict = "sip:strict@" + peer.hostPort();
        String loose = "<sip:loose@" + peer.hostPort() + ";lr>";
        Dialled call = dial();
        peer.response(call.invite(), 200)
                .header("Record-Route", loose, "<" + strict + ">")
                .sdp()
                .send();
        PeerMessage ack = peer.awaitRequest("ACK");
        assertThat(ack.requestUri()).isEqualTo(strict);
        assertThat(ack.values("Route")).containsExactly(loose, "<" + peer.uri("peer") + ">");
    }

    @Test
    void refusalIsAcknowledgedEachTimeAndReported() {
        Dialled call = dial();
        PeerMessage busy = peer.respond(call.invite(), 486);
        PeerMessage ack = peer.awaitRequest("ACK");
        assertThat(ack.branch()).isEqualTo(call.invite().branch());
        assertThat(ack.toTag()).isEqualTo(busy.toTag());
        peer.resend(busy);
        peer.awaitRetransmission(ack);
        Reply problem = call.reply().expect(502);
        assertThat(problem.detail()).contains("486 Busy Here");
        Reply ended = assertEnded(call.id(), "remote", "refused");
        assertThat(ended.text("sipStatus")).isEqualTo("486");
        assertThat(problem.text("flow")).isEqualTo(ended.text("flow"));
    }

    @ParameterizedTest
    @CsvSource({"486, 200", "404, 502"})
    void expectMakesOneStatusTheSuccess(int answer, int http) {
        Dialled call = dial(Map.of("expect", 486));
        peer.respond(call.invite(), answer);
        assertThat(call.reply().expect(http).at("sipStatus").asInt()).isEqualTo(answer);
    }

    @Test
    void answerInPlaceOfTheExpectedRefusalIsHungUp() {
        Dialled call = dial(Map.of("expect", 486));
        peer.respond(call.invite(), 200);
        peer.awaitRequest("ACK");
        respond("BYE", 200);
        assertThat(call.reply().expect(502).detail()).contains("not the expected 486", "hung up");
        assertEnded(call.id(), "local", "bye");
    }

    @ParameterizedTest
    @ValueSource(strings = {"cancel", "bye"})
    void cancelWhileRinging(String verb) {
        Dialled call = dial();
        peer.respond(call.invite(), 180);
        var hangUp = command(call.id(), verb, Map.of("expect", 487, "headers", Map.of("Reason", "SIP;cause=200")));
        PeerMessage cancel = respond("CANCEL", 200);
        assertThat(cancel.header("Reason")).isEqualTo("SIP;cause=200");
        assertThat(cancel.branch()).isEqualTo(call.invite().branch());
        assertThat(cancel.header("To")).isEqualTo(call.invite().header("To"));
        peer.respond(call.invite(), 487);
        peer.awaitRequest("ACK");
        assertThat(hangUp.join().ok().text("sipStatus")).isEqualTo("487");
        call.reply().expect(502);
        assertEnded(call.id(), "local", "cancelled");
    }

    @Test
    void cancelWaitsForAProvisionalResponse() {
        Dialled call = dial();
        command(call.id(), "cancel?async=true").join().expect(202);
        peer.expectNo("CANCEL", A_MOMENT);
        peer.respond(call.invite(), 100);
        respond("CANCEL", 200);
        peer.respond(call.invite(), 487);
        assertEnded(call.id(), "local", "cancelled");
    }

    @Test
    void okCrossingOurCancelGetsAckThenBye() {
        Dialled call = dial();
        peer.respond(call.invite(), 180);
        var hangUp = command(call.id(), "cancel");
        PeerMessage cancel = peer.awaitRequest("CANCEL");
        peer.respond(call.invite(), 200);
        peer.respond(cancel, 200);
        PeerMessage ack = peer.awaitRequest("ACK");
        assertThat(respond("BYE", 200).since(ack)).isPositive();
        hangUp.join().ok();
        assertThat(call.reply().expect(502).detail()).contains("hung up");
        assertEnded(call.id(), "local", "cancelled");
    }

    @Test
    void unansweredInviteIsCancelledAtItsTimeout() {
        peer.onRequest(request -> peer.respond(request, request.method().equals("INVITE") ? 180 : 200));
        Dialled call = dial(Map.of("timeout", "400ms"));
        peer.awaitRequest("CANCEL");
        peer.respond(call.invite(), 487);
        peer.onRequest(request -> {});
        assertThat(call.reply().expect(504).detail()).contains("Nobody answered within 400 ms");
        assertEnded(call.id(), "timeout", "no-answer");
    }

    @Test
    void answerAfterTheTimeoutIsHungUp() {
        Dialled call = dial(Map.of("timeout", "100ms"));
        call.reply().expect(504);
        assertEnded(call.id(), "timeout", "no-response");
        peer.respond(call.invite(), 200);
        peer.awaitRequest("ACK");
        assertThat(respond("BYE", 200).callId()).isEqualTo(call.invite().callId());
    }

    @Test
    void repeatedOkIsAcknowledgedAgainAlsoAfterTheCall() {
        Dialled call = dial();
        PeerMessage ok = peer.respond(call.invite(), 200);
        PeerMessage ack = peer.awaitRequest("ACK");
        peer.resend(ok);
        peer.awaitRetransmission(ack);
        exchange(peer.dialog(call.invite()).request("BYE"), 200);
        peer.resend(ok);
        assertThat(peer.awaitRequest("ACK").cseq()).isEqualTo(ack.cseq());
        peer.expectNo("BYE", A_MOMENT);
    }

    @Test
    void challengedInviteAndItsAckCarryCredentials() {
        phone(Map.of("password", "secret"));
        Dialled call = dial();
        peer.respond(call.invite(), 180);
        peer.response(call.invite(), 407)
                .header("Proxy-Authenticate", PeerDigest.challenge("pbx", "n1", "MD5", "auth"))
                .send();
        peer.awaitRequest("ACK");
        PeerMessage again = respond("INVITE", 200);
        assertThat(PeerDigest.verify(again, "secret")).isTrue();
        assertThat(peer.awaitRequest("ACK").header("Proxy-Authorization"))
                .isEqualTo(again.header("Proxy-Authorization"));
        var hangUp = command(call.id(), "bye");
        assertThat(respond("BYE", 200).cseq()).isEqualTo(again.cseq() + 1);
        hangUp.join().ok();
    }

    @ParameterizedTest
    @CsvSource({"bye, BYE", "hold, INVITE"})
    void challengedByeOrReinviteGoesAgainWithCredentials(String verb, String method) {
        phone(Map.of("password", "secret"));
        var command = command(outgoing().id(), verb);
        PeerMessage first = peer.awaitRequest(method);
        peer.response(first, 401)
                .header("WWW-Authenticate", PeerDigest.challenge("pbx", "n1", "SHA-256", "auth-int"))
                .send();
        PeerMessage second = respond(method, 200);
        assertThat(second.cseq()).isEqualTo(first.cseq() + 1);
        assertThat(second.body()).isEqualTo(first.body());
        assertThat(PeerDigest.verify(second, "secret")).isTrue();
        command.join().ok();
    }

    @Test
    void answerWithNoCommonCodecIsHungUp() {
        Dialled call = dial();
        peer.response(call.invite(), 200).sdp(g729()).send();
        peer.awaitRequest("ACK");
        assertThat(respond("BYE", 200).header("Reason")).contains("cause=488");
        assertThat(call.reply().expect(502).detail()).contains("G729");
        assertEnded(call.id(), "local", "media-failed");
    }

    @Test
    void inviteWithNoOfferAnswersInTheAck() {
        Dialled call = dial(Map.of("sdp", ""));
        assertThat(call.invite().body()).isEmpty();
        peer.respond(call.invite(), 200);
        assertThat(peer.awaitRequest("ACK").sdpLine("m=")).endsWith("RTP/AVP 0 101");
        call.reply().ok();
    }

    @Test
    void unusableOfferInTheOkIsDeclinedInTheAck() {
        Dialled call = dial(Map.of("sdp", ""));
        peer.response(call.invite(), 200).sdp(g729()).send();
        assertThat(peer.awaitRequest("ACK").sdpLine("m=")).isEqualTo("audio 0 RTP/AVP 18 101");
        respond("BYE", 200);
        call.reply().expect(502);
    }

    @Test
    void usersOwnOfferGoesOutWithItsLineEndsMended() {
        String sdp = peer.sdp();
        Dialled call = dial(Map.of("sdp", sdp.replace("\r\n", "\n")));
        assertThat(call.invite().body()).isEqualTo(sdp);
        established(call, peer.response(call.invite(), 200).sdp());
    }

    @Test
    void hostThatDnsDoesNotKnowEndsTheCallWithNoFlow() {
        invite(name, Map.of("to", "bob@nowhere.test")).join().expect(502);
        Reply call = assertEnded(newest(name), "local", "unreachable");
        assertThat(call.text("fault.kind")).isEqualTo("dns-failed");
        assertThat(call.text("flow")).isNull();
    }
}
