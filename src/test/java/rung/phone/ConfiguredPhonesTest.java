package rung.phone;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import rung.base.BadSetting;
import rung.testing.PeerDigest;
import rung.testing.PeerMessage;
import rung.testing.Reply;
import rung.testing.RungProcess;
import rung.testing.ScriptedPeer;
import rung.testing.TestRung;

class ConfiguredPhonesTest {
    private final ScriptedPeer server = ScriptedPeer.udp();

    @BeforeEach
    void challengeThenAccept() {
        server.onRequest(request -> {
            if (PeerDigest.verify(request, "s3cret-" + request.uri("From").replaceAll("sip:|@.*", ""))) {
                server.respond(request, 200);
            } else {
                server.response(request, 401)
                        .header("WWW-Authenticate", PeerDigest.challenge("pbx", "n", null, "auth"))
                        .send();
            }
        });
    }

    @AfterEach
    void close() {
        server.close();
    }

    @Test
    void yamlAndEnvironmentDeclarePhonesWhosePasswordsStayOutOfTheLog(@TempDir Path dir) throws IOException {
        Path yaml = Files.writeString(dir.resolve("phones.yaml"), """
                rung:
                  phones:
                    front-desk:
                      address: 0100@pbx.test
                      password: s3cret-0100
                      server: %s
                      register: true
                      audio: off
                      srtp: off
                      answer: 486
                      codecs: [pcma]
                    desk.2:
                      address: 0200@pbx.test
                      auth-user: 0201
                    bob:
                      answer: auto
                """.formatted(server.hostPort()));
        List<String> environment = List.of(
                "env",
                "RUNG_PHONES_TRUNK_ADDRESS=trunk@pbx.test",
                "RUNG_PHONES_TRUNK_PASSWORD=s3cret-trunk",
                "RUNG_PHONES_TRUNK_SERVER=" + server.hostPort(),
                "RUNG_PHONES_TRUNK_AUTH_USER=t1",
                "RUNG_PHONES_TRUNK_DISPLAYNAME=Main",
                "RUNG_PHONES_TRUNK_REGISTER=true");
        try (RungProcess rung =
                RungProcess.start(environment, "spring.config.import=file:" + yaml, "logging.level.rung=trace")) {
            Reply desk =
                    rung.get("/api/phones/front-desk?state=registered&wait=10s").ok();
            assertThat(Stream.of("audio", "srtp", "answer", "codecs.0").map(desk::text))
                    .containsExactly("off", "off", "486", "PCMA");
            assertThat(rung.get("/api/phones/desk.2").ok().text("authUser")).isEqualTo("0201");
            Reply trunk =
                    rung.get("/api/phones/trunk?state=registered&wait=10s").ok();
            assertThat(Stream.of("authUser", "displayName").map(trunk::text)).containsExactly("t1", "Main");
            assertThat(rung.post("/api/phones/bob/register").ok().text("answer"))
                    .isEqualTo("auto");
            rung.put("/api/phones/typo", "{\"password\": s3cret}").expect(400);

            assertThat(rung.get("/api/phones").body()
                            + rung.get("/api/messages").body())
                    .doesNotContain("s3cret");
            rung.terminate();
            assertThat(rung.output()).doesNotContain("s3cret");
        }
    }

    @Test
    void restartKeepsPhonesAndRegistersThoseThatWereRegistered() {
        try (TestRung rung = TestRung.start("rung.lab.enabled=false", "rung.limits.phones=3")) {
            for (String name : List.of("on", "off", "gone")) {
                rung.put("/api/phones/" + name, account(name)).expect(201);
                rung.post("/api/phones/" + name + "/register", Map.of("expires", 99, "headers", Map.of("X-Mine", "1")))
                        .ok();
            }
            assertThat(rung.put("/api/phones/more", account("more")).expect(503).detail())
                    .contains("rung.limits.phones");
            rung.put("/api/phones/on", account("on")).expect(200);
            rung.post("/api/phones/off/unregister").ok();
            rung.delete("/api/phones/gone").ok();

            rung.stop();
            assertThat(lastRegister().header("Contact")).contains("sip:on@").endsWith(";expires=0");
            rung.restart();

            assertThat(rung.get("/api/phones/on?state=registered&wait=10s").ok().text("registration.expires"))
                    .isEqualTo("99");
            assertThat(lastRegister().header("X-Mine")).isEqualTo("1");
            assertThat(rung.get("/api/phones/off").text("registration.state")).isEqualTo("unregistered");
            assertThat(rung.get("/api/phones").items()).hasSize(2);
        }
    }

    @Test
    void wrongFieldEndsTheStartAndNamesTheSetting() {
        assertThatThrownBy(
                        () -> new PhoneSettings(Map.of("desk", PhoneSpec.BLANK)).declaredAccounts(null, phone -> phone))
                .isInstanceOf(BadSetting.class)
                .hasMessageStartingWith("rung.phones.desk.address is required");
    }

    private Map<String, String> account(String name) {
        return Map.of("address", name + "@pbx.test", "password", "s3cret-" + name, "server", server.hostPort());
    }

    private PeerMessage lastRegister() {
        List<PeerMessage> all = server.received();
        return all.get(all.size() - 1);
    }
}
