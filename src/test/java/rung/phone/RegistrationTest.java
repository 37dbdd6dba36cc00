package rung.phone;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import rung.sip.PeerTest;
import rung.testing.PeerDigest;
import rung.testing.PeerMessage;
import rung.testing.Reply;
import rung.testing.ScriptedPeer;
import rung.testing.TestRung;

class RegistrationTest extends PeerTest {
    private final ScriptedPeer server = server(ScriptedPeer.udp());

    @Test
    void plainRegister() {
        agreeable(server);
        Reply phone = run("register", "expires", "2m", "headers", Map.of("X-Tag", List.of("a", "b")))
                .ok();
        PeerMessage register = server.awaitRequest("REGISTER");

        assertThat(register.requestUri()).isEqualTo("sip:pbx.test");
        assertThat(List.of(register.uri("From"), register.uri("To"))).containsOnly("sip:" + name + "@pbx.test");
        assertThat(register.header("Contact")).isEqualTo("<" + uri() + ">;expires=120");
        assertThat(register.headers("X-Tag")).containsExactly("a", "b");
        assertThat(phone.text("registration.state")).isEqualTo("registered");
        assertThat(phone.text("registration.expires")).isEqualTo("120");
        assertThat(phone.text("registration.contact")).isEqualTo(uri());
        assertThat(rung.get("/api/flows/" + phone.text("registration.flow")).text("callId"))
                .isEqualTo(register.callId());
    }

    @Test
    void silentServerHearsAStatelessRegisterOnceAndAStatefulOneAgainAndAgain() {
        assertThat(run("register", "stateless", true, "timeout", "400ms")
                        .expect(504)
                        .detail())
                .contains("no response from " + server.hostPort());
        assertThat(server.received()).hasSize(1);
        server.awaitRequest("REGISTER");

        var reply = begin("register");
        PeerMessage stateful = server.awaitRequest("REGISTER");
        server.awaitRetransmission(stateful);
        server.awaitRetransmission(stateful);
        assertThat(rung.get(path).text("registration.state")).isEqualTo("registering");
        server.respond(stateful, 200);
        reply.join().ok();
    }

    @Test
    void challengeToAStatelessRegisterIsAnsweredStatelessly() {
        var reply = begin("register", "stateless", true);
        server.response(server.awaitRequest("REGISTER"), 401)
                .header("WWW-Authenticate", PeerDigest.challenge("pbx", "n", null, "auth"))
                .send();
        PeerMessage second = server.awaitRequest("REGISTER");
        server.expectNo("REGISTER", Duration.ofMillis(3 * T1_MS));
        server.respond(second, 200);
        reply.join().ok();
        assertThat(PeerDigest.verify(second, PASSWORD)).isTrue();
    }

    @Test
    void registrarAnswers423WithMinExpires() {
        var reply = begin("register", "expires", 60);
        server.response(server.awaitRequest("REGISTER"), 423)
                .header("Min-Expires", 1800)
                .send();
        PeerMessage longer = server.awaitRequest("REGISTER");
        server.respond(longer, 200);
        assertThat(reply.join().ok().text("registration.expires")).isEqualTo("1800");
        assertThat(List.of(longer.header("Expires"), longer.param("Contact", "expires")))
                .containsOnly("1800");
    }

    @Test
    void registrarRaisesMinExpiresWithoutEnd() {
        server.onRequest(request -> server.response(request, 423)
                .header("Min-Expires", Long.parseLong(request.header("Expires")) + 1)
                .send());
        assertThat(run("register").expect(502).text("sipStatus")).isEqualTo("423");
    }

    @Test
    void registrarListsOtherDevicesAndOurOwnBindingTimesTheRefresh() {
        var reply = begin("register");
        PeerMessage first = server.awaitRequest("REGISTER");
        PeerMessage ok = server.response(first, 200)
                .set("Contact", "<sip:" + name + "@desk.test>;expires=900, <" + uri() + ">;q=1;expires=1")
                .header("Contact", "<sip:" + name + "@127.0.0.1:9>;expires=800")
                .send();
        assertThat(reply.join().ok().text("registration.expires")).isEqualTo("1");

        PeerMessage refresh = server.awaitRequest("REGISTER");
        assertThat(refresh.since(ok)).isGreaterThan(Duration.ofMillis(500));
        assertThat(refresh.callId()).isEqualTo(first.callId());
        assertThat(refresh.cseq()).isEqualTo(first.cseq() + 1);
        assertThat(rung.get(path).text("registration.state")).isEqualTo("registered");
    }

    @Test
    void registrarGivesTheIntervalInExpiresAlone() {
        server.onRequest(request -> server.response(request, 200)
                .set("Contact", "<" + uri() + ">")
                .set("Expires", 77)
                .send());
        assertThat(run("register").ok().text("registration.expires")).isEqualTo("77");
    }

    @Test
    void registrarGrantsNothing() {
        server.onRequest(request -> server.response(request, 200)
                .set("Contact", "<" + uri() + ">;expires=0")
                .send());
        assertThat(run("register").expect(502).detail()).contains("granted 0 seconds");
    }

    @Test
    void unregisterSaysZeroInBothPlaces() {
        agreeable(server);
        run("register").ok();
        PeerMessage register = server.awaitRequest("REGISTER");
        assertThat(run("unregister").ok().text("registration.state")).isEqualTo("unregistered");
        PeerMessage removal = server.awaitRequest("REGISTER");
        assertThat(removal.header("Contact")).isEqualTo("<" + uri() + ">;expires=0");
        assertThat(removal.header("Expires")).isEqualTo("0");
        assertThat(removal.callId()).isEqualTo(register.callId());
    }

    @Test
    void contactOfTheUsersOwnIsTimedShownAndRemoved() {
        agreeable(server);
        Reply phone = run("register", "headers", Map.of("Contact", "<sip:desk@desk.test>;expires=300"))
                .ok();
        assertThat(phone.text("registration.contact")).isEqualTo("sip:desk@desk.test");
        assertThat(phone.text("registration.expires")).isEqualTo("300");
        server.awaitRequest("REGISTER");
        run("unregister").ok();
        assertThat(server.awaitRequest("REGISTER").headers("Contact"))
                .containsExactly("<sip:desk@desk.test>;expires=0");
    }

    @Test
    void outageIsWaitedOutWithGrowingPauses() {
        PeerMessage refusal = server.respond(awaitRefresh(), 503);
        assertThat(awaitState("failed").text("registration.retryAt")).isNotNull();
        for (int t1s : List.of(2, 4)) {
            PeerMessage retry = server.awaitRequest("REGISTER");
            assertThat(retry.since(refusal)).isGreaterThan(Duration.ofMillis(7L * t1s * T1_MS / 10));
            refusal = server.response(retry, 503)
                    .header("Retry-After", t1s == 4 ? "1 (maintenance)" : "0")
                    .send();
        }
        PeerMessage last = server.awaitRequest("REGISTER");
        assertThat(last.since(refusal)).isGreaterThan(Duration.ofMillis(950));
        server.respond(last, 200);
        awaitState("registered");
    }

    @Test
    void refusedRefreshIsNotRepeatedAndItsBindingGoesWithThePhone() {
        server.respond(awaitRefresh(), 403);
        Reply phone = awaitState("failed");
        assertThat(phone.text("registration.sipStatus")).isEqualTo("403");
        assertThat(phone.text("registration.retryAt")).isNull();
        agreeable(server);
        rung.delete(path).ok();
        assertThat(server.awaitRequest("REGISTER").header("Expires")).isEqualTo("0");
    }

    @Test
    void unregisterOvertakesARegisterThatIsUnderWay() {
        var register = begin("register");
        server.awaitRequest("REGISTER");
        server.onRequest(request -> {
            if (request.header("Expires").equals("0")) {
                server.respond(request, 200);
            }
        });
        run("unregister").ok();
        register.join().expect(409);
    }

    @Test
    void expectMakesARefusalTheSuccess() {
        answering(server, 403);
        assertThat(run("register", "expect", 403).ok().text("registration.state"))
                .isEqualTo("failed");
        agreeable(server);
        assertThat(run("register", "expect", 403).expect(502).detail()).contains("not the expected 403");
    }

    private PeerMessage awaitRefresh() {
        var reply = begin("register", "expires", 1);
        server.respond(server.awaitRequest("REGISTER"), 200);
        reply.join().ok();
        return server.awaitRequest("REGISTER");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "<sip:token@192.0.2.1:7>;expires=8",
                "<sip:desk@192.0.2.9>;expires=900, <sip:USER@192.0.2.1:7>;expires=8",
                "<sip:USER@192.0.2.9>;expires=900, <sip:USER@192.0.2.1:7>;expires=8"
            })
    void registrarListsOurContactRewritten(String contacts) {
        server.onRequest(request -> server.response(request, 200)
                .set("Contact", contacts.replace("USER", name))
                .without("Expires")
                .send());
        assertThat(run("register").ok().text("registration.expires")).isEqualTo("8");
    }

    @Test
    void registerWithAnotherToSendsIt() {
        agreeable(server);
        run("register").ok();
        server.awaitRequest("REGISTER");
        run("register", "headers", Map.of("To", "sip:other@pbx.test")).ok();
        run("unregister").ok();
        assertThat(List.of(server.awaitRequest("REGISTER"), server.awaitRequest("REGISTER")))
                .map(register -> register.uri("To"))
                .containsOnly("sip:other@pbx.test");
    }

    @Test
    void serviceRouteIsInEveryOtherRequestWhileRegistered() {
        List<String> route = List.of("<sip:orig@edge.test;lr>", "<sip:core.test;lr>");
        givingRoute(String.join(", ", route));
        assertThat(run("register").ok().text("registration.serviceRoute.1")).isEqualTo(route.get(1));
        run("invite", "to", "bob").ok();
        run("unregister").ok();
        options("bob").ok();

        assertThat(server.awaitRequest("INVITE").values("Route")).isEqualTo(route);
        assertThat(server.received())
                .filteredOn(request -> !request.method().equals("INVITE"))
                .allMatch(request -> request.header("Route") == null);
    }

    @Test
    void withNoServerTheServiceRouteIsTheFirstHopIfItCanBeFound() {
        ScriptedPeer proxy = agreeable(peer(ScriptedPeer.udp()));
        phone("address", name + "@" + server.hostPort());
        for (ScriptedPeer hop : List.of(proxy, server)) {
            givingRoute("<sip:" + (hop.equals(proxy) ? proxy.hostPort() : "inside.test") + ";lr>");
            run("register").ok();
            options("bob").ok();
            assertThat(hop.awaitRequest("OPTIONS").requestUri()).isEqualTo("sip:bob@" + server.hostPort());
        }
    }

    @Test
    void outboundNamesTheInstanceAndGivesUpRegIdAfter439() {
        String instance = phone("server", server.hostPort(), "outbound", true).text("instanceId");
        var reply = begin("register");
        PeerMessage first = server.awaitRequest("REGISTER");
        agreeable(server).respond(first, 439);
        reply.join().ok();
        run("invite", "to", "bob").ok();

        assertThat(instance).matches("urn:uuid:[0-9a-f-]{36}");
        assertThat(first.header("Contact")).contains(";reg-id=1;+sip.instance=\"<" + instance + ">\"");
        assertThat(first.values("Supported")).contains("outbound", "path");
        assertThat(server.awaitRequest("REGISTER").header("Contact"))
                .contains(instance)
                .doesNotContain("reg-id");
        assertThat(server.awaitRequest("INVITE").uri("Contact")).endsWith(";ob");
    }

    @Test
    void flowTimerBringsKeepAlivesForward() {
        TestRung usual = TestRung.shared();
        server.onRequest(request -> server.response(request, 200)
                .header("Require", "outbound")
                .header("Flow-Timer", 1)
                .send());
        usual.put(path, body("address", "a@pbx.test", "server", server.hostPort(), "outbound", true))
                .ok();
        try {
            assertThat(usual.post(path + "/register").ok().text("registration.outbound"))
                    .isEqualTo("true");
            eventually(() -> assertThat(server.keepAlives()).isGreaterThanOrEqualTo(2));
        } finally {
            usual.delete(path);
        }
    }

    @Test
    void instanceIdIsTheDataDirectorysAndTheNames(@TempDir Path one, @TempDir Path other) {
        String id = new InstanceIds(one).apply("desk");
        assertThat(new InstanceIds(one).apply("desk")).isEqualTo(id);
        assertThat(List.of(new InstanceIds(one).apply("hall"), new InstanceIds(other).apply("desk")))
                .doesNotContain(id);
    }

    private void givingRoute(String route) {
        server.onRequest(request -> {
            if (request.method().equals("REGISTER")) {
                server.response(request, 200).header("Service-Route", route).send();
            } else if (!request.method().equals("ACK")) {
                server.respond(request, 200);
            }
        });
    }
}
