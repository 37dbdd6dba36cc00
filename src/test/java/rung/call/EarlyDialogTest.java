package rung.call;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import java.util.List;
import java.util.Map;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import rung.testing.Loopback;
import rung.testing.PeerDialog;
import rung.testing.PeerMessage;
import rung.testing.Reply;

/** Early media, PRACK, early UPDATE and forks. */
class EarlyDialogTest extends CallFixture {
    @Test
    void earlyMediaAnswerStandsWhenTheOkHasNoSdp() {
        Dialled call = dial(Map.of("audio", "silence"));
        peer.response(call.invite(), 183).sdp().send();
        assertThat(await(call.id(), "ringing").text("earlyMedia")).isEqualTo("true");
        established(call, peer.response(call.invite(), 200));
        assertThat(call.reply().text("earlyMedia")).isEqualTo("false");
        assertThat(call.reply().text("audio.remote"))
                .isEqualTo("127.0.0.1:" + peer.media().getLocalPort());
    }

    @Test
    void ringsWithOneTagAndAnswersWithAnother() {
        Dialled call = dial();
        peer.response(call.invite(), 180).toTag("desk").send();
        peer.response(call.invite(), 200).toTag("mobile").sdp().send();
        assertThat(peer.awaitRequest("ACK").toTag()).isEqualTo("mobile");
        assertThat(call.reply().ok().text("remoteTag")).isEqualTo("mobile");

        PeerMessage further =
                peer.response(call.invite(), 200).toTag("desk").sdp().send();
        assertThat(peer.awaitRequest("ACK").toTag()).isEqualTo("desk");
        assertThat(respond("BYE", 200).toTag()).isEqualTo("desk");
        peer.resend(further);
        assertThat(peer.awaitRequest("ACK").toTag()).isEqualTo("desk");
        assertState(call.id(), "established");
        assertThat(received("BYE")).hasSize(1);
    }

    @Test
    void forkThatAnswersAfterARefusalIsHungUp() {
        Dialled call = dial();
        peer.respond(call.invite(), 486);
        call.reply().expect(502);
        peer.response(call.invite(), 200).toTag("late").sdp().send();
        assertThat(respond("BYE", 200).toTag()).isEqualTo("late");
    }

    @Test
    void forkedReliable183sAreEachPrackedByTheirOwnTagAndRseq() {
        Dialled call = dial();
        PeerMessage first =
                reliable(peer.response(call.invite(), 183).toTag("a").sdp(), 7).send();
        reliable(peer.response(call.invite(), 183).toTag("b").sdp(), 900).send();
        peer.resend(first);
        reliable(peer.response(call.invite(), 180).toTag("a"), 9).send();
        reliable(peer.response(call.invite(), 180).toTag("a"), 8).send();
        assertThat(List.of(respond("PRACK", 200), respond("PRACK", 200), respond("PRACK", 200)))
                .extracting(PeerMessage::toTag, prack -> prack.header("RAck"), PeerMessage::cseq)
                .containsExactly(
                        tuple("a", "7 1 INVITE", 2L), tuple("b", "900 1 INVITE", 2L), tuple("a", "8 1 INVITE", 3L));

        established(call, peer.response(call.invite(), 200).toTag("a"));
        command(call.id(), "bye");
        assertThat(respond("BYE", 200).cseq()).isEqualTo(4);
        assertThat(received("PRACK")).hasSize(3);
    }

    @Test
    void offerInAReliable183IsAnsweredInThePrack() {
        Dialled call = dial(Map.of("sdp", ""));
        reliable(peer.response(call.invite(), 183).sdp(), 1).send();
        assertThat(respond("PRACK", 200).sdpLine("m=")).endsWith("RTP/AVP 0 101");
        peer.respond(call.invite(), 200);
        assertThat(peer.awaitRequest("ACK").body()).isEmpty();
    }

    @Test
    void callerThatRequiresPrackGetsNoOkBeforeIt() {
        phone(Map.of("answer", "auto"));
        PeerMessage invite = offer().header("Require", "100rel").send();
        PeerMessage ringing = peer.awaitResponse(180, "INVITE");
        assertThat(ringing.header("Require")).isEqualTo("100rel");
        exchange(prack(ringing).set("RAck", "0 1 INVITE"), 481);
        assertState(newest(name), "ringing");
        exchange(prack(ringing), 200);
        concluded(invite, 200);
    }

    @Test
    void reliable180MakesTheOfferThatTheInviteLacked() {
        peer.request("INVITE", uri()).header("Require", "100rel").send();
        PeerMessage ringing = peer.awaitResponse(180, "INVITE");
        assertThat(ringing.sdpLine("m=")).startsWith("audio");
        exchange(prack(ringing).sdp(), 200);
        assertThat(answer(newest(name)).origin().body()).isEmpty();
    }

    @Test
    void progressSendsThe183WhoseSdpTheOkRepeats() {
        offer().send();
        String id = ringing();
        Reply reply = command(id, "progress", Map.of("headers", Map.of("P-Early-Media", "sendrecv")))
                .join()
                .ok();
        assertThat(reply.text("earlyMedia")).isEqualTo("true");
        PeerMessage progress = peer.awaitResponse(183, "INVITE");
        assertThat(progress.header("P-Early-Media")).isEqualTo("sendrecv");
        assertThat(progress.header("RSeq")).isNull();
        assertThat(answer(id).origin().body()).isNotEmpty().isEqualTo(progress.body());
    }

    @Test
    void progressNeedsAnOfferOrPrack() {
        PeerMessage invite = peer.request("INVITE", uri()).send();
        assertThat(command(ringing(), "progress").join().expect(409).detail()).contains("no offer");
        exchange(peer.cancel(invite), 200);
        concluded(invite, 487);
    }

    @Test
    void calleeSendsAndTakesEarlyUpdates() {
        offer().header("Supported", "100rel").send();
        String id = ringing();
        var progress = command(id, "progress");
        PeerMessage early = peer.awaitResponse(183, "INVITE");
        exchange(prack(early), 200);
        progress.join().ok();

        assertThat(exchange(peer.dialog(early).request("UPDATE").sdp(peer.sdp("sendonly")), 200)
                        .body())
                .contains("a=recvonly");
        var update = command(id, "update");
        PeerMessage ours = peer.awaitRequest("UPDATE");
        assertThat(ours.fromTag()).isEqualTo(early.toTag());
        peer.response(ours, 200).sdp().send();
        assertThat(update.join().ok().text("state")).isEqualTo("ringing");
        assertThat(answer(id).origin().body())
                .as("the first answer, which is stale")
                .isEmpty();
    }

    @Test
    void callerSendsAndTakesEarlyUpdates() {
        Dialled call = dial();
        String first = peer.sdp();
        PeerMessage early =
                reliable(peer.response(call.invite(), 183).sdp(first), 1).send();
        respond("PRACK", 200);
        var update = command(call.id(), "update", Map.of("hold", true));
        PeerMessage ours = peer.awaitRequest("UPDATE");
        assertThat(ours.toTag()).isEqualTo(early.toTag());
        assertThat(ours.body()).contains("a=sendonly");
        peer.response(ours, 200).sdp(peer.sdp("recvonly")).send();
        assertThat(update.join().ok().text("localHold")).isEqualTo("true");

        exchange(peer.dialog(call.invite()).request("UPDATE").sdp(peer.sdp("inactive")), 200);
        established(call, peer.response(call.invite(), 200).sdp(first));
        assertThat(call.reply().text("remoteHold")).as("the 200's SDP is stale").isEqualTo("true");
    }

    @Test
    void refusedEarlyUpdateLeavesTheInviteAlone() {
        Dialled call = dial();
        peer.response(call.invite(), 183).sdp().send();
        await(call.id(), "ringing");
        var update = command(call.id(), "update");
        respond("UPDATE", 481);
        update.join().expect(502);
        established(call, peer.response(call.invite(), 200));
    }

    @Test
    void offersBeforeTheFirstAnswerMustWait() {
        offer().send();
        PeerDialog early = peer.dialog(peer.awaitResponse(180, "INVITE"));
        assertThat(exchange(early.request("UPDATE").sdp(), 500).header("Retry-After"))
                .matches("[0-9]|10");
        exchange(early.request("INVITE").sdp(), 500);
        exchange(early.request("UPDATE"), 200);
        String id = newest(name);
        assertThat(command(id, "update").join().expect(409).detail()).contains("early media");
        answer(id);
    }

    @ParameterizedTest
    @ValueSource(strings = {"a", "b"})
    void audioGoesToTheForkThatAnswersWithItsOwnLatestSession(String winner) {
        int port = peer.media().getLocalPort();
        Map<String, Integer> ports = Map.of("a", Loopback.freePort(), "b", port);
        Dialled call = dial(Map.of("audio", "silence"));
        reliable(peer.response(call.invite(), 183).toTag("a").sdp(), 1).send();
        PeerMessage prack = respond("PRACK", 200);
        exchange(
                peer.dialog(prack)
                        .request("UPDATE")
                        .sdp(peer.sdp("sendonly").replace("audio " + port, "audio " + ports.get("a"))),
                200);
        reliable(peer.response(call.invite(), 183).toTag("b").sdp(), 1).send();
        respond("PRACK", 200);

        established(call, peer.response(call.invite(), 200).toTag(winner));

        assertThat(call.reply().text("remoteHold")).isEqualTo(Boolean.toString(winner.equals("a")));
        Awaitility.await()
                .untilAsserted(() ->
                        assertThat(call(call.id()).text("audio.remote")).isEqualTo("127.0.0.1:" + ports.get(winner)));
    }

    @Test
    void prackFollowsTheReliable183AndNotTheBare180BeforeIt() {
        Dialled call = dial();
        String route = "<sip:" + peer.hostPort() + ";lr>";
        peer.response(call.invite(), 180).without("Contact").send();
        reliable(peer.response(call.invite(), 183).header("Record-Route", route).sdp(), 1)
                .send();

        PeerMessage prack = respond("PRACK", 200);
        assertThat(prack.requestUri()).isEqualTo(peer.uri("peer"));
        assertThat(prack.header("Route")).isEqualTo(route);
        established(call, peer.response(call.invite(), 200));
    }

    @ParameterizedTest
    @CsvSource({"200, true", "488, false"})
    void reinviteIsAnsweredInAReliable183(int status, String held) {
        Leg call = outgoing();
        var hold = command(call.id(), "hold");
        PeerMessage reinvite = peer.awaitRequest("INVITE");
        reliable(peer.response(reinvite, 183).sdp(peer.sdp("recvonly")), 1).send();
        respond("PRACK", 200);
        assertThat(call(call.id()).text("localHold")).isEqualTo("true");

        peer.response(reinvite, status).send();

        hold.join().expect(status == 200 ? 200 : 502);
        assertThat(call(call.id()).text("localHold")).isEqualTo(held);
    }

    @Test
    void callerWithout100relGetsNoEarlyUpdateAndTheAnswerInTheOk() {
        offer().send();
        String id = ringing();
        command(id, "progress").join().ok();
        assertThat(command(id, "update").join().expect(409).detail()).contains("100rel");
        assertThat(answer(id).origin().sdpLine("m=")).startsWith("audio");
    }
}
