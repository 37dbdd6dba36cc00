package rung.call;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import rung.testing.PeerMessage;

/** Re-INVITE, UPDATE and hold in an established call. */
class ChangeTest extends CallFixture {
    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void holdAndResumeRaiseTheVersionExactlyWhenTheSdpChanges(boolean outgoing) {
        Leg call = leg(outgoing);
        PeerMessage hold = change(call, "hold", "recvonly");
        assertThat(hold.body()).contains("a=sendonly", "c=IN IP4 127.0.0.1");
        assertThat(version(hold)).isEqualTo(version(call.origin()) + 1);
        assertThat(call(call.id()).text("localHold")).isEqualTo("true");
        assertThat(change(call, "reinvite", "recvonly").body()).isEqualTo(hold.body());

        PeerMessage resume = change(call, "resume", "sendrecv");
        assertThat(resume.body()).contains("a=sendrecv");
        assertThat(version(resume)).isEqualTo(version(hold) + 1);
        assertThat(call(call.id()).text("localHold")).isEqualTo("false");
    }

    @ParameterizedTest
    @CsvSource({"true, INVITE", "false, INVITE", "true, UPDATE", "false, UPDATE"})
    void peerHoldsAndResumes(boolean outgoing, String method) {
        Leg call = leg(outgoing);
        PeerMessage held = exchange(request(call, method).sdp(peer.sdp("sendonly")), 200);
        assertThat(held.body()).contains("a=recvonly");
        assertThat(exchange(request(call, method).sdp(peer.sdp("sendonly")), 200)
                        .body())
                .isEqualTo(held.body());
        assertThat(call(call.id()).text("remoteHold")).isEqualTo("true");
        assertThat(version(exchange(request(call, method).sdp(), 200))).isEqualTo(version(held) + 1);
        settle();
        assertThat(call(call.id()).text("remoteHold")).isEqualTo("false");
    }

    @Test
    void ourHoldOutlastsThePeersReinvite() {
        Leg call = outgoing();
        change(call, "hold", "recvonly");
        assertThat(exchange(request(call, "INVITE").sdp(), 200).body()).contains("a=sendonly");
        assertThat(exchange(request(call, "INVITE").sdp(peer.sdp("sendonly")), 200)
                        .body())
                .contains("a=inactive");
    }

    @Test
    void updateHoldsWithNoAck() {
        Leg call = outgoing();
        var command = command(call.id(), "update", Map.of("hold", true));
        PeerMessage update = peer.awaitRequest("UPDATE");
        assertThat(update.body()).contains("a=sendonly");
        peer.response(update, 200).sdp(peer.sdp("recvonly")).send();
        assertThat(command.join().ok().text("localHold")).isEqualTo("true");
        assertThat(received("ACK")).hasSize(1);
    }

    @Test
    void reinviteWithNoSdpGetsTheOfferInTheOk() {
        Leg call = outgoing();
        PeerMessage ok = peer.awaitFinal(request(call, "INVITE").send());
        assertThat(ok.sdpLine("m=")).startsWith("audio");
        exchange(request(call, "UPDATE").sdp(), 491);
        peer.ack(ok).sdp(peer.sdp("sendonly")).send();
        settle();
        assertThat(call(call.id()).text("remoteHold")).isEqualTo("true");
    }

    @Test
    void refusedChangesLeaveTheCallAsItWas() {
        Leg call = outgoing();
        var hold = command(call.id(), "hold");
        respond("INVITE", 488);
        assertThat(hold.join().expect(502).text("sipStatus")).isEqualTo("488");
        exchange(request(call, "INVITE").sdp(g729()), 488);
        assertThat(exchange(request(call, "INVITE").sdp(), 200).body()).contains("a=sendrecv");
        assertThat(call(call.id()).text("localHold")).isEqualTo("false");
    }

    @Test
    void peerHasForgottenTheDialog() {
        Leg call = outgoing();
        var hold = command(call.id(), "hold");
        respond("INVITE", 481);
        hold.join().expect(502);
        assertEnded(call.id(), "remote", "dialog-lost");
    }

    @Test
    void secondChangeWaitsForTheFirst() {
        Leg call = outgoing();
        command(call.id(), "hold");
        PeerMessage hold = peer.awaitRequest("INVITE");
        reliable(peer.response(hold, 183), 4).send();
        assertThat(respond("PRACK", 200).header("RAck")).isEqualTo("4 2 INVITE");
        command(call.id(), "resume?async=true").join().expect(202);
        settle();
        assertThat(received("INVITE")).hasSize(2);
        peer.response(hold, 200).sdp(peer.sdp("recvonly")).send();
        assertThat(respond("INVITE", 200).body()).contains("a=sendrecv");
    }

    @Test
    void peerHangsUpDuringOurReinvite() {
        Leg call = outgoing();
        var hold = command(call.id(), "hold");
        PeerMessage reinvite = peer.awaitRequest("INVITE");
        exchange(request(call, "BYE"), 200);
        assertThat(hold.join().expect(502).detail()).contains("ended before");
        peer.respond(reinvite, 200);
        assertThat(peer.awaitRequest("ACK").cseq()).isEqualTo(reinvite.cseq());
    }

    @Test
    void reinviteOvertakesTheAck() {
        phone(Map.of("answer", "auto"));
        PeerMessage ok = peer.awaitFinal(offer().send());
        exchange(peer.dialog(ok).request("INVITE").sdp(peer.sdp("sendonly")), 200);
        assertState(newest(name), "established");
    }

    @Test
    void reinviteMovesThePeer() {
        Leg call = incoming();
        exchange(
                request(call, "INVITE")
                        .set("Contact", "<" + peer.uri("moved") + ">")
                        .sdp(),
                200);
        command(call.id(), "bye");
        assertThat(respond("BYE", 200).requestUri()).isEqualTo(peer.uri("moved"));
    }

    @Test
    void switchToFaxIsRefusedAndTheCallGoesOn() {
        Leg call = incoming();
        exchange(request(call, "INVITE").sdp(peer.sdp().replaceAll("(?s)m=audio.*", "m=image 9 udptl t38\r\n")), 488);
        assertState(call.id(), "established");
    }

    private PeerMessage change(Leg call, String verb, String answer) {
        var command = command(call.id(), verb);
        PeerMessage invite = peer.awaitRequest("INVITE");
        peer.response(invite, 200).sdp(peer.sdp(answer)).send();
        assertThat(peer.awaitRequest("ACK").cseq()).isEqualTo(invite.cseq());
        command.join().ok();
        return invite;
    }
}
