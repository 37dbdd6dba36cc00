package rung.web;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.http.WebSocketHandshakeException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rung.testing.Reply;
import rung.testing.TestRung;
import tools.jackson.databind.JsonNode;

/** A request that is not fully understood or met is never a 2xx, and never acts on something else. */
class NoSilentPassTest {
    private static final TestRung RUNG = TestRung.shared();
    private static final String ANN = "strict-ann";
    private static final String BEN = "strict-ben";

    @BeforeAll
    static void createPhones() {
        for (String name : List.of(ANN, BEN)) {
            RUNG.put("/api/phones/" + name, Map.of("address", "sip:" + name + "@127.0.0.1:" + RUNG.labPort()))
                    .ok();
        }
    }

    @AfterAll
    static void deletePhones() {
        List.of(ANN, BEN).forEach(name -> RUNG.delete("/api/phones/" + name).ok());
    }

    @Test
    void everyRouteTakesTheParametersThatItDescribesAndNoOther() {
        JsonNode document = RUNG.get("/v3/api-docs").json();
        document.get("paths")
                .forEachEntry((path, item) -> item.forEachEntry((method, operation) -> {
                    if (!path.startsWith("/api/") || path.equals("/api/events") || method.equals("parameters")) {
                        return;
                    }
                    String described = Stream.of(item, operation)
                            .flatMap(level -> level.path("parameters").valueStream())
                            .map(each -> each.has("$ref")
                                    ? document.at(each.get("$ref").asString().substring(1))
                                    : each)
                            .filter(each -> each.get("in").asString().equals("query"))
                            .map(each -> each.get("name").asString())
                            .sorted()
                            .collect(Collectors.joining(", "));
                    Reply reply = RUNG.send(
                                    method.toUpperCase(Locale.ROOT), path.replaceAll("\\{\\w+}", "x") + "?zzz=1", null)
                            .join();
                    assertThat(reply.expect(400).detail())
                            .as(method + " " + path)
                            .startsWith("Unknown parameter \"zzz\".")
                            .endsWith(
                                    described.isEmpty()
                                            ? "no parameters in the URL."
                                            : "parameters are " + described + ".");
                }));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            GET    | /api/calls/latest?staet=ended&wait=1s        | Did you mean "state"?
            GET    | /api/calls/latest?State=ended                | Did you mean "state"?
            GET    | /api/calls/latest?state=ended&timeout=1s     | Did you mean "wait"?
            GET    | /api/flows/latest/capture.pcap?masked=true   | Did you mean "mask"?
            GET    | /api/flows/latest/capture.pcap?mask=ture     | "mask" must be true or false
            GET    | /api/calls/latest?state=&wait=1s             | "state" is empty
            GET    | /api/calls/latest?heard                      | "heard" is empty
            GET    | /api/calls?phone=%20&wait=1s                 | "phone" is empty
            GET    | /api/messages?flow=,&wait=1s                 | "flow" is empty
            GET    | /api/messages?after=&wait=1s                 | "after" is empty
            GET    | /api/calls/latest?dtmf=--                    | takes the keys
            GET    | /api/calls?state=ringing&state=ended         | is given 2 times
            DELETE | /api/flows?phone=                            | "phone" is empty
            DELETE | /api/flows?phone=+4930                       | write + as %2B
            DELETE | /api/flows?method=OPTIONS                    | Unknown parameter "method"
            POST   | /api/calls/latest/bye?phone=                 | "phone" is empty
            POST   | /api/phones/alice/register?wait=5s           | go in the body
            """)
    void saysWhatIsWrongWithAQuery(String method, String path, String expected) {
        assertThat(RUNG.send(method, path, null).join().expect(400).detail()).contains(expected);
    }

    @Test
    void passesOverOnlyWhatCanMeanNothing() {
        assertThat(RUNG.get("/api/phones?_=1&_t=&state=&after=").ok().items()).isNotEmpty();
        RUNG.send("GET", "/api/phones", "{}").join().ok();
        assertThat(RUNG.send("DELETE", "/api/flows", Map.of("phone", BEN))
                        .join()
                        .expect(400)
                        .detail())
                .contains("takes no body");
        for (String query : List.of("phnoe=alice", "hello=maybe")) {
            assertThatThrownBy(() -> RUNG.events(query))
                    .cause()
                    .isInstanceOfSatisfying(
                            WebSocketHandshakeException.class,
                            refusal -> assertThat(refusal.getResponse().statusCode())
                                    .isEqualTo(400));
        }
    }

    @Test
    void aConditionHoldsWithNoWaitToo() {
        Reply call = invite(ANN, "echo");
        String path = "/api/calls/" + call.text("id");
        RUNG.get(path + "?heard=true&wait=10s").ok();
        RUNG.get(path + "?state=established").ok();
        for (String unmet : List.of(
                path + "?state=ended",
                path + "?heard=false",
                path + "?dtmf=1",
                "/api/flows/" + call.text("flow") + "?state=finished",
                "/api/phones/" + ANN + "?state=registered")) {
            assertThat(RUNG.get(unmet).expect(504).detail()).contains("add wait=");
        }
        assertThat(RUNG.post(path + "/dtmf", Map.of("digits", "1", "expect", 415))
                        .expect(400)
                        .detail())
                .contains("expect cannot be 415");
        RUNG.post(path + "/bye").ok();
    }

    @Test
    void whatACommandCannotMeetIsRefusedBeforeAnySip() {
        for (String verb : List.of("answer", "progress", "reject")) {
            assertThat(RUNG.post("/api/calls/c0/" + verb, Map.of("expect", 404))
                            .expect(400)
                            .detail())
                    .contains("no final response");
        }
        assertThat(RUNG.post("/api/phones/" + ANN + "/invite", Map.of("to", "echo", "record", true, "audio", "off"))
                        .expect(400)
                        .detail())
                .contains("record needs audio");
        RUNG.post("/api/phones/" + ANN + "/requests", Map.of("method", "SUBSCRIBE", "to", "bob", "flow", "f1"))
                .expect(400);

        String unheard = RUNG.post("/api/phones/" + ANN + "/invite?async=true", Map.of("to", "silent", "timeout", "3s"))
                .text("id");
        RUNG.post("/api/calls/" + unheard + "/cancel", Map.of("expect", 487)).expect(504);
    }

    @Test
    void aPhoneScopesLatestAndClearing() {
        Reply anns = invite(ANN, "echo");
        Reply bens = invite(BEN, "echo");
        String flow = anns.text("flow");
        assertThat(RUNG.get("/api/calls/latest?phone=" + ANN).text("id")).isEqualTo(anns.text("id"));
        assertThat(RUNG.get("/api/flows/latest?phone=" + ANN).text("id")).isEqualTo(flow);
        assertThat(RUNG.get("/api/flows/latest/ladder.txt?phone=" + ANN).body()).contains(anns.text("callId"));
        assertThat(RUNG.get("/api/messages?flow=latest&phone=" + ANN).text("items.0.flow"))
                .isEqualTo(flow);
        assertThat(RUNG.get("/api/calls?flow=latest&phone=" + ANN).text("items.0.id"))
                .isEqualTo(anns.text("id"));
        RUNG.post("/api/calls/" + bens.text("id") + "/bye?phone=" + ANN).expect(404);
        RUNG.get("/api/flows/" + flow + "?phone=" + BEN).expect(404);
        assertThat(RUNG.get("/api/calls/latest/recording.wav?phone=" + ANN).detail())
                .contains(anns.text("id") + " has no recording");
        RUNG.post("/api/calls/latest/bye?phone=nobody").expect(404);

        assertThat(RUNG.post("/api/calls/latest/bye?phone=" + ANN).ok().text("id"))
                .isEqualTo(anns.text("id"));
        RUNG.get("/api/calls/" + bens.text("id") + "?state=established").ok();
        RUNG.post("/api/calls/latest/bye?phone=" + BEN).ok();
        for (Reply call : List.of(anns, bens)) {
            RUNG.get("/api/flows/" + call.text("flow") + "?state=finished&wait=10s")
                    .ok();
        }

        assertThat(RUNG.delete("/api/flows?phone=" + BEN).ok().text("removed")).isEqualTo("1");
        RUNG.get("/api/flows/" + bens.text("flow")).expect(404);
        RUNG.get("/api/flows/" + flow).ok();
    }

    private static Reply invite(String phone, String to) {
        return RUNG.post("/api/phones/" + phone + "/invite", Map.of("to", to)).ok();
    }
}
