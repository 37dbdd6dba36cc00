package rung.sip;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import rung.testing.PeerDigest;
import rung.testing.PeerMessage;
import rung.testing.Reply;
import rung.testing.ScriptedPeer;

class ChallengeTest extends PeerTest {
    private final ScriptedPeer server = server(ScriptedPeer.udp());

    @ParameterizedTest
    @ValueSource(strings = {"MD5", "MD5-sess", "SHA-256", "SHA-256-sess", "SHA-512-256", "SHA-512-256-sess", "md5"})
    void everyAlgorithmWithEveryQopIn401And407(String algorithm) {
        for (String qop : Arrays.asList(null, "auth", "auth-int")) {
            for (int status : List.of(401, 407)) {
                var reply = begin("requests", "method", "MESSAGE", "to", "bob", "body", "Grüße");
                PeerMessage first = server.awaitRequest("MESSAGE");
                challenge(first, status, PeerDigest.challenge("pbx", "n", algorithm, qop) + ", opaque=\"o, \\\"p\"");
                PeerMessage second = server.awaitRequest("MESSAGE");
                server.respond(second, 200);
                reply.join().ok();

                assertThat(PeerDigest.verify(second, PASSWORD))
                        .as(second.text())
                        .isTrue();
                assertThat(PeerDigest.fields(second.header(status == 401 ? "Authorization" : "Proxy-Authorization")))
                        .containsEntry("algorithm", algorithm)
                        .containsEntry("opaque", "o, \"p")
                        .extractingByKey("qop")
                        .isEqualTo(qop);
                assertThat(second.cseq()).isEqualTo(first.cseq() + 1);
                assertThat(second.callId()).isEqualTo(first.callId());
                assertThat(second.branch()).isNotEqualTo(first.branch());
            }
        }
    }

    @Test
    void serverOffersAuthIntAndAuth() {
        assertThat(answerTo(PeerDigest.challenge("pbx", "n", null, "auth-int, auth"))
                        .header("Authorization"))
                .contains("qop=auth,")
                .doesNotContain("algorithm");
    }

    @Test
    void serverSendsSeveralChallengesWithAnUnknownAlgorithmFirst() {
        PeerMessage answer = answerTo(
                PeerDigest.challenge("one", "a", "AKAv1-MD5", "auth"),
                "Bearer realm=\"one\"",
                PeerDigest.challenge("one", "b", "SHA-256", "auth") + ", "
                        + PeerDigest.challenge("two", "d", "MD5", null),
                PeerDigest.challenge("one", "c", "MD5", "auth"));
        assertThat(answer.headers("Authorization"))
                .map(header -> PeerDigest.fields(header).get("nonce"))
                .containsExactly("b", "d");
    }

    @Test
    void authUserAndPasswordBeyondAscii() {
        phone("server", server.hostPort(), "authUser", "zoë \"z\"", "password", " pä:ss ");
        PeerMessage answer = answerTo(PeerDigest.challenge("pbx", "n", "SHA-256", "auth"));
        assertThat(PeerDigest.fields(answer.header("Authorization"))).containsEntry("username", "zoë \"z\"");
        assertThat(PeerDigest.verify(answer, " pä:ss ")).isTrue();
    }

    @Test
    void serverKeepsOneNonceAndRefusesARepeatedCount() {
        List<Map<String, String>> answers = Stream.of("n", "n", "other", "n")
                .map(nonce -> PeerDigest.fields(answerTo(PeerDigest.challenge("pbx", nonce, null, "auth"))
                        .header("Authorization")))
                .toList();
        assertThat(answers)
                .map(fields -> fields.get("nc"))
                .containsExactly("00000001", "00000002", "00000001", "00000003");
        assertThat(answers).map(fields -> fields.get("cnonce")).doesNotHaveDuplicates();
    }

    @Test
    void proxyAndThenRegistrarChallenge() {
        var reply = begin("register");
        challenge(server.awaitRequest("REGISTER"), 407, PeerDigest.challenge("edge", "e", null, "auth"));
        challenge(server.awaitRequest("REGISTER"), 401, PeerDigest.challenge("core", "c", null, "auth"));
        PeerMessage both = server.awaitRequest("REGISTER");
        server.respond(both, 200);
        reply.join().ok();
        assertThat(both.header("Proxy-Authorization")).contains("realm=\"edge\"", "nc=00000002");
        assertThat(both.header("Authorization")).contains("realm=\"core\"", "nc=00000001");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", ", stale=TRUE"})
    void serverChallengesAgainWithANewNonce(String stale) {
        var reply = begin("register");
        challenge(server.awaitRequest("REGISTER"), 401, PeerDigest.challenge("pbx", "old", null, "auth"));
        challenge(server.awaitRequest("REGISTER"), 401, PeerDigest.challenge("pbx", "new", null, "auth") + stale);
        PeerMessage third = server.awaitRequest("REGISTER");
        server.respond(third, 200);
        reply.join().ok();
        assertThat(third.headers("Authorization")).singleElement().asString().contains("nonce=\"new\"");
    }

    @ParameterizedTest
    @CsvSource({
        "false, false, 2, rejected the password",
        "true, false, 3, rejected the password",
        "true, true, 7, challenged again"
    })
    void serverNeverAcceptsThePassword(boolean newNonces, boolean stale, int registers, String detail) {
        server.onRequest(request -> challenge(
                request,
                401,
                PeerDigest.challenge("pbx", newNonces ? "n" + request.cseq() : "n", null, "auth") + ", stale="
                        + stale));
        Reply problem = run("register").expect(502);

        assertThat(problem.detail()).contains(detail);
        assertThat(problem.text("sipStatus")).isEqualTo("401");
        assertThat(problem.body()).doesNotContain(PASSWORD);
        assertThat(server.received())
                .filteredOn(request -> !request.retransmission())
                .hasSize(registers);
        Reply phone = rung.get(path);
        assertThat(phone.text("registration.state")).isEqualTo("failed");
        assertThat(phone.text("registration.retryAt")).isNull();
    }

    @Test
    void challengeThatCannotBeAnswered() {
        server.onRequest(request -> challenge(request, 401, PeerDigest.challenge("pbx", "n", "AKAv1-MD5", null)));
        assertThat(run("register").expect(502).detail()).contains("no digest that Rung knows");
        phone("server", server.hostPort(), "password", null);
        assertThat(run("register").expect(502).detail()).contains("has no password");
    }

    @Test
    void challengedInviteIsAcknowledgedAndItsSecondAckCarriesTheCredentials() {
        var reply = begin("invite", "to", "bob");
        PeerMessage first = server.awaitRequest("INVITE");
        challenge(first, 407, PeerDigest.challenge("pbx", "n", "SHA-256", "auth-int"));
        assertThat(server.awaitRequest("ACK").branch()).isEqualTo(first.branch());
        PeerMessage second = server.awaitRequest("INVITE");
        server.respond(second, 200);
        reply.join().ok();
        assertThat(PeerDigest.verify(second, PASSWORD)).isTrue();
        assertThat(server.awaitRequest("ACK").header("Proxy-Authorization"))
                .isEqualTo(second.header("Proxy-Authorization"));
    }

    private PeerMessage answerTo(String... challenges) {
        var reply = begin("requests", "method", "OPTIONS");
        challenge(server.awaitRequest("OPTIONS"), 401, challenges);
        PeerMessage answer = server.awaitRequest("OPTIONS");
        server.respond(answer, 200);
        reply.join().ok();
        return answer;
    }

    private void challenge(PeerMessage request, int status, String... challenges) {
        server.response(request, status)
                .header(status == 401 ? "WWW-Authenticate" : "Proxy-Authenticate", (Object[]) challenges)
                .send();
    }
}
