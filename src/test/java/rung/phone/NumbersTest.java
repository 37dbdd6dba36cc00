package rung.phone;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rung.sip.PeerTest;
import rung.sip.text.Tokens;
import rung.testing.PeerMessage;
import rung.testing.ScriptedPeer;

/** The numbers that a phone has, takes and dials. */
class NumbersTest extends PeerTest {
    private final ScriptedPeer server = agreeable(server(ScriptedPeer.udp()));

    @Test
    void userPhoneIsInAnInviteAndNotInARegister() {
        phone("server", server.hostPort(), "address", "sip:+4930555@pbx.test;user=phone");
        run("register").ok();
        run("invite", "to", "+4940123").ok();

        assertThat(server.awaitRequest("REGISTER").text()).doesNotContain("user=phone");
        PeerMessage invite = server.awaitRequest("INVITE");
        assertThat(List.of(invite.requestUri(), invite.uri("To"), invite.uri("From")))
                .allMatch(uri -> uri.endsWith("@pbx.test;user=phone"));
        assertThat(invite.uri("Contact")).doesNotContain("user=");
    }

    @Test
    void serversRoutingParametersStayOutOfTheAddress() {
        assertThat(phone("server", "sip:" + server.hostPort() + ";lr;ob", "address", "1001")
                        .text("address"))
                .isEqualTo("sip:1001@" + server.hostPort());
    }

    @Test
    void mostExactNumberFindsThePhone() {
        String other = "/api/phones/" + name + "-any";
        phone("numbers", List.of("+49 30 777", "+4930888*"));
        assertThat(phoneFor("5550")).isEqualTo("404");
        rung.put(other, body("address", "trunk@pbx.test", "numbers", List.of("*", "49308889")))
                .ok();
        try {
            assertThat(Stream.of("4930777", "+4930777", "+49308881").map(this::phoneFor))
                    .containsOnly(name);
            assertThat(Stream.of("5550", "49307770", "+49308889").map(this::phoneFor))
                    .containsOnly(name + "-any");
        } finally {
            rung.delete(other).ok();
        }
        phone();
        assertThat(phoneFor("4930777")).isEqualTo("404");
    }

    @Test
    void callToOneOfItsNumbersIsAnswered() {
        phone("server", server.hostPort(), "numbers", List.of("+4930666"), "answer", "auto");
        PeerMessage ok = answered(
                server,
                server.request("INVITE", "sip:+4930666@127.0.0.1:" + rung.sipPort())
                        .sdp());
        assertThat(server.awaitFinal(server.dialog(ok).bye()).status()).isEqualTo(200);
    }

    @ParameterizedTest
    @CsvSource({"true, sip:*21%23@pbx.test", "false, sip:*21#@pbx.test"})
    void hashIsEscapedUnlessThePhoneSaysNot(boolean escape, String uri) {
        server.lenient();
        phone("server", server.hostPort(), "escapeHash", escape);
        run("invite", "to", "*21#").ok();
        assertThat(server.awaitRequest("INVITE").requestUri()).isEqualTo(uri);
    }

    @Test
    void badValuesAreNamed() {
        Map.of("numbers", List.of("bob@pbx.test"), "trustedHosts", List.of("10.0.0.0/8"), "instanceId", "a\"b")
                .forEach((field, value) -> assertThat(rung.put(path, body("address", "a@pbx.test", field, value))
                                .expect(400)
                                .detail())
                        .startsWith(field));
    }

    private String phoneFor(String number) {
        PeerMessage answer =
                server.awaitFinal(server.request("OPTIONS", "sip:" + number + "@127.0.0.1:" + rung.sipPort())
                        .send());
        return answer.status() == 200 ? Tokens.phoneIn(answer.toTag()) : Integer.toString(answer.status());
    }
}
