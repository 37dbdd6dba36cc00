package rung.call;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rung.testing.PeerMessage;

/** What happens when a timer runs out. */
class TimeoutTest extends CallFixture {
    TimeoutTest() {
        super(Hasty.RUNG);
    }

    @Test
    void silentPeerGetsRetransmissionsUntilTheTransactionGivesUp() {
        Dialled call = dial();
        peer.awaitRetransmission(call.invite());
        assertThat(call.reply().expect(504).detail()).contains("no response", peer.hostPort());
        assertEnded(call.id(), "timeout", "no-response");
    }

    @Test
    void hangUpWithNoResponseEndsAtOnceAndALateAnswerIsHungUp() {
        Dialled call = dial();
        command(call.id(), "bye").join().ok();
        assertEnded(call.id(), "local", "cancelled");
        peer.respond(call.invite(), 200);
        peer.awaitRequest("ACK");
        respond("BYE", 200);
    }

    @Test
    void cancelledInviteThatNeverGetsIts487() {
        Dialled call = dial();
        peer.respond(call.invite(), 180);
        var cancel = command(call.id(), "cancel");
        respond("CANCEL", 200);
        cancel.join().expect(504);
        assertEnded(call.id(), "local", "cancelled");
    }

    @Test
    void callThatRingsForEverOrIsNeverPrackedIsRefused() {
        PeerMessage plain = offer().send();
        String id = ringing();
        PeerMessage reliable = offer().header("Require", "100rel").send();
        peer.awaitRetransmission(peer.awaitResponse(180, "INVITE"));
        concluded(reliable, 504);
        assertEnded(newest(name), "timeout", "ack-missing");
        concluded(plain, 480);
        assertEnded(id, "timeout", "no-answer");
    }

    @Test
    void okThatIsNeverAcknowledgedIsRepeatedThenHungUp() {
        offer().send();
        String id = ringing();
        var answer = command(id, "answer");
        peer.awaitRetransmission(peer.awaitResponse(200, "INVITE"));
        assertThat(respond("BYE", 200).header("Reason")).contains("never acknowledged");
        answer.join().expect(504);
        assertEnded(id, "timeout", "ack-missing");
    }

    @Test
    void unansweredReinviteEndsTheCall() {
        Leg call = outgoing();
        var hold = command(call.id(), "hold");
        respond("BYE", 200);
        hold.join().expect(504);
        assertEnded(call.id(), "timeout", "dialog-lost");
    }

    /** With a T1 of 25 ms, the owner of the Call-ID waits 105 to 200 ms and the other side up to 100. */
    @ParameterizedTest
    @CsvSource({"true, 100", "false, 0"})
    void bothSidesHoldAtOnce(boolean outgoing, long leastWaitMs) {
        Leg call = leg(outgoing);
        var hold = command(call.id(), "hold");
        PeerMessage ours = peer.awaitRequest("INVITE");
        exchange(request(call, "INVITE").sdp(peer.sdp("sendonly")), 491);
        PeerMessage pending = peer.respond(ours, 491);
        PeerMessage again = peer.awaitRequest("INVITE");
        assertThat(again.since(pending).toMillis()).isGreaterThanOrEqualTo(leastWaitMs);
        assertThat(again.cseq()).isEqualTo(ours.cseq() + 1);
        peer.response(again, 200).sdp(peer.sdp("recvonly")).send();
        assertThat(hold.join().ok().text("localHold")).isEqualTo("true");
    }

    @Test
    void weRefreshByUpdateAndFallBackToInviteWhenThatIsRefused() {
        Dialled dialled = dial();
        Leg call = established(
                dialled,
                peer.response(dialled.invite(), 200)
                        .header("Allow", "INVITE, ACK, BYE, UPDATE")
                        .header("Session-Expires", "2;refresher=uac")
                        .sdp());
        PeerMessage update = respond("UPDATE", 501);
        assertThat(update.header("Session-Expires")).isEqualTo("2;refresher=uac");
        assertThat(update.body()).isEmpty();
        assertThat(update.since(call.origin()).toMillis()).isGreaterThan(950);
        PeerMessage refresh = respond("INVITE", 200);
        assertThat(version(refresh)).isEqualTo(version(call.origin()));
        respond("UPDATE", 408);
        respond("BYE", 200);
        assertEnded(call.id(), "timeout", "session-expired");
    }

    @Test
    void peerRefreshesOnceThenStops() {
        Leg call = incoming(offer().header("Supported", "timer").header("Session-Expires", 2));
        PeerMessage refreshed = exchange(
                request(call, "UPDATE").header("Supported", "timer").header("Session-Expires", "3;refresher=uac"), 200);
        assertThat(respond("BYE", 200).since(refreshed).toMillis()).isGreaterThan(1600);
        assertEnded(call.id(), "timeout", "session-expired");
    }
}
