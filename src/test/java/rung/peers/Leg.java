package rung.peers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.awaitility.core.ThrowingRunnable;
import rung.testing.Baresip;
import rung.testing.Reply;
import rung.testing.RungClient;
import rung.testing.Tones;
import tools.jackson.databind.JsonNode;

/** Rung's side of a call, driven and observed over HTTP. */
record Leg(RungClient rung, String id) {
    static void eventually(ThrowingRunnable assertion) {
        await().atMost(Duration.ofSeconds(10))
                .pollInterval(Duration.ofMillis(30))
                .untilAsserted(assertion);
    }

    Reply post(String command) {
        return post(command, Map.of());
    }

    Reply post(String command, Map<String, ?> body) {
        return rung.post("/api/calls/" + id + "/" + command, body).ok();
    }

    Reply view() {
        return rung.get("/api/calls/" + id).ok();
    }

    /** Waits for a condition such as {@code state=ended}. */
    Reply awaitView(String condition) {
        return rung.get("/api/calls/" + id + "?wait=10s&" + condition).ok();
    }

    void awaitField(String field, Object value) {
        eventually(() -> assertThat(view().text(field)).as(field).isEqualTo(value.toString()));
    }

    void awaitEndedBy(String side) {
        assertThat(awaitView("state=ended").text("endedBy")).isEqualTo(side);
    }

    /** Rung hears baresip's tone, and baresip hears something. */
    void awaitAudioWith(Baresip far) {
        awaitView("heard=true");
        eventually(() -> assertThat(Tones.frequency(far.recording())).isPositive());
    }

    /** This phone's messages in the call's flow, without retransmissions. */
    List<JsonNode> messages() {
        Reply call = view();
        return messages(rung, "flow=" + call.text("flow") + "&phone=" + call.text("phone"));
    }

    /** As {@link #arrows(List)}, once they are all there. */
    void assertArrows(String... expected) {
        eventually(() -> assertThat(arrows(messages())).containsExactly(expected));
    }

    /** A call that went well has nothing to warn of. A busy test machine may still cause a retransmission. */
    void assertHealthy() {
        assertThat(rung.get("/api/flows/" + view().text("flow")).ok().at("findings"))
                .filteredOn(finding -> !finding.path("severity").asString().equals("info"))
                .allMatch(finding -> finding.path("code").asString().equals("retransmissions"));
    }

    static List<JsonNode> messages(RungClient rung, String filter) {
        return rung.get("/api/messages?limit=1000&" + filter).ok().items().stream()
                .filter(message -> !message.path("retransmission").asBoolean())
                .toList();
    }

    /** Such as {@code > INVITE} and {@code < 200}. Leaves out 100 Trying, which is a matter of timing. */
    static List<String> arrows(List<JsonNode> messages) {
        return messages.stream()
                .map(Leg::arrow)
                .filter(a -> !a.endsWith(" 100"))
                .toList();
    }

    static String arrow(JsonNode message) {
        return (message.path("direction").asString().equals("out") ? "> " : "< ")
                + message.path(message.hasNonNull("status") ? "status" : "method")
                        .asString();
    }

    /** The first value of a header, or "". */
    static String header(JsonNode message, String name) {
        return message.path("headers")
                .valueStream()
                .filter(header -> header.path("name").asString().equalsIgnoreCase(name))
                .map(header -> header.path("value").asString())
                .findFirst()
                .orElse("");
    }
}
