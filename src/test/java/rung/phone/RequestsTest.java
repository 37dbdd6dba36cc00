package rung.phone;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rung.sip.PeerTest;
import rung.testing.Draft;
import rung.testing.PeerMessage;
import rung.testing.Reply;
import rung.testing.ScriptedPeer;

class RequestsTest extends PeerTest {
    private final ScriptedPeer server = server(ScriptedPeer.udp());

    @Test
    void optionsGoesToTheDomainAndReturnsTheResponse() {
        server.onRequest(request ->
                server.response(request, 200).header("Server", "pbx 9").sdp().send());
        Reply answer = run("requests", "method", "options").ok();
        assertThat(server.awaitRequest("OPTIONS").requestUri()).isEqualTo("sip:pbx.test");
        assertThat(answer.text("sipStatus")).isEqualTo("200");
        assertThat(answer.at("response.headers").toString()).contains("pbx 9");
        assertThat(answer.text("response.body")).startsWith("v=0");
    }

    @Test
    void messageCountsItsBodyInBytes() {
        answering(server, 202);
        run("requests", "method", "MESSAGE", "to", "bob", "body", "héllo ☎", "headers", Map.of("User-Agent", "mine"))
                .ok();
        PeerMessage message = server.awaitRequest("MESSAGE");
        assertThat(message.body()).isEqualTo("héllo ☎");
        assertThat(message.header("Content-Length")).isEqualTo("10");
        assertThat(message.header("Content-Type")).isEqualTo("text/plain;charset=UTF-8");
        assertThat(message.headers("User-Agent")).containsExactly("mine");
    }

    @Test
    void publishReturnsItsEntityTag() {
        server.onRequest(request ->
                server.response(request, 200).header("SIP-ETag", "e1").send());
        Reply answer = run(
                        "requests",
                        "method",
                        "PUBLISH",
                        "headers",
                        Map.of("Event", "presence", "Expires", 60),
                        "contentType",
                        "application/pidf+xml",
                        "body",
                        "<presence/>")
                .ok();
        PeerMessage publish = server.awaitRequest("PUBLISH");
        assertThat(publish.requestUri()).isEqualTo("sip:" + name + "@pbx.test");
        assertThat(publish.header("Expires")).isEqualTo("60");
        assertThat(answer.at("response.headers").toString()).contains("e1");
    }

    @Test
    void unknownMethodIsSentAndItsRefusalReported() {
        answering(server, 501);
        assertThat(run("requests", "method", "PING", "to", "bob").expect(502).text("sipStatus"))
                .isEqualTo("501");
        assertThat(server.awaitRequest("PING").header("CSeq")).isEqualTo("1 PING");
        run("requests", "method", "PING", "to", "bob", "stateless", true, "expect", 501)
                .ok();
    }

    @Test
    void subscriptionIsNotifiedBeforeIts200ThenRefreshedAndEnded() {
        var reply = begin("requests", "method", "SUBSCRIBE", "to", "bob", "headers", Map.of("Event", "dialog"));
        PeerMessage subscribe = server.awaitRequest("SUBSCRIBE");
        assertThat(notify(subscribe, "active;expires=60")).isEqualTo(200);
        server.response(subscribe, 200).header("Expires", 60).send();
        String flow = reply.join().ok().text("flow");
        assertThat(rung.get("/api/flows/" + flow).text("finished")).isEqualTo("false");

        agreeable(server);
        run("requests", "method", "SUBSCRIBE", "flow", flow, "headers", Map.of("Expires", "0"))
                .ok();
        PeerMessage refresh = server.awaitRequest("SUBSCRIBE");
        assertThat(refresh.requestUri()).isEqualTo(server.uri("peer"));
        assertThat(refresh.toTag()).isNotNull();
        assertThat(refresh.cseq()).isEqualTo(2);
        assertThat(refresh.header("Event")).isEqualTo("dialog");

        assertThat(notify(subscribe, "terminated;reason=timeout")).isEqualTo(200);
        assertThat(notify(subscribe, "active")).isEqualTo(481);
        run("requests", "method", "SUBSCRIBE", "flow", flow).expect(409);
        rung.get("/api/flows/" + flow + "?state=finished&wait=5s").ok();
        eventually(() -> assertThat(rung.get("/api/messages?method=NOTIFY&kind=request&flow=" + flow)
                        .items())
                .hasSize(3));
    }

    @Test
    void refusedSubscriptionTakesNoNotify() {
        answering(server, 489);
        run("requests", "method", "SUBSCRIBE").expect(502);
        assertThat(notify(server.awaitRequest("SUBSCRIBE"), "active")).isEqualTo(481);
    }

    @Test
    void subscriptionEndsWithItsPhone() {
        agreeable(server);
        run("requests", "method", "SUBSCRIBE", "headers", Map.of("Event", "presence"))
                .ok();
        rung.delete(path).ok();
        assertThat(notify(server.awaitRequest("SUBSCRIBE"), "active")).isEqualTo(481);
    }

    @Test
    void serverSendsOptionsAndVoicemailNotifyInTheMiddleOfARegistration() {
        var reply = begin("register");
        PeerMessage register = server.awaitRequest("REGISTER");
        PeerMessage options = answerTo(server.request("OPTIONS", uri()));
        PeerMessage voicemail = answerTo(server.request("NOTIFY", uri())
                .header("Event", "message-summary")
                .body("application/simple-message-summary", "Messages-Waiting: yes\r\n"));
        server.respond(register, 200);

        reply.join().ok();
        assertThat(List.of(options.status(), voicemail.status())).containsOnly(200);
        assertThat(options.values("Allow"))
                .contains("INVITE", "NOTIFY", "MESSAGE")
                .doesNotContain("SUBSCRIBE");
    }

    @ParameterizedTest
    @CsvSource({
        "MESSAGE, 200",
        "SUBSCRIBE, 405",
        "PUBLISH, 405",
        "REGISTER, 405",
        "PING, 501",
        "BYE, 481",
        "CANCEL, 481"
    })
    void incomingRequestOutsideADialog(String method, int status) {
        assertThat(answerTo(server.request(method, uri())).status()).isEqualTo(status);
    }

    private int notify(PeerMessage subscribe, String state) {
        return answerTo(server.dialog(subscribe)
                        .request("NOTIFY")
                        .header("Event", "dialog")
                        .header("Subscription-State", state))
                .status();
    }

    private PeerMessage answerTo(Draft request) {
        return server.awaitFinal(request.send());
    }
}
