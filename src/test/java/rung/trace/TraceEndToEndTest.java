package rung.trace;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.springframework.jdbc.core.JdbcTemplate;
import rung.base.Budget;
import rung.base.Memory;
import rung.testing.Events;
import rung.testing.PeerMessage;
import rung.testing.Reply;
import rung.testing.RungClient;
import rung.testing.ScriptedPeer;
import rung.testing.TestRung;
import rung.trace.store.FileDamage;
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
    void aDamagedFileGivesAdviceThatSavesPhonesCallsAndRecordings() throws IOException {
        try (TestRung rung = TestRung.start()) {
            rung.put("/api/phones/carol", Map.of("address", "sip:carol@rung.test"))
                    .ok();
            String id = rung.post("/api/phones/alice/invite", Map.of("to", "echo", "record", true))
                    .ok()
                    .text("id");
            JdbcTemplate jdbc = rung.bean(JdbcTemplate.class);
            // The recording counts while it is being made.
            await().until(() -> rung.bean(MeterRegistry.class)
                            .get("rung.trace.size")
                            .gauge()
                            .value()
                    > 1000 + 8192.0 * jdbc.queryForObject("PRAGMA page_count", Long.class));
            Reply ended = rung.post("/api/calls/" + id + "/bye").ok();
            byte[] wav = rung.get("/api/calls/" + id + "/recording.wav").ok().bytes();
            long page =
                    jdbc.queryForObject("SELECT rootpage FROM sqlite_schema WHERE name = 'call_failed'", Long.class);
            Path file = rung.dataDir().resolve("rung.db");

            rung.stop();
            DamagedFileTest.zero(file, (page - 1) * 8192, 8192);
            rung.restart();
            assertThat(rung.get("/api/calls?failed=true").expect(503).detail()).isEqualTo(FileDamage.ADVICE);
            assertThat(rung.delete("/api/phones/carol").expect(503).detail()).isEqualTo(FileDamage.ADVICE);
            assertThat(rung.get("/actuator/health/readiness").expect(503).text("components.store.details.reason"))
                    .isEqualTo(FileDamage.ADVICE);
            assertThat(call(rung).text("state")).isEqualTo("ended");

            rung.stop();
            Files.move(file, file.resolveSibling("rung.db.damaged"));
            rung.restart();
            rung.get("/actuator/health").ok();
            rung.get("/api/phones/carol").ok();
            assertThat(rung.get("/api/calls/" + id).json()).isEqualTo(ended.json());
            assertThat(rung.get("/api/calls/" + id + "/recording.wav").bytes()).isEqualTo(wav);
        }
    }

    @Test
    void aRecordingIsServedInRangesWhileItGrows() {
        TestRung rung = TestRung.shared();
        String id = rung.post("/api/phones/alice/invite", Map.of("to", "echo", "record", true))
                .ok()
                .text("id");
        String path = "/api/calls/" + id + "/recording.wav";
        byte[] early = await().until(() -> rung.get(path + "?wait=5s").ok().bytes(), wav -> wav.length > 2000);

        // More often than there are places for downloads, so each must have been given back.
        for (int from = 44; from < 84; from++) {
            Reply part = rung.with("Range", "bytes=" + from + "-1999").get(path).expect(206);
            assertThat(part.bytes()).isEqualTo(Arrays.copyOfRange(early, from, 2000));
        }
        rung.with("Range", "bytes=99999999-").get(path).expect(416);
        rung.post("/api/calls/" + id + "/bye").ok();
        byte[] whole = rung.get(path).ok().bytes();
        assertThat(rung.with("Range", "bytes=40-49").get(path).bytes()).isEqualTo(Arrays.copyOfRange(whole, 40, 50));
        assertThat(rung.with("Range", "bytes=-10").get(path).bytes())
                .isEqualTo(Arrays.copyOfRange(whole, whole.length - 10, whole.length));
    }

    @Test
    void aPeersHugeTextIsCutInCallsAndFlowsWhichCanStillBeFound() {
        TestRung rung = TestRung.shared();
        try (ScriptedPeer peer = ScriptedPeer.tcp().lenient()) {
            rung.put("/api/phones/wordy", Map.of("address", peer.uri("wordy"), "answer", "486"))
                    .ok();
            String callId = "w".repeat(3000);
            peer.request("INVITE", "sip:wordy@127.0.0.1:" + rung.sipPort())
                    .set("From", "<sip:" + "f".repeat(20_000) + "@example.test>;tag=1")
                    .set("Call-ID", callId)
                    .sdp()
                    .send();

            Reply calls =
                    rung.get("/api/calls?phone=wordy&state=ended&wait=10s").ok();
            Reply flows = rung.get("/api/flows?callId=" + callId).ok();
            assertThat(calls.text("items.0.from")).hasSize(1024);
            assertThat(flows.text("items.0.callId")).hasSize(1024);
            assertThat(rung.get("/api/calls?flow=" + flows.text("items.0.id")).items())
                    .isEqualTo(calls.items());
        }
    }

    @Test
    void callsAndPhonesCountByTheirTextAndAreRefusedWhenMemoryIsShort() {
        TestRung rung = TestRung.shared();
        Memory memory = rung.bean(Memory.class);
        Map<String, Object> phone = Map.of("address", "sip:counted@rung.test");
        long phones = memory.phones.used();
        rung.put("/api/phones/counted", phone).ok();
        try (ScriptedPeer peer = ScriptedPeer.tcp().lenient();
                Budget.Lease allCalls = memory.calls.lease();
                Budget.Lease allPhones = memory.phones.lease()) {
            long calls = memory.calls.used();
            peer.request("INVITE", "sip:counted@127.0.0.1:" + rung.sipPort())
                    .header("X-Long", "x".repeat(50_000))
                    .sdp()
                    .send();
            peer.awaitResponse(180, "INVITE");
            assertThat(memory.calls.used() - calls).isGreaterThan(50_000);

            allCalls.resize(memory.calls.limit());
            allPhones.resize(memory.phones.limit());
            List.of(
                            rung.post("/api/phones/alice/invite", ECHO),
                            rung.put("/api/phones/one-more", phone),
                            rung.post("/api/phones/counted/register", Map.of("headers", Map.of("X-More", "text"))))
                    .forEach(reply -> assertThat(reply.expect(503).detail()).contains("no memory left"));
            allCalls.resize(0);
            allPhones.resize(0);

            rung.delete("/api/phones/counted").ok();
            await().until(() -> memory.calls.used() <= calls && memory.phones.used() <= phones);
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

            // This row is too long for what room there is, and the call waits with it.
            Map<String, Object> options = Map.of("headers", Map.of("X-Long", "x".repeat(20_000)));
            rung.post("/api/phones/bob/register", options).ok();
            Reply ended = call(rung);
            String path = "/api/calls/" + ended.text("id");
            assertThat(rung.get(path).json()).isEqualTo(ended.json());
            assertThat(rung.get("/api/calls").items()).first().isEqualTo(ended.json());
            assertThat(rung.get("/actuator/health")
                            .expect(503)
                            .at("components.store.details.unwritten")
                            .asInt())
                    .isGreaterThanOrEqualTo(2);

            trace.commit(s -> s.script("PRAGMA max_page_count = 99999")).join();
            await().until(() -> trace.status().healthy());
            JdbcTemplate file = rung.bean(JdbcTemplate.class);
            assertThat(file.queryForList("SELECT name FROM phone WHERE registration LIKE '%X-Long%'", String.class))
                    .containsExactly("bob");
            assertThat(file.queryForList("SELECT 'c' || id FROM call", String.class))
                    .contains(ended.text("id"));
            assertThat(file.queryForList("SELECT id FROM live_call")).isEmpty();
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
