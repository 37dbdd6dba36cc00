package rung.call;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import rung.base.PracticeServer;
import rung.testing.Draft;
import rung.testing.PeerMessage;
import rung.testing.Reply;
import rung.testing.StrictParser;
import rung.wire.WireMessage;

/**
 * Each kind of message that Rung and its lab server write passes JAIN-SIP's strict parser. Every {@link ScriptedPeer}
 * checks the same of all that it gets, which covers the responses that only a race or a time-out brings.
 */
class StrictParserTest extends CallFixture {
    private final List<String> phones = new ArrayList<>();

    @Test
    void theParserRefusesAHeaderALengthAndSdpThatAreWrong() {
        assertThat(refusal(offer())).isNull();
        assertThat(refusal(offer().header("Expires", "soon"))).contains("Expires: soon");
        assertThat(refusal(offer().header("Content-Length", 7))).contains("length");
        assertThat(refusal(offer().without("Max-Forwards"))).contains("Max-Forwards");
        assertThat(refusal(offer().sdp(peer.sdp().replace("t=0 0", "t=now")))).isNotNull();
    }

    @ParameterizedTest
    @ValueSource(strings = {"udp", "tcp"})
    void callsThroughTheLab(String transport) {
        String alice = onLab(transport, "manual");
        String bob = onLab(transport, "manual");
        String carol = onLab(transport, "auto");

        var cancelled = invite(alice, Map.of("to", bob));
        newest(bob, "&state=ringing");
        command(newest(alice), "cancel").join().ok();
        cancelled.join().expect(502);

        var answered = invite(alice, Map.of("to", bob));
        String theirs = newest(bob, "&state=ringing");
        Stream.of("progress", "update", "answer")
                .forEach(verb -> command(theirs, verb).join().ok());
        String ours = answered.join().ok().text("id");
        command(ours, "hold").join().ok();
        command(ours, "dtmf", Map.of("digits", "#", "mode", "info")).join().ok();
        String other = invite(alice, Map.of("to", carol, "sdp", "")).join().ok().text("id");
        command(ours, "transfer", Map.of("call", other)).join().ok();

        String echo = invite(alice, Map.of("to", "echo")).join().ok().text("id");
        command(echo, "dtmf", Map.of("digits", "1", "mode", "info")).join().ok();
        rung.get("/api/calls/" + echo + "?dtmf=1&wait=10s").ok();
        command(echo, "bye").join().ok();
        rung.post("/api/phones/" + alice + "/unregister").ok();

        assertStrict("REGISTER, 401 REGISTER, 200 REGISTER, INVITE, 100 INVITE, 180 INVITE, 183 INVITE, 200 INVITE,"
                + " 487 INVITE, ACK, CANCEL, 200 CANCEL, PRACK, 200 PRACK, UPDATE, 200 UPDATE, INFO, 200 INFO, REFER,"
                + " 202 REFER, NOTIFY, 200 NOTIFY, BYE, 200 BYE");
    }

    @Test
    void requestsOutsideCalls() {
        String alice = onLab("udp", "manual");
        String bob = onLab("udp", "manual");
        send(alice, Map.of("method", "OPTIONS", "to", bob, "stateless", true)).ok();
        send(alice, Map.of("method", "MESSAGE", "to", bob, "body", "Grüße")).ok();
        for (String method : List.of("SUBSCRIBE", "PUBLISH", "PING")) {
            send(alice, Map.of("method", method, "to", bob, "headers", Map.of("Event", "presence")))
                    .expect(502);
        }

        assertStrict("OPTIONS, 200 OPTIONS, MESSAGE, 200 MESSAGE, SUBSCRIBE, 405 SUBSCRIBE, PUBLISH, PING, 501 PING");
    }

    @Test
    void everyRefusalThatTheLabCanBeAskedFor() {
        List<String> kinds = new ArrayList<>();
        for (int status = 400; status < 700; status++) {
            PeerMessage request = peer.request("OPTIONS", "sip:" + status + "@127.0.0.1:" + rung.labPort())
                    .send();
            assertThat(peer.awaitFinal(request).status()).isEqualTo(status);
            kinds.add(status + " OPTIONS");
        }

        assertStrict(String.join(", ", kinds));
    }

    @Test
    void refusalsOfWhatAPeerGotWrong() {
        exchange(peer.request("INVITE", uri("nobody")).sdp(), 404);
        exchange(offer().body("text/plain", "hello"), 415);
        exchange(peer.request("OPTIONS", "mailto:a@calls.test").to(rung.sipPort()), 416);
        exchange(offer().header("Require", "precondition"), 420);
        exchange(offer().header("Supported", "timer").header("Session-Expires", 5), 422);
        exchange(peer.request("BYE", uri()), 481);
        exchange(offer().sdp(g729()), 488);
        exchange(peer.request("OPTIONS", uri()).edit(text -> text.replace("Max-Forwards:", "Max-Forwards")), 400);
        peer.request("OPTIONS", uri())
                .edit(text -> text.replaceFirst("SIP/2.0", "SIP/3.0"))
                .send();
        peer.awaitResponse(505, "OPTIONS");

        assertStrict("404 INVITE, 415 INVITE, 416 OPTIONS, 420 INVITE, 422 INVITE, 481 BYE, 488 INVITE, 400 OPTIONS,"
                + " 505 OPTIONS");
    }

    private String onLab(String transport, String answer) {
        String phone = newName();
        phones.add(phone(
                phone,
                Map.of(
                        "address",
                        "sip:" + phone + "@rung.test",
                        "displayName",
                        "Zoë \"Z\" <z>",
                        "server",
                        "127.0.0.1:" + rung.labPort(),
                        "password",
                        PracticeServer.PASSWORD,
                        "transport",
                        transport,
                        "answer",
                        answer,
                        "srtp",
                        "optional",
                        "sessionExpires",
                        1800,
                        "followTransfers",
                        true)));
        rung.post("/api/phones/" + phone + "/register").ok();
        return phone;
    }

    private Reply send(String phone, Map<String, ?> request) {
        return rung.post("/api/phones/" + phone + "/requests", request);
    }

    private static String refusal(Draft draft) {
        return StrictParser.refusal(draft.text().getBytes(UTF_8));
    }

    /** Of all that the peer got, and that the phones exchanged with the lab. */
    private void assertStrict(String kinds) {
        List<byte[]> written = new ArrayList<>();
        peer.received().forEach(message -> written.add(message.bytes()));
        phones.stream()
                .flatMap(phone -> rung.get("/api/messages?limit=1000&phone=" + phone).items().stream())
                .filter(message -> !message.get("remote").asString().equals(peer.hostPort()))
                .forEach(message -> written.add(message.get("raw").asString().getBytes(UTF_8)));

        assertThat(written)
                .allSatisfy(bytes -> assertThat(StrictParser.refusal(bytes))
                        .as(new String(bytes, UTF_8))
                        .isNull());
        assertThat(written)
                .map(WireMessage::read)
                .map(message -> (message.status() == null ? "" : message.status() + " ") + message.method())
                .contains(kinds.split(", "));
    }
}
