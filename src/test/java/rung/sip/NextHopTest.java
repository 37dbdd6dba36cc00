package rung.sip;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import rung.testing.Draft;
import rung.testing.Loopback;
import rung.testing.PeerDigest;
import rung.testing.PeerMessage;
import rung.testing.ScriptedPeer;

/** Where the requests of a dialog go, and those that outgrow UDP. */
class NextHopTest extends PeerTest {
    private static final Map<String, String> LARGE = Map.of("X-Token", "x".repeat(900));

    @ParameterizedTest
    @CsvSource({"tcp, false", "udp, false", "tcp, true"})
    void proxyOnTcpThatDoesNotRecordRouteIsPassedByUnlessItIsTheServer(String transport, boolean isServer) {
        ScriptedPeer proxy = isServer ? server(ScriptedPeer.tcp()) : peer(ScriptedPeer.tcp());
        ScriptedPeer callee = agreeable(peer(transport.equals("tcp") ? ScriptedPeer.tcp() : ScriptedPeer.udp()));
        if (!isServer) {
            phone();
        }

        rung.post(answeredWith(proxy, "Contact", callee.uri("bob")) + "/bye").ok();

        assertThat((isServer ? proxy : callee).received())
                .map(PeerMessage::method)
                .contains("ACK", "BYE");
        assertThat((isServer ? callee : proxy).received())
                .map(PeerMessage::method)
                .doesNotContain("ACK", "BYE");
    }

    @Test
    void contactThatTakesNoConnectionLeavesTheOneThereIs() {
        phone();
        ScriptedPeer callee = peer(ScriptedPeer.tcp());
        rung.post(answeredWith(callee, "Contact", "sip:bob@127.0.0.1:" + Loopback.freePort() + ";transport=tcp")
                        + "/bye")
                .ok();
        callee.awaitRequest("ACK");
    }

    @Test
    void maddrInARecordRouteIsTheNextHop() {
        phone();
        ScriptedPeer proxy = agreeable(peer(ScriptedPeer.udp()));
        answeredWith(
                peer(ScriptedPeer.udp()), "Record-Route", "sip:nowhere.test:" + proxy.port() + ";maddr=127.0.0.1;lr");
        assertThat(proxy.awaitRequest("ACK").header("Route")).contains("nowhere.test");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", ";transport=tcp"})
    void largeInviteByTcpKeepsTheAddressLearntOverUdp(String contactTransport) {
        ScriptedPeer server = server(ScriptedPeer.udpAndTcp());
        server.onRequest(request -> {
            if (!request.method().equals("ACK")) {
                Draft ok = server.response(request, 200)
                        .edit(text -> text.replace(";rport", ";received=203.0.113.7;rport=40000"));
                (request.method().equals("INVITE")
                                ? ok.set("Contact", "<" + server.uri("bob") + contactTransport + ">")
                                        .sdp()
                                : ok)
                        .send();
            }
        });
        run("register").ok();
        String call = run("invite", "to", "bob", "headers", LARGE).ok().text("id");
        assertThat(server.awaitRequest("INVITE").transport()).isEqualTo("TCP");

        rung.post("/api/calls/" + call + "/hold").ok();

        PeerMessage hold = server.awaitRequest("INVITE");
        assertThat(hold.uri("Contact")).isEqualTo("sip:" + name + "@203.0.113.7:40000");
        assertThat(hold.sdpLine("c=")).isEqualTo("IN IP4 203.0.113.7");
    }

    @Test
    void inviteThatCredentialsPushOntoIgnoredTcpGoesBackToUdp() {
        ScriptedPeer server = server(ScriptedPeer.udpAndTcp());
        server.onRequest(request -> {
            if (request.method().equals("ACK") || request.transport().equals("TCP")) {
                return;
            }
            if (PeerDigest.verify(request, PASSWORD)) {
                server.respond(request, 200);
            } else {
                server.response(request, 407)
                        .header("Proxy-Authenticate", PeerDigest.challenge("pbx", "n".repeat(700), null, "auth"))
                        .send();
            }
        });

        run("invite", "to", "bob").ok();
        run("invite", "to", "bob").ok();

        assertThat(server.received())
                .filteredOn(message -> message.transport().equals("TCP"))
                .hasSize(1);
    }

    @ParameterizedTest
    @CsvSource({"250ms, over TCP, by TCP in place of UDP", "700ms, over UDP, by TCP first"})
    void faultNamesTheSizeAndTheSwitch(String timeout, String last, String story) {
        ScriptedPeer server = server(ScriptedPeer.udpAndTcp());
        String detail = run("invite", "to", "bob", "headers", LARGE, "timeout", timeout)
                .expect(504)
                .detail();
        assertThat(detail)
                .contains(
                        last,
                        story,
                        server.received().get(server.received().size() - 1).bytes().length + " bytes");
    }

    private String answeredWith(ScriptedPeer first, String header, String uri) {
        var reply = begin("invite", "to", first.uri("bob"));
        PeerMessage invite = first.awaitRequest("INVITE");
        agreeable(first)
                .response(invite, 200)
                .set(header, "<" + uri + ">")
                .sdp()
                .send();
        return "/api/calls/" + reply.join().ok().text("id");
    }
}
