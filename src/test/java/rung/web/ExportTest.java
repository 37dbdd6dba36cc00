package rung.web;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import rung.diagnosis.Stage;
import rung.testing.Reply;
import rung.testing.ScriptedPeer;
import rung.testing.TestRung;

/** Exports of a challenged registration and of a call that is refused. */
class ExportTest {
    private static final TestRung RUNG = TestRung.shared();
    private static Stage stage;
    private static String registration;
    private static String call;

    @BeforeAll
    static void record() {
        stage = new Stage(RUNG, ScriptedPeer.udp());
        stage.set("password", "secret", "srtp", "required");
        stage.peer.onRequest(request -> {
            if (request.method().equals("INVITE")) {
                stage.peer.respond(request, 486);
            } else if (request.header("Authorization") != null
                    && request.method().equals("REGISTER")) {
                stage.peer.respond(request, 200);
            } else if (request.method().equals("REGISTER")) {
                stage.challenge(request, 401, "MD5");
            }
        });
        registration = stage.register().join().ok().text("registration.flow");
        call = stage.command("invite", Map.of("to", "busy")).join().expect(502).text("flow");
    }

    @AfterAll
    static void close() {
        stage.close();
    }

    @Test
    void everyLadderShowsBothFlowsInOrderAndTheFinding() {
        Map.of("txt", "text/plain", "mmd", "text/plain", "svg", "image/svg+xml").forEach((extension, type) -> {
            Reply ladder = RUNG.get(
                            "/api/flows/" + call + "/ladder." + extension + "?with=" + registration + "," + call)
                    .ok();
            assertThat(ladder.header("Content-Type")).startsWith(type);
            assertThat(ladder.header("Rung-Omitted")).isEqualTo("0");
            assertThat(ladder.body())
                    .containsSubsequence(
                            stage.phone,
                            stage.peer.hostPort(),
                            "401 Unauthorized",
                            "200 OK",
                            "INVITE PCMU PCMA SRTP",
                            "486 Busy Here")
                    .contains("Flow 2", "warning: refused", "with credentials", "Outcome: refused (486 Busy Here)")
                    .doesNotContain("response=", "inline:");
        });
    }

    @Test
    void maskHidesTheDigestResponseAndTheKey() {
        String response = stage.peer
                .await("credentials", message -> message.header("Authorization") != null)
                .param("Authorization", "response");
        String key = stage.peer.awaitRequest("INVITE").sdpLine("a=crypto").split("inline:")[1];
        for (String file : new String[] {"capture.pcap", "ladder.txt", "ladder.svg"}) {
            String path = "/api/flows/" + call + "/" + file + "?messages=true&with=" + registration;
            assertThat(text(path)).contains(response, key);
            assertThat(text(path + "&mask=true")).hasSameSizeAs(text(path)).doesNotContain(response, key);
            assertThat(text(path + "&mask")).doesNotContain(response, key);
        }
    }

    @Test
    void anUnknownFlowIsNamed() {
        assertThat(RUNG.get("/api/flows/" + call + "/ladder.txt?with=fnone")
                        .expect(404)
                        .detail())
                .contains("fnone");
        RUNG.get("/api/flows/" + call + "/ladder.txt?with=" + "a,".repeat(20)).expect(400);
    }

    private static String text(String path) {
        return new String(RUNG.get(path).ok().bytes(), ISO_8859_1);
    }
}
