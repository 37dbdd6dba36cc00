package rung.sip;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import rung.testing.PeerDialog;
import rung.testing.PeerDigest;
import rung.testing.PeerMessage;
import rung.testing.ScriptedPeer;

/** Who gets a digest of the password. */
class DigestTrustTest extends PeerTest {
    private final ScriptedPeer stranger = challenging(peer(ScriptedPeer.udp()), 407, "pbx.test");

    @ParameterizedTest
    @ValueSource(strings = {"bye", "hold", "update", "dtmf", "transfer"})
    void directCallerGetsNone(String command) {
        server(ScriptedPeer.udp(), "answer", "auto");
        answered(stranger, stranger.request("INVITE", uri()).sdp());
        String call = call("established");

        Map<String, Object> body = command.equals("dtmf")
                ? body("digits", "1")
                : command.equals("transfer") ? body("to", "carol") : body();
        assertThat(rung.post(call + "/" + command, body).expect(502).detail())
                .contains("withheld", stranger.hostPort(), "trustedHosts");

        assertNoDigest(stranger);
        assertThat(rung.get(call).text("withheld.kind")).isEqualTo("digest");
    }

    @ParameterizedTest
    @ValueSource(strings = {"udp", "tcp", "name", "trusted", "any"})
    void callFromTheOwnServerOrATrustedHostIsAnsweredWithCredentials(String how) {
        ScriptedPeer caller =
                challenging(peer(how.equals("tcp") ? ScriptedPeer.tcp() : ScriptedPeer.udp()), 407, "pbx");
        DNS.a(name + ".test", "127.0.0.1").srv("_sip._udp." + name + ".test", 0, 0, caller.port(), name + ".test");
        switch (how) {
            case "name" -> phone("answer", "auto", "address", name + "@" + name + ".test");
            case "trusted" -> phone("answer", "auto", "trustedHosts", List.of(caller.hostPort()));
            case "any" -> phone("answer", "auto", "trustedHosts", List.of("*"));
            default -> phone("answer", "auto", "server", caller.hostPort(), "transport", how);
        }
        answered(caller, caller.request("INVITE", uri()).sdp());

        assertThat(rung.post(call("established") + "/bye").ok().text("withheld"))
                .isNull();
        assertThat(caller.received()).anyMatch(request -> PeerDigest.verify(request, PASSWORD));
    }

    @Test
    void namedHostGetsOneAndTheHostThatItRedirectsToDoesNot() {
        phone();
        options(stranger.uri("bob")).ok();
        ScriptedPeer elsewhere = challenging(peer(ScriptedPeer.udp()), 401, "pbx.test");

        for (String contact : List.of(elsewhere.uri("x"), "sip:x@pbx.test:" + elsewhere.port() + ";maddr=127.0.0.1")) {
            stranger.onRequest(request -> redirect(stranger, request, contact));
            assertThat(run("invite", "to", stranger.uri("bob")).expect(502).detail())
                    .contains("withheld", "redirect");
        }
        assertNoDigest(elsewhere);

        phone("trustedHosts", List.of("127.0.0.1"));
        run("invite", "to", stranger.uri("bob")).ok();
    }

    @Test
    void redirectWithinTheNamedHostIsAnswered() {
        phone();
        ScriptedPeer named = peer(ScriptedPeer.udp());
        var reply = begin("invite", "to", named.uri("bob"));
        PeerMessage first = named.awaitRequest("INVITE");
        redirect(challenging(named, 401, "pbx"), first, named.uri("voicemail"));
        reply.join().ok();
    }

    @ParameterizedTest
    @CsvSource({"ours, 200", "theirs, 502"})
    void serverMayChallengeARedirectedCallButNotPassOnAnotherRealm(String realm, int status) {
        ScriptedPeer server = challenging(server(ScriptedPeer.udp()), 401, "ours");
        run("register").ok();
        server.onRequest(request -> {});
        var reply = begin("invite", "to", "bob");
        PeerMessage first = server.awaitRequest("INVITE");
        redirect(challenging(server, 407, realm), first, "sip:x@elsewhere.test");

        reply.join().expect(status);
        assertThat(server.received().stream().anyMatch(message -> message.header("Proxy-Authorization") != null))
                .isEqualTo(status == 200);
    }

    @Test
    void referTargetGetsNone() {
        phone("followTransfers", true);
        ScriptedPeer callee = agreeable(peer(ScriptedPeer.udp()));
        run("invite", "to", callee.uri("bob")).ok();
        callee.dialog(callee.awaitRequest("INVITE"))
                .request("REFER")
                .header("Refer-To", "<" + stranger.uri("x") + ">")
                .send();

        callee.await("the last NOTIFY", message -> message.body().startsWith("SIP/2.0 407"));
        assertNoDigest(stranger);
        assertThat(rung.get(call("ended")).text("withheld.target")).isEqualTo(stranger.hostPort());
    }

    @Test
    void dialogKeepsItsFirstContactButALaterOneGetsNone() {
        ScriptedPeer server = server(ScriptedPeer.udp());
        ScriptedPeer node = challenging(peer(ScriptedPeer.udp()), 401, "pbx");
        var reply = begin("invite", "to", "bob");
        challenge(server, server.awaitRequest("INVITE"), 407, "pbx");
        PeerMessage invite = server.awaitRequest("INVITE");
        server.response(invite, 200)
                .set("Contact", "<" + node.uri("b") + ">")
                .sdp()
                .send();
        String call = "/api/calls/" + reply.join().ok().text("id");
        assertThat(node.awaitRequest("ACK").header("Proxy-Authorization"))
                .as("the proxy's credentials")
                .isNull();
        rung.post(call + "/dtmf", body("digits", "1")).ok();

        server.awaitFinal(server.dialog(invite)
                .request("UPDATE")
                .set("Contact", "<" + stranger.uri("b") + ">")
                .send());

        assertThat(rung.post(call + "/bye").expect(502).detail()).contains("moved the dialog");
        assertNoDigest(stranger);
    }

    @Test
    void notifyCannotMoveASubscriptionsDigest() {
        ScriptedPeer server = agreeable(server(ScriptedPeer.udp()));
        String flow = run("requests", "method", "SUBSCRIBE", "headers", Map.of("Event", "dialog"))
                .ok()
                .text("flow");
        PeerDialog dialog = server.dialog(server.awaitRequest("SUBSCRIBE"));
        server.awaitFinal(dialog.request("NOTIFY").send());
        server.awaitFinal(dialog.request("NOTIFY")
                .set("Contact", "<" + stranger.uri("b") + ">")
                .send());

        assertThat(run("requests", "method", "SUBSCRIBE", "flow", flow)
                        .expect(502)
                        .detail())
                .contains("trustedHosts");
        assertNoDigest(stranger);
    }

    private static void assertNoDigest(ScriptedPeer peer) {
        assertThat(peer.received())
                .anyMatch(PeerMessage::isRequest)
                .noneMatch(message -> message.text().contains("Authorization"));
    }

    private static void redirect(ScriptedPeer peer, PeerMessage request, String contact) {
        if (request.method().equals("INVITE")) {
            peer.response(request, 302).header("Contact", "<" + contact + ">").send();
        }
    }

    private static ScriptedPeer challenging(ScriptedPeer peer, int status, String realm) {
        return peer.onRequest(request -> {
            if (request.method().equals("ACK")) {
                return;
            }
            if (PeerDigest.verify(request, PASSWORD)) {
                peer.respond(request, 200);
            } else {
                challenge(peer, request, status, realm);
            }
        });
    }

    private static void challenge(ScriptedPeer peer, PeerMessage request, int status, String realm) {
        peer.response(request, status)
                .header(
                        status == 401 ? "WWW-Authenticate" : "Proxy-Authenticate",
                        PeerDigest.challenge(realm, "n", null, "auth"))
                .send();
    }
}
