package rung.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import rung.testing.Events;
import rung.testing.Reply;
import rung.testing.ScriptedPeer;
import rung.testing.TestRung;
import rung.trace.Trace;
import rung.trace.Traffic;
import rung.wire.Direction;
import tools.jackson.databind.node.ObjectNode;

/** What the page and the exports are told of real calls on the lab server. */
class LadderRoutesTest {
    private final TestRung rung = TestRung.shared();
    private final List<String> phones = new ArrayList<>();

    @AfterEach
    void deletePhones() {
        phones.forEach(name -> rung.delete("/api/phones/" + name).ok());
    }

    @Test
    void aTransferredCallIsToldInTheListOnTheSocketAndInTheExportAlike() {
        Stream.of("lr-a", "lr-b", "lr-c").forEach(this::registered);
        try (Events events = rung.events("phone=lr-a")) {
            Reply call =
                    rung.post("/api/phones/lr-a/invite", Map.of("to", "lr-b")).ok();
            String path = "/api/calls/" + call.text("id");
            String flow = call.text("flow");
            rung.post(path + "/dtmf", Map.of("digits", "4")).ok();
            Stream.of("/hold", "/resume")
                    .forEach(action -> rung.post(path + action).ok());
            rung.post(path + "/transfer", Map.of("to", "lr-c")).ok();

            List<String> said =
                    List.of("INVITE PCMU PCMA", "re-INVITE hold", "re-INVITE resume", "REFER to lr-c", "NOTIFY 200 OK");
            assertThat(events.until(event -> event.path("summary").asString("").equals("NOTIFY 200 OK")))
                    .extracting(event -> event.path("summary").asString(""))
                    .containsSubsequence(said);
            Reply messages = rung.get("/api/messages?phone=lr-a&flow=" + flow);
            assertThat(messages.items())
                    .extracting(message -> message.path("summary").asString())
                    .containsSubsequence(said);
            assertThat(List.of(
                            messages.text("items.0.src"),
                            messages.text("items.0.dst"),
                            messages.text("items.0.sdpAddress")))
                    .containsExactly(
                            "127.0.0.1:" + rung.sipPort(), "127.0.0.1:" + rung.labPort(), call.text("audio.local"));
            assertThat(rung.get("/api/flows/" + flow + "/ladder.txt?sdp").body())
                    .containsSubsequence(said)
                    .contains(
                            "Call from lr-a (sip:lr-a@rung.test) to lr-b",
                            "Outcome: answered (200 OK), set-up ",
                            "= digit 4 =",
                            "(" + call.text("audio.local") + ")");
            assertThat(rung.get("/api/flows/" + flow + "/bands").items())
                    .extracting(band ->
                            band.path("from").asString() + ">" + band.path("to").asString())
                    .containsOnly("lr-a>lr-b", "lr-b>lr-a");
            assertThat(rung.get("/api/flows/" + flow).text("related.0"))
                    .isEqualTo(rung.get("/api/flows/latest?phone=lr-c").text("id"));

            // Every INVITE names REFER in its Allow.
            assertThat(found("text=refer&phone=lr-b")).containsExactly(flow);
            assertThat(found("text=sendonly+LR-A")).containsExactly(flow);
            assertThat(found("q=sendonly+lr-a")).isEmpty();
            assertThat(found("text=202+lr-c&phone=lr-c")).isEmpty();
        }
    }

    @Test
    void aSearchReachesTheEndOfALongFlow() {
        Trace trace = rung.bean(Trace.class);
        Traffic traffic = new Traffic(trace).refresh(1, 40);
        traffic.raw(
                Direction.IN,
                traffic.text("200 40 REGISTER").replace("Reason", "Far_Down").getBytes(UTF_8));
        trace.flushed().join();

        assertThat(found("text=far_down")).containsExactly(traffic.flow());
        assertThat(found("text=far%25down")).isEmpty();
    }

    @Test
    void aStatelessRequestSaysSo() {
        registered("lr-s");
        rung.post("/api/phones/lr-s/register", Map.of("stateless", true)).ok();

        assertThat(rung.get("/api/messages?phone=lr-s&kind=request").items())
                .extracting(message -> message.path("stateless").asBoolean())
                .startsWith(false, false)
                .endsWith(true);
    }

    @Test
    void aHostIsNamedByItsAddressWithOrWithoutThePort() {
        Trace trace = rung.bean(Trace.class);
        String flow = new Traffic(trace).peer(5999).play(">OPTIONS 1").flow();
        trace.flushed().join();
        try (Events events = rung.events("")) {
            assertThat(rung.put("/api/hosts/localhost", Map.of("name", " any port "))
                            .ok()
                            .text("address"))
                    .isEqualTo("127.0.0.1");
            assertThat(events.next("host").at("/host/name").asString()).isEqualTo("any port");
            assertThat(rung.get("/api/flows/" + flow + "/ladder.txt").body()).contains("any port");
            rung.put("/api/hosts/127.0.0.1:5999", Map.of("name", "edge")).ok();
            assertThat(rung.get("/api/flows/" + flow + "/ladder.svg").body())
                    .contains(">edge<")
                    .doesNotContain("any port");
        } finally {
            rung.delete("/api/hosts/127.0.0.1").expect(204);
        }
        rung.get("/api/hosts/127.0.0.1").expect(404);
        rung.put("/api/hosts/%5B2001:DB8:0::7%5D:5060", Map.of("name", "six")).ok();
        assertThat(rung.get("/api/hosts").items())
                .extracting(host -> host.path("address").asString())
                .containsExactly("127.0.0.1:5999", "[2001:db8::7]:5060");
        assertThat(rung.put("/api/hosts/pbx.example.com", Map.of("name", "x"))
                        .expect(400)
                        .detail())
                .contains("IP address");
        Stream.of("", "two\nlines", "x".repeat(41))
                .forEach(name ->
                        rung.put("/api/hosts/192.0.2.1", Map.of("name", name)).expect(400));
    }

    @Test
    void aFormCanLeaveTheTransportToDnsOrStateIt() {
        registered("lr-t");
        ObjectNode phone = (ObjectNode) rung.get("/api/phones/lr-t").json();

        assertThat(rung.put("/api/phones/lr-t", phone).ok().text("autoTransport"))
                .isEqualTo("true");
        assertThat(rung.put("/api/phones/lr-t", phone.put("autoTransport", false))
                        .ok()
                        .text("autoTransport"))
                .isEqualTo("false");
        assertThat(rung.put("/api/phones/lr-t", phone.put("autoTransport", true).put("transport", "tcp"))
                        .ok()
                        .text("transport"))
                .isEqualTo("tcp");
    }

    @Test
    void aCorrectedServerIsSavedWithoutAWordToTheOneThatNeverAnswered() {
        phones.add("lr-p");
        try (ScriptedPeer deaf = ScriptedPeer.udp()) {
            rung.put("/api/phones/lr-p", Map.of("address", "sip:lr-p@rung.test", "server", deaf.hostPort()))
                    .ok();
            var register = rung.postAsync("/api/phones/lr-p/register");
            deaf.awaitRequest("REGISTER");

            rung.put("/api/phones/lr-p", Map.of("address", "sip:lr-p@rung.test"))
                    .ok();

            assertThat(register.join().expect(409).detail()).contains("replaced");
            assertThat(rung.get("/api/messages?phone=lr-p").body()).doesNotContain("unregister");
        }
    }

    private void registered(String name) {
        phones.add(name);
        rung.put(
                        "/api/phones/" + name,
                        Map.of("address", "sip:" + name + "@rung.test", "answer", "auto", "followTransfers", true))
                .ok();
        rung.post("/api/phones/" + name + "/register").ok();
    }

    private List<String> found(String query) {
        return rung.get("/api/flows?" + query).ok().items().stream()
                .map(flow -> flow.path("id").asString())
                .toList();
    }
}
