package rung.lab;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import rung.base.PracticeServer;
import rung.sip.PeerTest;
import rung.testing.Loopback;
import rung.testing.PeerDigest;
import rung.testing.PeerMessage;
import rung.testing.Reply;
import rung.testing.ScriptedPeer;

class LabTest extends PeerTest {
    private final String lab = "127.0.0.1:" + rung.labPort();

    @BeforeEach
    void phoneAtTheLab() {
        labPhone("udp");
    }

    @Test
    void firstMinute() {
        String flow = rung.post("/api/phones/alice/register").ok().text("registration.flow");
        assertThat(rung.get("/api/messages?kind=response&flow=" + flow).items())
                .map(message -> message.get("status").asInt())
                .startsWith(401)
                .endsWith(200);
        String call = "/api/calls/"
                + rung.post("/api/phones/alice/invite", "{\"to\": \"echo\"}")
                        .ok()
                        .text("id");
        rung.get(call + "?wait=10s&heard=true").ok();
        assertThat(rung.post("/api/calls/latest/bye").ok().text("state")).isEqualTo("ended");
        rung.post("/api/phones/alice/unregister").ok();
    }

    @Test
    void wrongPasswordIsRefusedAfterOneTry() {
        phone("address", name + "@rung.test", "server", lab);
        assertThat(run("register").expect(502).detail()).contains("rejected the password");
        assertThat(trace())
                .filteredOn(message -> !message.get("retransmission").asBoolean())
                .hasSize(4);
    }

    @ParameterizedTest
    @ValueSource(ints = {400, 401, 404, 407, 422, 486, 491, 503, 603, 699})
    void numberGivesItsStatus(int status) {
        assertThat(run("invite", "to", Integer.toString(status))
                        .expect(502)
                        .at("sipStatus")
                        .asInt())
                .isEqualTo(status);
    }

    @Test
    void ringRingsUntilItIsCancelled() {
        String call = "/api/calls/"
                + run("invite?async=true", "to", "ring").expect(202).text("id");
        rung.get(call + "?wait=5s&state=ringing").ok();
        assertThat(rung.post(call + "/cancel").ok().text("sipStatus")).isEqualTo("487");
    }

    @Test
    void silentNeverResponds() {
        run("invite", "to", "silent", "timeout", "300ms").expect(504);
        assertThat(trace())
                .isNotEmpty()
                .allMatch(message -> message.get("direction").asString().equals("out"));
    }

    @Test
    void echoIsHeldAndSendsDigitsBack() {
        String call = "/api/calls/" + run("invite", "to", "echo").ok().text("id");
        rung.post(call + "/hold").ok();
        rung.post(call + "/resume").ok();
        rung.post(call + "/dtmf", body("digits", "1#", "mode", "info")).ok();
        rung.get(call + "?wait=5s&dtmf=1%23").ok();
    }

    @ParameterizedTest
    @CsvSource({"udp, udp", "tcp, udp", "udp, tcp", "tcp, tcp"})
    void callBetweenPhonesIsRecordRouted(String callerTransport, String calleeTransport) {
        labPhone(callerTransport);
        String callee = name + "-callee";
        rung.put(
                        "/api/phones/" + callee,
                        body(
                                "address",
                                callee + "@rung.test",
                                "server",
                                lab,
                                "password",
                                PracticeServer.PASSWORD,
                                "transport",
                                calleeTransport,
                                "answer",
                                "auto",
                                "audio",
                                "off"))
                .ok();
        rung.post("/api/phones/" + callee + "/register").ok();

        Reply call = run("invite", "to", callee).ok();
        String theirs = rung.get("/api/calls?wait=5s&state=established&phone=" + callee)
                .ok()
                .text("items.0.id");
        rung.post("/api/calls/" + call.text("id") + "/hold").ok();
        rung.post("/api/calls/" + theirs + "/bye").ok();
        assertThat(rung.get("/api/calls/" + call.text("id") + "?wait=5s&state=ended")
                        .ok()
                        .text("endedBy"))
                .isEqualTo("remote");
        assertThat(rung.get("/api/messages?flow=" + call.text("flow")).items())
                .allMatch(message -> message.get("remote").asString().equals(lab));

        rung.delete("/api/phones/" + callee).ok();
        assertThat(run("invite", "to", callee).expect(502).text("sipStatus")).isEqualTo("480");
    }

    @Test
    void otherDomainIsRefusedWithAdvice() {
        Reply problem = run("invite", "to", "bob@elsewhere.test").expect(502);
        assertThat(problem.text("sipStatus")).isEqualTo("404");
        assertThat(problem.body()).contains("reaches only this machine");
    }

    @Test
    void nextHopThatRefusesTheConnectionIsNamed() {
        String nobody = "127.0.0.1:" + Loopback.freePort();
        Reply problem = run("invite", "to", "bob@" + nobody + ";transport=tcp").expect(502);
        assertThat(problem.text("sipStatus")).isEqualTo("503");
        assertThat(problem.body()).contains("No connection to " + nobody);
    }

    @Test
    void anotherAgentRegistersIsCalledAndRemovesAllItsBindings() {
        ScriptedPeer guest = answering(peer(ScriptedPeer.udp()), 486);
        assertThat(register(guest, "*", 60).status()).isEqualTo(400);
        assertThat(register(guest, "<" + guest.uri("guest") + ">", 9999).param("Contact", "expires"))
                .isEqualTo("3600");
        run("invite", "to", "guest", "expect", 486).ok();
        PeerMessage invite = guest.awaitRequest("INVITE");
        assertThat(invite.header("Record-Route")).isEqualTo("<sip:" + lab + ";lr>");
        assertThat(invite.header("Max-Forwards")).isEqualTo("69");
        assertThat(guest.awaitRequest("ACK").branch()).isEqualTo(invite.branch());

        assertThat(register(guest, "*", 0).header("Contact")).isNull();
        run("invite", "to", "guest", "expect", 480).ok();
    }

    private PeerMessage register(ScriptedPeer guest, String contact, int expires) {
        String uri = "sip:" + lab;
        String challenge = guest.awaitFinal(guest.request("REGISTER", uri)
                        .set("To", "<sip:guest@rung.test>")
                        .send())
                .header("WWW-Authenticate");
        return guest.awaitFinal(guest.request("REGISTER", uri)
                .set("To", "<sip:guest@rung.test>")
                .set("Contact", contact)
                .header("Expires", expires)
                .header(
                        "Authorization",
                        PeerDigest.answer(challenge, "REGISTER", uri, "guest", PracticeServer.PASSWORD))
                .send());
    }

    private void labPhone(String transport) {
        phone(
                "address",
                name + "@rung.test",
                "server",
                lab,
                "password",
                PracticeServer.PASSWORD,
                "transport",
                transport);
    }
}
