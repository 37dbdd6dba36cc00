package rung.call;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import rung.testing.Draft;
import rung.testing.PeerMessage;
import rung.testing.Reply;

/** Blind and attended transfer, with Rung as transferor, transferee and target. */
class TransferTest extends CallFixture {
    private static final String ACTIVE = "active;expires=60";
    private static final String OVER = "terminated;reason=noresource";

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void blindTransferEndsWithTheFinalNotifyAndABye(boolean outgoing) {
        Leg call = leg(outgoing);
        var transfer = transfer(call);
        PeerMessage refer = respond("REFER", 202);
        assertThat(refer.header("Refer-To")).isEqualTo("<sip:carol@calls.test>");
        assertThat(refer.uri("Referred-By")).isEqualTo("sip:" + name + "@calls.test");
        report(call, refer, "100 Trying", ACTIVE);
        assertThat(command(call.id(), "transfer", Map.of("to", "dave"))
                        .join()
                        .expect(409)
                        .detail())
                .contains("already");
        assertThat(transfer).isNotDone();
        report(call, refer, "200 OK", OVER);
        respond("BYE", 200);
        transfer.join().ok();
        assertEnded(call.id(), "local", "transferred");
    }

    @Test
    void referAcceptedWith202ThenFails() {
        Leg call = outgoing();
        var transfer = transfer(call);
        report(call, respond("REFER", 202), "486 Busy Here", OVER);
        assertThat(transfer.join().expect(502).text("sipStatus")).isEqualTo("486");
        assertState(call.id(), "established");
    }

    @Test
    void referRefused() {
        Leg call = outgoing();
        var transfer = transfer(call);
        respond("REFER", 603);
        assertThat(transfer.join().expect(502).text("sipStatus")).isEqualTo("603");
        assertState(call.id(), "established");
    }

    @Test
    void notifyOvertakesThe202() {
        Leg call = outgoing();
        var transfer = transfer(call);
        PeerMessage refer = peer.awaitRequest("REFER");
        report(call, refer, "200 OK", OVER);
        peer.respond(refer, 202);
        respond("BYE", 200);
        transfer.join().ok();
    }

    @Test
    void finalNotifyComesAfterThePeersBye() {
        Leg call = outgoing();
        var transfer = transfer(call);
        PeerMessage refer = respond("REFER", 202);
        exchange(request(call, "BYE"), 200);
        report(call, refer, "200 OK", OVER);
        transfer.join().ok();
        assertEnded(call.id(), "remote", "transferred");
    }

    @Test
    void peerHangsUpInPlaceOfAccepting() {
        Leg call = outgoing();
        var transfer = transfer(call);
        PeerMessage refer = peer.awaitRequest("REFER");
        exchange(request(call, "BYE"), 200);
        peer.respond(refer, 481);
        transfer.join().expect(502);
        assertEnded(call.id(), "remote", "bye");
    }

    @Test
    void lateNotifyOfAnEarlierReferIsNotTakenForTheNext() {
        Leg call = outgoing();
        peer.onRequest(request -> {
            if (request.method().equals("REFER")) {
                peer.respond(request, 202);
            }
        });
        Reply first = command(call.id(), "transfer", Map.of("to", "carol", "timeout", "400ms"))
                .join();
        assertThat(first.expect(504).detail()).contains("NOTIFY");
        PeerMessage earlier = peer.awaitRequest("REFER");
        var second = transfer(call);
        PeerMessage refer = peer.awaitRequest("REFER");
        report(call, earlier, "408 Request Timeout", OVER);
        report(call, refer, "404 Not Found", OVER);
        assertThat(second.join().expect(502).text("sipStatus")).isEqualTo("404");
    }

    @Test
    void attendedTransferNamesTheOtherDialogAsItsFarEndSeesIt() {
        Leg call = incoming();
        Leg other = outgoing();
        var transfer = command(call.id(), "transfer", Map.of("call", other.id()));
        PeerMessage refer = respond("REFER", 202);
        String[] referTo = refer.uri("Refer-To").split("\\?Replaces=");
        assertThat(referTo[0]).isEqualTo(peer.uri("peer"));
        assertThat(referTo[1]).doesNotContain(";", "=");
        assertThat(URLDecoder.decode(referTo[1], StandardCharsets.UTF_8))
                .isEqualTo(
                        other.origin().callId() + ";to-tag=" + call(other.id()).text("remoteTag") + ";from-tag="
                                + other.origin().fromTag());
        report(call, refer, "200 OK", OVER);
        assertThat(respond("BYE", 200).callId()).isEqualTo(call.origin().callId());
        transfer.join().ok();
    }

    @Test
    void peersReferIsDeclinedUnlessThePhoneFollowsTransfers() {
        assertThat(exchange(refer(outgoing(), ""), 603).header("Warning")).contains("followTransfers");
        settle();
        assertThat(received("INVITE")).hasSize(1);
    }

    @ParameterizedTest
    @CsvSource({"200, 200 OK", "486, 486 Busy Here"})
    void transfereeDialsAndReports(int status, String line) {
        phone(Map.of("followTransfers", true));
        Leg call = incoming();
        PeerMessage accepted = exchange(refer(call, "").header("Referred-By", "<sip:boss@calls.test>"), 202);
        PeerMessage trying = respond("NOTIFY", 200);
        assertThat(trying.body()).isEqualTo("SIP/2.0 100 Trying\r\n");
        assertThat(trying.header("Event")).isEqualTo("refer;id=" + accepted.cseq());
        exchange(refer(call, ""), 491);
        PeerMessage invite = respond("INVITE", status);
        assertThat(invite.requestUri()).isEqualTo(peer.uri("carol"));
        assertThat(invite.header("Referred-By")).isEqualTo("<sip:boss@calls.test>");
        PeerMessage last = respond("NOTIFY", 200);
        assertThat(last.body()).isEqualTo("SIP/2.0 " + line + "\r\n");
        assertThat(last.header("Subscription-State")).startsWith("terminated");
        assertState(call.id(), "established");
    }

    @Test
    void transfereeTakesOnlyReplacesFromTheUriAndReportsEvenAfterTheBye() {
        phone(Map.of("followTransfers", true));
        Leg call = outgoing();
        exchange(refer(call, "?X-Forged=1&Replaces=x%40y%3Bto-tag%3Da%3Bfrom-tag%3Db%0D%0AX-Forged:%202"), 202);
        respond("NOTIFY", 200);
        exchange(request(call, "BYE"), 200);
        PeerMessage invite = respond("INVITE", 200);
        assertThat(invite.requestUri()).isEqualTo(peer.uri("carol"));
        assertThat(invite.header("Replaces")).startsWith("x@y;to-tag=a;from-tag=b");
        assertThat(invite.header("X-Forged")).isNull();
        assertThat(respond("NOTIFY", 200).body()).startsWith("SIP/2.0 200");
    }

    @Test
    void referThatCannotBeFollowed() {
        phone(Map.of("followTransfers", true));
        Leg call = outgoing();
        exchange(request(call, "REFER"), 400);
        exchange(refer(call, ";method=BYE"), 400);
        exchange(request(call, "REFER").header("Refer-To", "<http://calls.test/>"), 400);
        exchange(peer.request("REFER", uri()).header("Refer-To", "<" + peer.uri("carol") + ">"), 603);
        assertThat(received("INVITE")).hasSize(1);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void targetAnswersTheReplacementAndHangsUpTheOldCall(boolean outgoing) {
        Leg old = leg(outgoing);
        exchange(offer().header("Replaces", replaces(old.id())).header("Require", "replaces"), 200);
        assertThat(respond("BYE", 200).callId()).isEqualTo(old.origin().callId());
        assertEnded(old.id(), "local", "replaced");
        await(newest(name), "established");
    }

    @Test
    void callPickupReplacesOurRingingCall() {
        Dialled old = dial();
        peer.respond(old.invite(), 180);
        await(old.id(), "ringing");
        exchange(offer().header("Replaces", replaces(old.id()) + ";early-only"), 200);
        respond("CANCEL", 200);
        peer.respond(old.invite(), 487);
        assertEnded(old.id(), "local", "replaced");
    }

    @Test
    void replacementThatDoesNotFitLeavesTheOldCallUp() {
        Leg old = incoming();
        String replaces = replaces(old.id());
        exchange(offer().header("Replaces", replaces + "x"), 481);
        exchange(offer().header("Replaces", "x" + replaces), 481);
        exchange(offer().header("Replaces", replaces + ";early-only"), 486);
        exchange(offer().header("Replaces", replaces, replaces), 400);
        exchange(offer().header("Replaces", replaces).sdp(g729()), 488);
        exchange(
                peer.request("INVITE", uri(phone(newName(), Map.of())))
                        .header("Replaces", replaces)
                        .sdp(),
                481);
        assertState(old.id(), "established");
    }

    private CompletableFuture<Reply> transfer(Leg call) {
        return command(call.id(), "transfer", Map.of("to", "carol"));
    }

    private void report(Leg call, PeerMessage refer, String status, String state) {
        exchange(
                request(call, "NOTIFY")
                        .header("Event", "refer;id=" + refer.cseq())
                        .header("Subscription-State", state)
                        .body("message/sipfrag", "SIP/2.0 " + status + "\r\n"),
                200);
    }

    private Draft refer(Leg call, String suffix) {
        return request(call, "REFER").header("r", "<" + peer.uri("carol") + suffix + ">");
    }

    private String replaces(String id) {
        Reply call = call(id);
        return call.text("callId") + ";to-tag=" + call.text("localTag") + ";from-tag=" + call.text("remoteTag");
    }
}
