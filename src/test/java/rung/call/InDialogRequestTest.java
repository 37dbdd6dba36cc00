package rung.call;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import rung.testing.Draft;
import rung.testing.PeerMessage;

class InDialogRequestTest extends CallFixture {
    @Test
    void digitsGoByInfoOneAtATime() {
        Leg call = outgoing();
        var dtmf = command(call.id(), "dtmf", Map.of("digits", "1 #", "mode", "info"));
        PeerMessage first = peer.awaitRequest("INFO");
        assertThat(first.header("Content-Type")).isEqualTo("application/dtmf-relay");
        assertThat(first.body()).contains("Signal=1");
        peer.expectNo("INFO", A_MOMENT);
        peer.respond(first, 200);
        assertThat(respond("INFO", 200).body()).contains("Signal=#");
        dtmf.join().ok();
    }

    @Test
    void infoForAForgottenDialogEndsTheCall() {
        Leg call = outgoing();
        var dtmf = command(call.id(), "dtmf", Map.of("digits", "12"));
        respond("INFO", 481);
        dtmf.join().expect(502);
        assertEnded(call.id(), "remote", "dialog-lost");
    }

    @Test
    void repeatedInfoCountsOnce() {
        Leg call = incoming();
        var waiting = rung.getAsync("/api/calls/" + call.id() + "?wait=10s&dtmf=5*");
        PeerMessage five = request(call, "INFO")
                .body("application/dtmf-relay", "Signal=5\r\nDuration=160\r\n")
                .send();
        peer.resend(five);
        exchange(request(call, "INFO").body("application/media_control+xml", "<media_control/>"), 200);
        exchange(request(call, "INFO").body("application/dtmf", "*"), 200);
        assertThat(waiting.join().ok().text("dtmfReceived")).isEqualTo("5*");
    }

    @ParameterizedTest
    @ValueSource(strings = {"MESSAGE", "OPTIONS", "SUBSCRIBE", "FROBNICATE"})
    void usersOwnRequestGoesInTheDialog(String method) {
        Leg call = outgoing();
        var sent = command(
                call.id(),
                "requests",
                Map.of(
                        "method",
                        method,
                        "headers",
                        Map.of("X-Mine", "yes"),
                        "contentType",
                        "text/plain",
                        "body",
                        "Grüße"));
        PeerMessage request = peer.awaitRequest(method);
        assertThat(List.of(request.callId(), request.fromTag(), request.header("X-Mine"), request.body()))
                .containsExactly(call.origin().callId(), call.origin().fromTag(), "yes", "Grüße");
        assertThat(request.toTag()).isNotNull();
        assertThat(request.cseq()).isEqualTo(2);
        peer.response(request, 202).body("text/plain", "noted").send();
        assertThat(sent.join().ok().text("sipStatus")).isEqualTo("202");
        assertThat(sent.join().text("response.body")).isEqualTo("noted");
    }

    @Test
    void refusalOfTheUsersRequestLeavesTheCallUp() {
        Leg call = incoming();
        var sent = command(call.id(), "requests", Map.of("method", "PUBLISH", "headers", Map.of("Event", "presence")));
        respond("PUBLISH", 405);
        assertThat(sent.join().expect(502).text("sipStatus")).isEqualTo("405");
        assertState(call.id(), "established");
    }

    @Test
    void optionsAndVoicemailNotifyAreAnsweredAtAnyMoment() {
        Dialled dialled = dial();
        peer.respond(dialled.invite(), 180);
        exchange(voicemail(peer.request("NOTIFY", uri())), 200);
        exchange(peer.dialog(dialled.invite()).request("OPTIONS"), 200);
        Leg call = established(dialled, peer.response(dialled.invite(), 200).sdp());
        exchange(request(call, "OPTIONS"), 200);
        exchange(voicemail(request(call, "NOTIFY")), 200);
        exchange(request(call, "MESSAGE").body("text/plain", "hello"), 200);
        assertState(call.id(), "established");
    }

    @Test
    void requestsThatDoNotFitTheDialogLeaveTheCallUp() {
        Leg call = incoming(offer().set("CSeq", "10 INVITE"));
        exchange(request(call, "BYE").set("CSeq", "9 BYE"), 500);
        exchange(request(call, "BYE").toTag(name + ".other"), 481);
        exchange(request(call, "BYE").set("From", "<" + peer.uri("peer") + ">;tag=other"), 481);
        exchange(request(call, "BYE").set("Call-ID", "other"), 481);
        exchange(request(call, "PRACK").header("RAck", "1 10 INVITE"), 481);
        exchange(request(call, "INVITE").header("Require", "precondition").sdp(), 420);
        assertState(call.id(), "established");
    }

    private static Draft voicemail(Draft notify) {
        return notify.header("Event", "message-summary")
                .body("application/simple-message-summary", "Messages-Waiting: yes\r\n");
    }

    @ParameterizedTest
    @ValueSource(strings = {"application/dtmf-relay", "application/dtmf", "application/vnd.nortelnetworks.digits"})
    void infoMayWriteItsKeyAfterD(String type) {
        Leg call = outgoing();
        exchange(request(call, "INFO").body(type, "p=Digit-Collection\r\nd=7\r\n"), 200);
        assertThat(rung.get("/api/calls/" + call.id() + "?wait=5s&dtmf=7").ok().text("dtmfReceived"))
                .isEqualTo("7");
    }
}
