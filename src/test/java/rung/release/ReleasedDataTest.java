package rung.release;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.flywaydb.core.Flyway;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.AfterParameterizedClassInvocation;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.util.FileSystemUtils;
import rung.testing.PeerDigest;
import rung.testing.PeerMessage;
import rung.testing.Reply;
import rung.testing.Scratch;
import rung.testing.ScriptedPeer;
import rung.testing.TestRung;

/** The data directory of each release opens, whole, and takes new data. {@link PinRelease} says what it holds. */
@ParameterizedClass
@MethodSource("rung.release.Release#all")
class ReleasedDataTest {
    private static TestRung rung;

    @Parameter
    Release release;

    @BeforeParameterizedClassInvocation
    static void open(Release release) throws IOException {
        Path copy = Scratch.directory("release");
        FileSystemUtils.copyRecursively(release.data(), copy);
        rung = TestRung.start("rung.data-dir=" + copy);
    }

    @AfterParameterizedClassInvocation
    static void close() {
        rung.close();
    }

    @Test
    void givesTheSameAnswers() throws IOException {
        assertThat(Answers.read(release.answers()))
                .isNotEmpty()
                .flatMap(
                        then -> Answers.differences(then.question(), then.answer(), Answers.ask(rung, then.question())))
                .isEmpty();
    }

    @Test
    void itsMigrationsAreUnedited() {
        var result = Flyway.configure()
                .dataSource(Answers.dataSource(rung.dataDir().resolve("rung.db")))
                .load()
                .validateWithResult();

        assertThat(result.validationSuccessful).as(result::getAllErrorMessages).isTrue();
        assertThat(result.validateCount).isGreaterThanOrEqualTo(2);
    }

    @Test
    void aPhoneThatWasRegisteredRegistersAgainInTheSameWay() {
        Reply alice = rung.get("/api/phones/alice?state=registered&wait=10s").ok();
        String flow = alice.text("registration.flow");

        assertThat(rung.get("/api/messages?wait=10s&flow=" + flow).ok().text("items.0.raw"))
                .contains("Expires: 1234\r\n", "X-Pinned: yes\r\n");
    }

    @Test
    void aStoredPasswordStillAnswersAChallenge() {
        try (ScriptedPeer peer = ScriptedPeer.udp()) {
            var options =
                    rung.postAsync("/api/phones/desk/requests", Map.of("method", "OPTIONS", "to", peer.uri("pbx")));
            peer.response(peer.awaitRequest("OPTIONS"), 401)
                    .header("WWW-Authenticate", PeerDigest.challenge("pbx", "n", "MD5", "auth"))
                    .send();
            PeerMessage again = peer.awaitRequest("OPTIONS");
            peer.respond(again, 200);

            options.join().ok();
            assertThat(PeerDigest.verify(again, PinRelease.PASSWORD)).isTrue();
        }
    }

    @Test
    void aNewCallTakesNoOldIdOrSeq() {
        int calls = rung.get("/api/calls").items().size();
        long newest = rung.get("/api/messages?last=1").at("items.0.seq").asLong();

        Reply call = rung.post("/api/phones/alice/invite", Map.of("to", "486", "expect", 486))
                .ok();

        assertThat(rung.get("/api/calls").items()).hasSize(calls + 1).first().isEqualTo(call.json());
        assertThat(rung.get("/api/flows/" + call.text("flow")).at("firstSeq").asLong())
                .isGreaterThan(newest);
    }
}
