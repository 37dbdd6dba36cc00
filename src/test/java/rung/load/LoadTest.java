package rung.load;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rung.testing.Events;
import rung.testing.Installed;
import rung.testing.Reply;
import rung.testing.Sipp;
import rung.testing.TestRung;
import tools.jackson.databind.JsonNode;

class LoadTest {
    private static TestRung rung;

    @BeforeAll
    static void start() {
        rung = TestRung.start("rung.phones.alice.audio=off", "rung.phones.bob.audio=off", "rung.limits.calls=150");
    }

    @AfterAll
    static void stop() {
        rung.close();
    }

    private static String plan(String to, String rest) {
        return "{\"phone\": \"alice\", \"to\": \"" + to + "\", " + rest + "}";
    }

    private static List<JsonNode> callsOf(Reply run, String filter) {
        return rung.get("/api/calls?limit=1000&load=" + run.text("id") + filter).items();
    }

    @Test
    void everyCallOfARunAgainstSippIsCountedAndStored() {
        Installed.require("sipp");
        rung.put("/api/phones/direct", "{\"address\": \"sip:direct@127.0.0.1\", \"audio\": \"off\"}")
                .ok();
        try (Sipp sipp = Sipp.answering("uas", "-m", "50")) {
            Reply run = rung.post(
                            "/api/loads",
                            plan(sipp.uri(), "\"rate\": 100, \"count\": 50, \"hold\": \"20ms\"")
                                    .replace("alice", "direct"))
                    .ok();

            assertThat(run.text("state")).isEqualTo("finished");
            assertThat(run.at("byStatus").toString()).isEqualTo("{\"200\":50}");
            assertThat(List.of(run.text("attempted"), run.text("succeeded"), run.text("failed")))
                    .containsExactly("50", "50", "0");
            assertThat(run.at("achievedRate").asDouble()).isPositive().isLessThanOrEqualTo(100);
            assertThat(run.at("setupMs.p50").asDouble())
                    .isPositive()
                    .isLessThanOrEqualTo(run.at("setupMs.max").asDouble());
            assertThat(callsOf(run, "&state=ended"))
                    .hasSize(50)
                    .allSatisfy(call -> assertThat(
                                    rung.get("/api/flows/" + call.get("flow").asString())
                                            .at("messages")
                                            .asInt())
                            .isGreaterThanOrEqualTo(6));
        }
    }

    @Test
    void aRunLeadsToTheFlowsThatFailed() {
        Reply run = rung.post("/api/loads", plan("486", "\"rate\": 200, \"count\": 10"))
                .ok();

        assertThat(run.at("byStatus").toString()).isEqualTo("{\"486\":10}");
        assertThat(run.text("firstFailure")).contains("486 Busy Here");
        assertThat(run.at("failedFlows")).hasSize(10);
        assertThat(rung.get("/api/flows/" + run.at("failedFlows").get(0).asString())
                        .text("sipStatus"))
                .isEqualTo("486");
        assertThat(callsOf(run, "&failed=true")).hasSize(10);
    }

    @Test
    void anExpectedRefusalIsASuccess() {
        Reply run = rung.post("/api/loads", plan("486", "\"rate\": 200, \"count\": 5, \"expect\": 486"))
                .ok();

        assertThat(List.of(run.text("succeeded"), run.text("failed"))).containsExactly("5", "0");
    }

    @Test
    void callsStartOnScheduleThoughNoneIsAnsweredAndStoppingCancelsThem() {
        try (Events events = rung.events("")) {
            Reply run = rung.post("/api/loads?async=true", plan("ring", "\"rate\": 200, \"count\": 40"))
                    .expect(202);
            JsonNode progress = events.next(event -> event.at("/load/attempted").asInt(0) == 40)
                    .get("load");
            assertThat(progress.get("active").asInt()).isEqualTo(40);
            assertThat(progress.get("series")).hasSize(1);

            Reply stopped = rung.delete("/api/loads/" + run.text("id")).ok();

            assertThat(stopped.text("state")).isEqualTo("stopped");
            assertThat(stopped.text("cancelled")).isEqualTo("40");
            assertThat(callsOf(run, "&state=ended")).hasSize(40);
        }
    }

    @Test
    void stoppingHangsUpEstablishedCallsAndStartsNoMore() {
        Reply run = rung.post("/api/loads?async=true", plan("echo", "\"rate\": 20, \"count\": 100, \"hold\": \"1h\""))
                .expect(202);
        await().until(() -> callsOf(run, "&state=established").size() >= 3);

        Reply stopped = rung.delete("/api/loads/latest").ok();

        assertThat(stopped.at("attempted").asInt()).isBetween(3, 99);
        assertThat(stopped.at("succeeded").asInt()).isGreaterThanOrEqualTo(3);
        assertThat(callsOf(run, "&state=ended")).hasSize(stopped.at("attempted").asInt());
    }

    @Test
    void aCallThatThePeerHangsUpHasSucceeded() {
        rung.post("/api/phones/bob/register", "").ok();
        Reply run = rung.post("/api/loads?async=true", plan("bob", "\"rate\": 1, \"count\": 1, \"hold\": \"1h\""))
                .expect(202);
        String call = rung.get("/api/calls?phone=bob&state=ringing&wait=5s")
                .items()
                .get(0)
                .get("id")
                .asString();
        rung.post("/api/calls/" + call + "/answer", "").ok();
        rung.post("/api/calls/" + call + "/bye", "").ok();

        assertThat(rung.get("/api/loads/" + run.text("id") + "?state=finished&wait=5s")
                        .ok()
                        .text("succeeded"))
                .isEqualTo("1");
    }

    @Test
    void callsOverTheLimitAndCallsThatTimeOutAreFailuresWithTheirOwnWords() {
        Reply run = rung.post("/api/loads", plan("silent", "\"rate\": 2000, \"count\": 160, \"timeout\": \"2s\""))
                .ok();

        assertThat(run.at("byStatus").toString()).isEqualTo("{\"limit\":10,\"timeout\":150}");
        assertThat(run.text("firstFailure")).contains("rung.limits.calls");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            echo | "rate": 0, "count": 1         | rate must be
            echo | "rate": 10001, "count": 1     | rung.limits.load-rate
            echo | "rate": 1, "count": 10000001  | rung.limits.load-count
            echo | "rate": 1                     | count
            a b  | "rate": 1, "count": 1         | not a usable address
            """)
    void aBadPlanIsRefusedAndStartsNothing(String to, String rest, String cause) {
        int before = rung.get("/api/loads").items().size();

        assertThat(rung.post("/api/loads", plan(to, rest)).expect(400).detail()).contains(cause);
        assertThat(rung.get("/api/loads").items()).hasSize(before);
    }
}
