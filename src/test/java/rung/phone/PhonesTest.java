package rung.phone;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import rung.sip.PeerTest;
import rung.testing.PeerMessage;
import rung.testing.Reply;
import rung.testing.ScriptedPeer;

class PhonesTest extends PeerTest {
    private final ScriptedPeer server = agreeable(peer(ScriptedPeer.udpAndTcp()));

    @Test
    void addressAloneMakesAPhoneWithTheDefaults() {
        Reply phone =
                rung.put(path, Map.of("address", " Zoë <SIP:zoe@pbx.test> ")).expect(201);
        assertThat(Stream.of(
                                "address",
                                "displayName",
                                "authUser",
                                "server",
                                "transport",
                                "answer",
                                "audio",
                                "followTransfers",
                                "hasPassword",
                                "registration.state")
                        .map(phone::text))
                .containsExactly(
                        "sip:zoe@pbx.test",
                        "Zoë",
                        "zoe",
                        null,
                        "udp",
                        "manual",
                        "tone",
                        "false",
                        "false",
                        "unregistered");
        assertThat(rung.get(path).json()).isEqualTo(phone.json());
        assertThat(rung.get("/api/phones?limit=1000").items()).contains(phone.json());
    }

    @Test
    void listIsPagedByName() {
        Reply first = rung.get("/api/phones?limit=1").ok();
        assertThat(first.text("items.0.name")).isEqualTo("alice");
        assertThat(rung.get("/api/phones?limit=1&after=" + first.text("next")).text("items.0.name"))
                .isEqualTo("bob");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", ";transport=TCP", ";lr"})
    void puttingBackWhatGetGaveKeepsPasswordAndRegistration(String parameters) {
        phone(
                "server",
                "sip:" + server.hostPort() + parameters,
                "answer",
                486,
                "sessionExpires",
                "2m",
                "codecs",
                List.of("pcma"));
        Reply before = run("register").ok();
        Reply after = rung.put(path, before.body()).expect(200);

        assertThat(after.json()).isEqualTo(before.json());
        assertThat(after.text("hasPassword")).isEqualTo("true");
        assertThat(after.body() + rung.get("/api/phones?limit=1000").body()).doesNotContain(PASSWORD);
        assertThat(server.received())
                .filteredOn(request -> !request.retransmission())
                .hasSize(1);
    }

    @Test
    void replacingTheAccountRemovesTheOldBindingAndPassword() {
        phone("server", server.hostPort());
        run("register").ok();
        server.awaitRequest("REGISTER");
        Reply replaced = rung.put(path, Map.of("address", "other@pbx.test", "server", server.hostPort()))
                .expect(200);

        assertThat(server.awaitRequest("REGISTER").header("Contact")).isEqualTo("<" + uri() + ">;expires=0");
        assertThat(replaced.text("registration.state")).isEqualTo("unregistered");
        assertThat(replaced.text("hasPassword")).isEqualTo("false");
        assertThat(server.awaitFinal(server.request("OPTIONS", uri()).send()).status())
                .isEqualTo(404);
    }

    @Test
    void registerTrueRegistersAtOnce() {
        phone("server", server.hostPort(), "register", true);
        awaitState("registered");
    }

    @Test
    void deleteHangsUpAndUnregisters() {
        phone("server", server.hostPort());
        run("register").ok();
        server.awaitRequest("REGISTER");
        run("invite", "to", "bob").ok();
        rung.delete(path).ok();

        server.awaitRequest("BYE");
        assertThat(server.awaitRequest("REGISTER").header("Expires")).isEqualTo("0");
        assertThat(rung.get(path).expect(404).detail()).contains("no phone named '" + name + "'");
        run("register").expect(404);
    }

    @Test
    void phoneIsPutAgainWhileItsDeletionWaitsForTheRegistrar() {
        phone("server", server.hostPort());
        run("register").ok();
        server.awaitRequest("REGISTER");
        server.onRequest(request -> {});
        var deleted = rung.send("DELETE", path, null);
        PeerMessage removal = server.awaitRequest("REGISTER");
        run("register").expect(409);

        var put = rung.send(
                "PUT", path, body("address", name + "@pbx.test", "password", PASSWORD, "server", server.hostPort()));
        awaitState("unregistered");
        server.respond(removal, 200);
        deleted.join().ok();
        put.join().ok();
        rung.get(path).ok();
    }

    @Test
    void twoPhonesWithOneUserPartEachGetTheirOwnRequests() {
        phone("server", server.hostPort());
        String twin = path + "-twin";
        rung.put(twin, Map.of("address", name + "@other.test", "server", server.hostPort(), "answer", "486"))
                .ok();
        String contact = rung.post(twin + "/register").ok().text("registration.contact");
        phone("server", server.hostPort(), "answer", "603");
        run("register").ok();

        assertThat(Stream.of(contact, uri()).map(target -> {
                    PeerMessage refusal = server.awaitFinal(
                            server.request("INVITE", target).sdp().send());
                    server.ack(refusal).send();
                    return refusal.status();
                }))
                .containsExactly(486, 603);
        rung.delete(twin).ok();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {}                                                     | address
            {"address": "alice"}                                   | needs a user and a domain
            {"address": "sip:pbx.test"}                            | with a user
            {"address": "tel:+15550100"}                           | with a user
            {"address": "sip:a:hunter2@pbx.test"}                  | password field
            {"address": "sip:a:x/y@hunter2@pbx.test"}              | password field
            {"address": "<sip:a:x/y@hunter2@pbx.test"}             | angle brackets
            {"address": "a@pbx.test", "server": "a:hunter2@pbx"}   | no user
            {"address": "a@pbx.test", "server": "pbx.test:99999"}  | port
            {"address": "a@pbx.test", "transport": "sctp"}         | transport
            {"address": "a@pbx.test", "answer": 302}               | from 400 to 699
            {"address": "a@pbx.test", "codecs": [null]}            | codecs
            {"address": "a@pbx.test", "pasword": "hunter2"}        | password
            {"address": "a@pbx.test", "password": ["hunter2"]}     | password
            {"address": "a@pbx.test", "password": hunter2}         | JSON
            """)
    void badFieldIsNamedAndNoPasswordIsRepeated(String json, String detail) {
        Reply problem = rung.put(path, json).expect(400);
        assertThat(problem.detail()).contains(detail);
        assertThat(problem.body()).doesNotContain("hunter2");
        rung.get(path).expect(404);
    }

    @Test
    void badName() {
        assertThat(rung.put("/api/phones/a%20b", Map.of("address", "a@pbx.test"))
                        .expect(400)
                        .detail())
                .contains("name");
    }
}
