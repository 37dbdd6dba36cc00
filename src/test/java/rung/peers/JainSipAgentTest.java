package rung.peers;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import java.util.concurrent.CompletableFuture;
import javax.sip.ClientTransaction;
import javax.sip.Dialog;
import javax.sip.DialogState;
import javax.sip.ServerTransaction;
import javax.sip.message.Message;
import javax.sip.message.Request;
import javax.sip.message.Response;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.AfterParameterizedClassInvocation;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;
import rung.testing.Reply;
import rung.testing.TestRung;

/** Calls with an ordinary JAIN-SIP agent, which has all the parts of the stack that Rung replaces. */
@ParameterizedClass
@ValueSource(strings = {"udp", "tcp"})
class JainSipAgentTest {
    private static final String PHONE = "meets-jain";
    private static final TestRung rung = TestRung.shared();
    private static JainSipAgent agent;

    @Parameter
    String transport;

    @BeforeParameterizedClassInvocation
    static void start(String transport) throws Exception {
        agent = new JainSipAgent(transport);
        rung.put("/api/phones/" + PHONE, Map.of("address", "sip:" + PHONE + "@calls.test", "audio", "off"))
                .ok();
    }

    @AfterParameterizedClassInvocation
    static void stop() {
        rung.delete("/api/phones/" + PHONE).ok();
        agent.close();
    }

    @Test
    void itCallsRung() throws Exception {
        Dialog dialog = callRung().getDialog();
        String call = ringingCall();

        var progress = command(call, "progress");
        agent.send(dialog, dialog.createPrack(agent.awaitResponse(183, "INVITE")));
        agent.awaitResponse(200, "PRACK");
        progress.join().ok();

        var answer = command(call, "answer");
        Response ok = agent.awaitResponse(200, "INVITE");
        agent.acknowledge(dialog, ok);
        assertThat(answer.join().ok().text("localTag")).isEqualTo(dialog.getRemoteTag());
        assertThat(dialog.getState()).isEqualTo(DialogState.CONFIRMED);
        assertThat(body(ok)).contains("a=rtpmap:0 PCMU/8000");

        agent.send(dialog, agent.withSdp(dialog.createRequest("INVITE"), "sendonly"));
        Response held = agent.awaitResponse(200, "INVITE");
        agent.acknowledge(dialog, held);
        assertThat(body(held)).contains("a=recvonly");

        var bye = command(call, "bye");
        answerOk("BYE");
        assertThat(bye.join().ok().text("remoteHold")).isEqualTo("true");
        assertThat(dialog.getState()).isEqualTo(DialogState.TERMINATED);
        assertHealthy(call);
    }

    @Test
    void rungCallsIt() throws Exception {
        var invite = rung.postAsync("/api/phones/" + PHONE + "/invite", Map.of("to", agent.uri()));
        ServerTransaction transaction = agent.awaitTransaction("INVITE");
        Dialog dialog = transaction.getDialog();
        dialog.sendReliableProvisionalResponse(
                agent.withSdp(agent.tagged(dialog.createReliableProvisionalResponse(183)), "sendrecv"));
        answerOk("PRACK");
        transaction.sendResponse(agent.withSdp(agent.response(transaction, 200), "sendrecv"));
        assertThat(agent.awaitRequest("ACK").getDialog()).isSameAs(dialog);
        String call = invite.join().ok().text("id");

        var hold = command(call, "hold");
        ServerTransaction reinvite = agent.awaitTransaction("INVITE");
        assertThat(reinvite.getDialog()).isSameAs(dialog);
        assertThat(body(reinvite.getRequest())).contains("a=sendonly");
        reinvite.sendResponse(agent.withSdp(agent.response(reinvite, 200), "recvonly"));
        agent.awaitRequest("ACK");
        assertThat(hold.join().ok().text("localHold")).isEqualTo("true");

        Request info = dialog.createRequest("INFO");
        info.setContent("Signal=5\r\n", agent.headers.createContentTypeHeader("application", "dtmf-relay"));
        agent.send(dialog, info);
        agent.awaitResponse(200, "INFO");
        agent.send(dialog, dialog.createRequest("BYE"));
        agent.awaitResponse(200, "BYE");

        Reply ended =
                rung.get("/api/calls/" + call + "?state=ended&dtmf=5&wait=10s").ok();
        assertThat(ended.text("endedBy") + " " + ended.text("endReason")).isEqualTo("remote bye");
        assertHealthy(call);
    }

    @Test
    void itCancels() throws Exception {
        ClientTransaction invite = callRung();
        String call = ringingCall();

        agent.send(invite.createCancel());

        agent.awaitResponse(200, "CANCEL");
        agent.awaitResponse(487, "INVITE");
        assertThat(rung.get("/api/calls/" + call).text("endReason")).isEqualTo("cancelled");
        assertHealthy(call);
    }

    @Test
    void rungCancels() throws Exception {
        rung.post("/api/phones/" + PHONE + "/invite?async=true", Map.of("to", agent.uri()))
                .ok();
        ServerTransaction invite = agent.awaitTransaction("INVITE");
        invite.sendResponse(agent.response(invite, 180));
        String call = ringingCall();

        var cancel = command(call, "cancel");
        answerOk("CANCEL");
        invite.sendResponse(agent.response(invite, 487));

        assertThat(cancel.join().ok().text("sipStatus")).isEqualTo("487");
        assertHealthy(call);
    }

    private ClientTransaction callRung() throws Exception {
        ClientTransaction invite = agent.invite("sip:" + PHONE + "@127.0.0.1:" + rung.sipPort());
        agent.awaitResponse(180, "INVITE");
        return invite;
    }

    private String ringingCall() {
        return rung.get("/api/calls?state=ringing&wait=10s&phone=" + PHONE).ok().text("items.0.id");
    }

    private CompletableFuture<Reply> command(String call, String verb) {
        return rung.postAsync("/api/calls/" + call + "/" + verb);
    }

    private void answerOk(String method) throws Exception {
        ServerTransaction transaction = agent.awaitTransaction(method);
        transaction.sendResponse(agent.response(transaction, 200));
    }

    private void assertHealthy(String call) {
        String flow = rung.get("/api/calls/" + call).text("flow");
        assertThat(rung.get("/api/flows/" + flow + "?state=finished&wait=10s")
                        .ok()
                        .at("findings")
                        .findValuesAsString("severity"))
                .doesNotContain("warning", "error");
        assertThat(rung.get("/api/messages?flow=" + flow).json().findValuesAsString("transport"))
                .containsOnly(transport);
    }

    private static String body(Message message) {
        return new String(message.getRawContent(), UTF_8);
    }
}
