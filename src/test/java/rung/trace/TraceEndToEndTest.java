package rung.trace;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import rung.testing.Events;
import rung.testing.PeerMessage;
import rung.testing.Reply;
import rung.testing.RungClient;
import rung.testing.RungProcess;
import rung.testing.ScriptedPeer;
import rung.testing.TestRung;
import tools.jackson.databind.JsonNode;

/** The store under real calls. */
class TraceEndToEndTest {
    private static final Map<String, String> ECHO = Map.of("to", "echo", "audio", "off");

    /** Calls the lab and hangs up. */
    private static Reply call(RungClient rung) {
        String id = rung.post("/api/phones/alice/invite", ECHO).ok().text("id");
        return rung.post("/api/calls/" + id + "/bye").ok();
    }

    @Test
    void aRestartKeepsPhonesCallsAndMessagesAndClearingTakesCallsWithTheirFlows() {
        try (TestRung rung = TestRung.start()) {
            rung.put("/api/phones/carol", Map.of("address", "sip:carol@rung.test", "answer", "486"))
                    .ok();
            String registration = rung.post("/api/phones/alice/register").ok().text("registration.flow");
            Reply ended = call(rung);
            String path = "/api/flows/" + ended.text("flow");
            JsonNode flow = rung.get(path + "?state=finished&wait=10s").ok().json();
            List<JsonNode> messages = rung.get("/api/messages").items();
            assertThat(rung.get("/api/flows/latest").json()).isEqualTo(flow);

            rung.restart();
            assertThat(rung.get("/api/phones/carol").ok().text("answer")).isEqualTo("486");
            assertThat(rung.get("/api/calls/" + ended.text("id")).json()).isEqualTo(ended.json());
            assertThat(rung.get(path).json()).isEqualTo(flow);
            String renewed =
                    rung.get("/api/phones/alice?state=registered&wait=10s").ok().text("registration.flow");
            List<JsonNode> after = rung.get("/api/messages").items();
            assertThat(after).startsWith(messages.toArray(JsonNode[]::new)).hasSizeGreaterThan(messages.size());
            assertThat(after.get(after.size() - 1).path("seq").asInt()).isEqualTo(after.size());

            assertThat(rung.delete("/api/flows").ok().text("removed")).isEqualTo("2");
            rung.get("/api/flows/" + registration).expect(404);
            rung.get("/api/calls/" + ended.text("id")).expect(404);
            assertThat(rung.get("/api/flows").items())
                    .extracting(f -> f.path("id").asString())
                    .containsExactly(renewed);
        }
    }

    @Test
    void whateverAClientHasSeenOutlivesKill9() {
        try (RungProcess rung = RungProcess.start();
                Events events = rung.events("after=0")) {
            CompletableFuture<Void> calling = CompletableFuture.runAsync(() -> {
                for (int i = 0; i < 10_000; i++) {
                    call(rung);
                }
            });
            List<JsonNode> seen =
                    new ArrayList<>(events.until(event -> event.path("seq").asInt(0) == 150));
            rung.kill();
            events.closed().join();
            await().until(calling::isCompletedExceptionally);
            for (JsonNode event; (event = events.poll(Duration.ZERO)) != null; ) {
                seen.add(event);
            }
            seen.removeIf(event -> !event.has("seq"));

            rung.restart();
            assertThat(rung.get("/api/messages?limit=" + seen.size()).items()).isEqualTo(seen);
            String flow = seen.get(seen.size() - 1).path("flow").asString();
            assertThat(rung.get("/api/flows/" + flow).ok().at("lastSeq").asInt())
                    .isGreaterThanOrEqualTo(seen.size());
            assertThat(rung.get("/api/flows/" + call(rung).text("flow"))
                            .at("firstSeq")
                            .asInt())
                    .isGreaterThan(seen.size());
        }
    }

    @Test
    void callsGoOnWhileTheFileCannotGrowAndEveryoneIsTold() {
        try (TestRung rung = TestRung.start();
                Events events = rung.events("")) {
            // SQLite reports this limit as it does a full disk.
            Trace trace = rung.bean(Trace.class);
            trace.commit(s -> s.script("PRAGMA max_page_count = 1")).join();
            for (int i = 0; i < 50 && trace.status().unrecorded() < 10; i++) {
                assertThat(call(rung).text("state")).isEqualTo("ended");
            }
            JsonNode told = events.next(event -> event.path("unrecorded").asInt(0) >= 10);
            assertThat(told.path("reason").asString()).contains("is full");
            assertThat(rung.get("/actuator/health").body()).contains("unrecorded", "is full");

            trace.commit(s -> s.script("PRAGMA max_page_count = 99999")).join();
            await().until(() -> trace.status().healthy());
            long lost = trace.status().unrecorded();
            assertThat(rung.get("/api/flows/" + call(rung).text("flow")).ok().text("outcome"))
                    .isEqualTo("ok");
            assertThat(rung.get("/actuator/prometheus").body())
                    .contains("rung_messages_unrecorded_total " + lost + ".0");
        }
    }

    @Test
    void aCallThatComesBackFromAPbxUnderANewCallIdHasTwoRelatedLegs() {
        TestRung rung = TestRung.shared();
        try (ScriptedPeer pbx = ScriptedPeer.udp()) {
            for (String name : List.of("leg-a", "leg-b")) {
                rung.put(
                                "/api/phones/" + name,
                                Map.of("address", pbx.uri(name), "server", pbx.hostPort(), "answer", "486"))
                        .ok();
            }
            CompletableFuture<Reply> placed =
                    rung.postAsync("/api/phones/leg-a/invite", Map.of("to", "1002", "audio", "off", "expect", 486));
            PeerMessage first = pbx.awaitRequest("INVITE");
            pbx.respond(first, 100);
            PeerMessage second = pbx.request("INVITE", "sip:leg-b@127.0.0.1:" + rung.sipPort())
                    .set("From", "<" + first.uri("From") + ">;tag=pbx")
                    .sdp()
                    .send();
            pbx.ack(pbx.awaitResponse(486, "INVITE")).send();
            pbx.respond(first, 486);

            Reply outgoing = rung.get("/api/flows/" + placed.join().ok().text("flow"));
            JsonNode incoming =
                    rung.get("/api/flows?callId=" + second.callId()).items().get(0);
            assertThat(outgoing.at("related")).containsExactly(incoming.path("id"));
            assertThat(incoming.path("related")).containsExactly(outgoing.at("id"));
        }
    }
}
