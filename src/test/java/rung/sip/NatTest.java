package rung.sip;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import rung.testing.Draft;
import rung.testing.PeerDigest;
import rung.testing.PeerMessage;
import rung.testing.ScriptedPeer;

class NatTest extends PeerTest {
    private static final String OUTSIDE = "203.0.113.7:40000";

    private final ScriptedPeer server = server(ScriptedPeer.udp());

    @Test
    void challengeShowsOurPublicAddress() {
        var reply = begin("register");
        PeerMessage first = server.awaitRequest("REGISTER");
        assertThat(first.param("Via", "rport")).isEmpty();
        seenFrom(OUTSIDE, server.response(first, 401))
                .header("WWW-Authenticate", PeerDigest.challenge("pbx", "n", null, null))
                .send();
        PeerMessage second = server.awaitRequest("REGISTER");
        seenFrom(OUTSIDE, server.response(second, 200)).send();
        assertThat(second.headers("Contact")).containsExactly(binding(OUTSIDE, 3600));
        assertThat(reply.join().ok().text("registration.contact")).endsWith(OUTSIDE);

        agreeable(server);
        run("invite", "to", "bob").ok();
        PeerMessage invite = server.awaitRequest("INVITE");
        assertThat(invite.uri("Contact")).endsWith(OUTSIDE);
        assertThat(invite.sdpLine("c=")).isEqualTo("IN IP4 203.0.113.7");
    }

    @Test
    void bindingMadeForAnAddressThatTurnsOutWrongIsReplaced() {
        String inside = "127.0.0.1:" + rung.sipPort();
        for (String now : List.of(OUTSIDE, "203.0.113.7:40001")) {
            server.onRequest(
                    request -> seenFrom(now, server.response(request, 200)).send());
            run("register").ok();
            assertThat(server.awaitRequest("REGISTER").headers("Contact")).containsExactly(binding(inside, 3600));
            assertThat(server.awaitRequest("REGISTER").headers("Contact"))
                    .containsExactly(binding(now, 3600), binding(inside, 0));
            inside = now;
        }
    }

    @Test
    void registeredPhoneKeepsItsMappingAlive() {
        agreeable(server);
        run("register").ok();
        eventually(() -> assertThat(server.keepAlives()).isGreaterThanOrEqualTo(2));
        assertThat(trace()).allMatch(message -> message.get("method").asString().equals("REGISTER"));
    }

    @Test
    void responseGoesToTheSourcePortWithRportAndToTheViasWithout() {
        ScriptedPeer named = peer(ScriptedPeer.udp());
        String via = "SIP/2.0/UDP phone.test:" + named.port() + ";branch=z9hG4bK" + name;
        server.request("OPTIONS", uri()).set("Via", via + "a;rport").send();
        assertThat(server.awaitResponse(200, "OPTIONS").header("Via"))
                .isEqualTo(via + "a;rport=" + server.port() + ";received=127.0.0.1");
        server.request("OPTIONS", uri()).set("Via", via + "b").send();
        assertThat(named.awaitResponse(200, "OPTIONS").header("Via")).isEqualTo(via + "b;received=127.0.0.1");
    }

    private String binding(String hostPort, int expires) {
        return "<sip:" + name + "@" + hostPort + ">;expires=" + expires;
    }

    private static Draft seenFrom(String source, Draft response) {
        return response.edit(text -> text.replace(";rport", ";received=" + source.replace(":", ";rport=")));
    }
}
