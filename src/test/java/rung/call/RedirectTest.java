package rung.call;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import rung.testing.PeerMessage;

class RedirectTest extends CallFixture {
    @Test
    void targetsAreTriedByPreferenceUntilOneAnswers() {
        Dialled call = dial();
        redirect(call.invite(), contact("last") + ";q=0.1", contact("first") + ";q=0.9", "<mailto:bob@calls.test>");
        PeerMessage first = respond("INVITE", 486);
        PeerMessage last = respond("INVITE", 200);
        assertThat(List.of(first.requestUri(), last.requestUri())).containsExactly(peer.uri("first"), peer.uri("last"));
        assertThat(last.header("To")).isEqualTo(call.invite().header("To"));
        assertThat(last.callId()).isEqualTo(call.invite().callId());
        assertThat(last.cseq()).isEqualTo(3);
        assertThat(call.reply().ok().text("id")).isEqualTo(call.id());
    }

    @Test
    void unreachableTargetIsPassedOver() {
        Dialled call = dial();
        redirect(call.invite(), "<sip:bob@nowhere.test>", contact("next"));
        assertThat(respond("INVITE", 200).requestUri()).isEqualTo(peer.uri("next"));
        call.reply().ok();
    }

    @Test
    void redirectToNowhereKeepsItsFlow() {
        Dialled call = dial();
        redirect(call.invite(), "<sip:bob@nowhere.test>");
        String flow = call.reply().expect(502).text("flow");
        assertThat(assertEnded(call.id(), "local", "unreachable").text("flow"))
                .isNotNull()
                .isEqualTo(flow);
    }

    @Test
    void endlessRedirectsStopAtFive() {
        Dialled call = dial();
        redirect(call.invite(), contact("hop0"));
        for (int hop = 1; hop <= 5; hop++) {
            redirect(peer.awaitRequest("INVITE"), contact("hop" + hop));
        }
        assertThat(call.reply().expect(502).detail()).contains("at most 5 redirects");
        assertThat(received("INVITE")).hasSize(6);
    }

    @Test
    void loopIsNotFollowed() {
        Dialled call = dial();
        redirect(call.invite(), contact("other"));
        redirect(peer.awaitRequest("INVITE"), contact("bob"));
        assertThat(call.reply().expect(502).detail()).contains("no new address");
    }

    @Test
    void globalRefusalEndsTheSearch() {
        Dialled call = dial();
        redirect(call.invite(), contact("one"), contact("two"));
        respond("INVITE", 603);
        assertThat(call.reply().expect(502).text("sipStatus")).isEqualTo("603");
    }

    @Test
    void expectedRedirectIsNotFollowed() {
        Dialled call = dial(Map.of("expect", 302));
        redirect(call.invite(), contact("other"));
        assertThat(call.reply().ok().text("state")).isEqualTo("ended");
    }

    @Test
    void earlyMediaEndsWithTheRedirect() {
        Dialled call = dial();
        peer.response(call.invite(), 183).sdp().send();
        redirect(call.invite(), contact("voicemail"));
        PeerMessage next = respond("INVITE", 180);
        settle();
        assertThat(call(call.id()).text("earlyMedia")).isEqualTo("false");
        peer.respond(next, 486);
    }

    private String contact(String user) {
        return "<" + peer.uri(user) + ">";
    }

    private void redirect(PeerMessage invite, String... contacts) {
        peer.response(invite, 302)
                .header("Contact", String.join(", ", contacts))
                .send();
    }
}
