package rung.sip;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rung.testing.Loopback;
import rung.testing.PeerMessage;
import rung.testing.ScriptedPeer;

/** A call outlives its connection. */
class ReconnectTest extends PeerTest {
    @ParameterizedTest
    @CsvSource({"tcp, true, INVITE", "tls, true, UPDATE", "tcp, false, UPDATE", "tls, false, INVITE"})
    void establishedCallGetsANewContact(String transport, boolean outgoing, String method) {
        ScriptedPeer server =
                agreeable(server(transport.equals("tls") ? secure() : ScriptedPeer.tcp(), "answer", "auto"));
        options("bob").ok();
        PeerMessage old = server.awaitRequest("OPTIONS");
        if (outgoing) {
            server.onRequest(request -> {});
            var reply = begin("invite", "to", "bob");
            PeerMessage invite = server.awaitRequest("INVITE");
            agreeable(server)
                    .response(invite, 200)
                    .header("Allow", method)
                    .sdp()
                    .send();
            reply.join().ok();
            server.awaitRequest("ACK");
        } else {
            answered(
                    server,
                    server.request("INVITE", uri())
                            .over(old)
                            .header("Allow", method)
                            .sdp());
        }
        String call = call("established");

        old.link().drop();

        PeerMessage refresh = server.awaitRequest(method);
        assertThat(refresh.remote()).isNotEqualTo(old.remote());
        assertThat(refresh.uri("Contact")).contains(":" + refresh.remote().getPort() + ";transport=" + transport);
        rung.post(call + "/bye").ok();
    }

    @Test
    void callThatOnlyItsSizeTookOverTcpIsRefreshedToo() {
        ScriptedPeer server = agreeable(server(ScriptedPeer.udpAndTcp()));
        run("invite", "to", "bob", "headers", Map.of("X-Token", "x".repeat(900)))
                .ok();
        server.awaitRequest("ACK");

        server.awaitRequest("INVITE").link().drop();

        PeerMessage refresh = server.awaitRequest("INVITE");
        assertThat(refresh.transport()).isEqualTo("UDP");
        assertThat(refresh.uri("Contact")).isEqualTo(uri());
    }

    @Test
    void callWaitsForAServerThatRestarts() {
        ScriptedPeer server = agreeable(server(ScriptedPeer.tcp()));
        String call = "/api/calls/" + run("invite", "to", "bob").ok().text("id");
        server.awaitRequest("ACK");
        server.close();
        rung.post(call + "/hold").expect(502);

        PeerMessage refresh =
                agreeable(peer(ScriptedPeer.tcp(Loopback.V4, server.port()))).awaitRequest("INVITE");

        assertThat(refresh.toTag()).isNotNull();
        assertThat(rung.get(call).text("state")).isEqualTo("established");
    }

    @Test
    void cancelAndTheAckOfIts487GoOnANewConnection() {
        ScriptedPeer server = server(ScriptedPeer.tcp());
        PeerMessage invite = ringingWithNoConnection(server);

        var cancelled = rung.postAsync(call("ringing") + "/cancel");
        PeerMessage cancel = server.awaitRequest("CANCEL");
        server.respond(cancel, 200);
        server.response(invite, 487).over(cancel).send();

        assertThat(cancel.branch()).isEqualTo(invite.branch());
        assertThat(server.awaitRequest("ACK").remote()).isEqualTo(cancel.remote());
        cancelled.join().ok();
    }

    @Test
    void cancelThatCannotBeSentSaysSo() {
        ScriptedPeer server = server(ScriptedPeer.tcp());
        ringingWithNoConnection(server);
        server.close();
        assertThat(rung.post(call("ringing") + "/cancel").expect(502).detail()).contains("CANCEL could not be sent");
    }

    @Test
    void callAnsweredOverAnotherConnectionGetsItsAckAndANewContact() {
        ScriptedPeer server = server(ScriptedPeer.tcp());
        PeerMessage invite = ringingWithNoConnection(server);

        agreeable(server).response(invite, 200).to(rung.sipPort()).sdp().send();

        server.awaitRequest("ACK");
        assertThat(server.awaitRequest("INVITE").uri("Contact")).isNotEqualTo(invite.uri("Contact"));
    }

    @Test
    void requestWhoseConnectionClosesUnderItIsSentAgain() {
        ScriptedPeer server = agreeable(server(ScriptedPeer.tcp()));
        String call = "/api/calls/" + run("invite", "to", "bob").ok().text("id");
        server.awaitRequest("ACK");
        server.onRequest(request -> {
            agreeable(server);
            request.link().drop();
        });

        rung.post(call + "/bye").ok();

        assertThat(server.received())
                .filteredOn(message -> message.method().equals("BYE"))
                .hasSize(2)
                .map(PeerMessage::branch)
                .containsOnly(server.awaitRequest("BYE").branch());
    }

    @Test
    void okThatLostItsConnectionIsRepeatedOnANewOne() {
        phone("answer", "auto");
        ScriptedPeer caller = peer(ScriptedPeer.tcp());
        PeerMessage ok = caller.awaitFinal(caller.request("INVITE", uri()).sdp().send());
        ok.link().drop();

        PeerMessage again = caller.await(
                "the 200 on a new connection",
                message -> message.status() == 200 && !message.remote().equals(ok.remote()));
        caller.ack(again).send();
        assertThat(caller.awaitFinal(caller.dialog(again).bye()).status()).isEqualTo(200);
    }

    private PeerMessage ringingWithNoConnection(ScriptedPeer server) {
        begin("invite", "to", "bob");
        PeerMessage invite = server.awaitRequest("INVITE");
        server.respond(invite, 180);
        call("ringing");
        invite.link().drop();
        return invite;
    }
}
