package rung.call;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rung.testing.Draft;
import rung.testing.PeerMessage;
import rung.testing.Reply;
import rung.testing.ScriptedPeer;

class IncomingCallTest extends CallFixture {
    @Test
    void ringsUntilAnsweredAndPeerHangsUp() {
        PeerMessage invite = offer().send();
        Leg call = answer(ringing());
        assertThat(call.origin().uri("Contact")).isEqualTo(uri());
        assertThat(call.origin().sdpLine("m=")).endsWith("RTP/AVP 0 101");
        assertThat(peer.received())
                .extracting(PeerMessage::toTag)
                .containsOnly(call.origin().toTag());
        Reply up = call(call.id());
        assertThat(List.of(up.text("state"), up.text("direction"), up.text("from"), up.text("remoteTag")))
                .containsExactly("established", "incoming", invite.uri("From"), invite.fromTag());
        exchange(request(call, "BYE"), 200);
        assertEnded(call.id(), "remote", "bye");
    }

    @Test
    void autoAnswerRingsThenAnswers() {
        phone(Map.of("answer", "auto"));
        exchange(offer(), 200);
        assertThat(peer.received()).extracting(PeerMessage::status).startsWith(180, 200);
        await(newest(name), "established");
    }

    @Test
    void statusAnswerRefusesAtOnce() {
        phone(Map.of("answer", 486));
        exchange(offer(), 486);
        assertThat(assertEnded(newest(name), "local", "refused").text("sipStatus"))
                .isEqualTo("486");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"reject|486|", "reject|302|\"status\": 302,", "bye|603|"})
    void refusedByCommandWithTheUsersHeaders(String verb, int status, String field) {
        PeerMessage invite = offer().send();
        String id = ringing();
        command(id, verb, "{" + (field == null ? "" : field) + "\"headers\": {\"X-Why\": \"lunch\"}}")
                .join()
                .ok();
        assertThat(concluded(invite, status).header("X-Why")).isEqualTo("lunch");
        assertEnded(id, "local", "refused");
    }

    @Test
    void callerCancels() {
        PeerMessage invite = offer().send();
        String id = ringing();
        PeerMessage ok = exchange(peer.cancel(invite), 200);
        assertThat(concluded(invite, 487).toTag()).isEqualTo(ok.toTag());
        assertEnded(id, "remote", "cancelled");
        command(id, "answer").join().expect(409);
    }

    @Test
    void callerSendsByeWhileItRings() {
        PeerMessage invite = offer().send();
        exchange(peer.dialog(peer.awaitResponse(180, "INVITE")).request("BYE"), 200);
        concluded(invite, 487);
        assertEnded(newest(name), "remote", "cancelled");
    }

    @Test
    void cancelAfterTheAnswerChangesNothing() {
        PeerMessage invite = offer().send();
        Leg call = answer(ringing());
        exchange(peer.cancel(invite), 200);
        assertState(call.id(), "established");
    }

    @Test
    void twoRecordRoutingProxiesKeepTheirOrderAsCallee() {
        try (ScriptedPeer near = ScriptedPeer.udp()) {
            String first = "<sip:" + near.hostPort() + ";lr;x=1>";
            String far = "<sip:" + peer.hostPort() + ";lr>";
            Leg call = incoming(offer().header("Record-Route", first, far));
            assertThat(call.origin().values("Record-Route")).containsExactly(first, far);
            var hangUp = command(call.id(), "bye");
            PeerMessage bye = near.awaitRequest("BYE");
            assertThat(bye.values("Route")).containsExactly(first, far);
            assertThat(bye.fromTag()).isEqualTo(call.origin().toTag());
            near.respond(bye, 200);
            hangUp.join().ok();
        }
    }

    @Test
    void inviteWithNoSdpGetsTheOfferInTheOkAndAnswersInTheAck() {
        phone(Map.of("answer", "auto"));
        PeerMessage ok = peer.awaitFinal(peer.request("INVITE", uri()).send());
        assertThat(ok.sdpLine("m=")).endsWith("RTP/AVP 0 8 101");
        peer.ack(ok).sdp(peer.sdp("sendonly")).send();
        settle();
        assertThat(call(newest(name)).text("remoteHold")).isEqualTo("true");
    }

    @Test
    void unusableAnswerInTheAckEndsTheCall() {
        peer.request("INVITE", uri()).send();
        String id = ringing();
        var answer = command(id, "answer");
        peer.ack(peer.awaitResponse(200, "INVITE")).sdp(g729()).send();
        respond("BYE", 200);
        assertThat(answer.join().expect(502).detail()).contains("ACK", "G729");
        assertEnded(id, "local", "media-failed");
    }

    @Test
    void offerWithNoCommonCodecNeverRings() {
        assertThat(exchange(offer().sdp(g729()), 488).header("Warning")).contains("G729", "PCMU");
        assertThat(peer.received()).extracting(PeerMessage::status).doesNotContain(180);
    }

    @Test
    void ourByeWaitsForTheAck() {
        phone(Map.of("answer", "auto"));
        PeerMessage ok = peer.awaitFinal(offer().send());
        command(newest(name), "bye?async=true").join().expect(202);
        peer.expectNo("BYE", A_MOMENT);
        peer.ack(ok).send();
        respond("BYE", 200);
    }

    @Test
    void byeOvertakesTheAck() {
        phone(Map.of("answer", "auto"));
        PeerMessage ok = peer.awaitFinal(offer().send());
        exchange(peer.dialog(ok).request("BYE"), 200);
        peer.ack(ok).send();
        assertEnded(newest(name), "remote", "bye");
    }

    @Test
    void callThatEndsBeforeItsAckStopsWaitingForIt() {
        offer().send();
        String id = ringing();
        var answer = command(id, "answer");
        peer.awaitResponse(200, "INVITE");
        command(id, "dtmf", Map.of("digits", "1"));
        respond("INFO", 481);
        assertThat(answer.join().ok().text("endReason")).isEqualTo("dialog-lost");
    }

    @Test
    void repeatedAndLateInvitesMakeOneCall() {
        PeerMessage invite = offer().send();
        PeerMessage ringing = peer.awaitResponse(180, "INVITE");
        peer.resend(invite);
        peer.awaitRetransmission(ringing);
        Leg call = answer(newest(name));
        peer.resend(invite);
        exchange(request(call, "BYE"), 200);
        peer.resend(invite);
        settle();
        assertThat(rung.get("/api/calls?phone=" + name).items()).hasSize(1);
    }

    @Test
    void inviteThatAlsoArrivesByAnotherPathIsMerged() {
        Draft invite = offer();
        invite.send();
        String id = ringing();
        exchange(invite.edit(text -> text.replace("z9hG4bK", "z9hG4bKsecond")), 482);
        answer(id);
        exchange(invite.edit(text -> text.replace("z9hG4bK", "z9hG4bKthird")), 482);
        assertState(id, "established");
    }

    @Test
    void inviteExpiresWhileItRings() {
        exchange(offer().header("Expires", 1), 487);
        assertEnded(newest(name), "timeout", "no-answer");
    }

    @Test
    void deletingThePhoneHangsUp() {
        Leg call = incoming();
        PeerMessage unanswered = offer().send();
        ringing();
        var deleted = rung.send("DELETE", "/api/phones/" + name, null);
        respond("BYE", 200);
        concluded(unanswered, 480);
        deleted.join().ok();
        assertEnded(call.id(), "local", "bye");
        createPhone();
    }
}
