package rung.call;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import rung.sip.SipService;
import rung.testing.LossyRelay;
import rung.testing.Reply;
import rung.testing.TestRung;
import tools.jackson.databind.JsonNode;

/** Two Rungs, with a network between them that drops, duplicates and reorders a tenth of the packets each. */
@ExtendWith(OutputCaptureExtension.class)
class LossyNetworkTest {
    private static final int CALLS = 200;
    private static final int AT_A_TIME = 20;

    @Test
    void everyCallReachesAnOutcomeAndNothingIsLeftOver(CapturedOutput output) {
        TestRung callee = Hasty.RUNG;
        try (TestRung caller = TestRung.start(Hasty.T1);
                LossyRelay relay = new LossyRelay(callee.sipPort(), 0.1, 3261)) {
            Map.of("answers", "auto", "busy", "486", "rings", "manual")
                    .forEach((phone, answer) -> callee.put(
                                    "/api/phones/" + phone,
                                    Map.of("address", phone + "@calls.test", "answer", answer, "audio", "off"))
                            .ok());
            caller.put("/api/phones/lossy", Map.of("address", "lossy@calls.test", "audio", "off"))
                    .ok();
            Function<Integer, CompletableFuture<?>> call = number -> call(caller, relay, number);
            IntStream.range(0, AT_A_TIME)
                    .mapToObj(first -> oneAfterAnother(first, call))
                    .toList()
                    .forEach(CompletableFuture::join);

            for (TestRung rung : List.of(caller, callee)) {
                CallFixture.awaitNone("dialogs", rung.bean(Calls.class)::dialogs);
                CallFixture.awaitNone("transactions", rung.bean(SipService.class)::transactions);
            }
            List<JsonNode> calls = caller.get("/api/calls?limit=1000").items();
            assertThat(calls)
                    .hasSize(CALLS)
                    .allMatch(view -> view.path("state").asString().equals("ended"));
            // A request and its answer can be lost at each of a transaction's tries, though seldom.
            assertThat(calls).filteredOn(LossyNetworkTest::endedAsPlanned).hasSizeGreaterThanOrEqualTo(CALLS - 4);
            List<JsonNode> answered =
                    callee.get("/api/calls?limit=1000&phone=answers").items();
            assertThat(answered)
                    .allMatch(view -> view.path("state").asString().equals("ended"))
                    .extracting(view -> view.path("callId"))
                    .doesNotHaveDuplicates();
            assertThat(List.of(relay.dropped(), relay.duplicated(), relay.reordered()))
                    .allMatch(count -> count > 100);
            assertThat(output.getAll()).doesNotContain("could not be handled");
        }
    }

    private static CompletableFuture<?> oneAfterAnother(int number, Function<Integer, CompletableFuture<?>> call) {
        return number >= CALLS
                ? CompletableFuture.completedFuture(null)
                : call.apply(number).thenCompose(done -> oneAfterAnother(number + AT_A_TIME, call));
    }

    /** Of seven calls one is refused, one cancelled, one held before its BYE, and four are plain. */
    private static CompletableFuture<Reply> call(TestRung caller, LossyRelay relay, int number) {
        int kind = number % 7;
        String to = (kind == 0 ? "busy" : kind == 1 ? "rings" : "answers") + "@" + relay.hostPort();
        String invite = "/api/phones/lossy/invite" + (kind == 1 ? "?async=true" : "");
        return caller.postAsync(invite, Map.of("to", to)).thenCompose(reply -> {
            if (reply.status() >= 300) {
                return CompletableFuture.completedFuture(reply);
            }
            String path = "/api/calls/" + reply.text("id");
            CompletableFuture<Reply> before =
                    kind == 2 ? caller.postAsync(path + "/hold") : CompletableFuture.completedFuture(reply);
            return before.thenCompose(held -> caller.postAsync(path + "/bye"));
        });
    }

    private static boolean endedAsPlanned(JsonNode call) {
        String to = call.path("to").asString();
        String planned = to.contains("busy") ? "refused" : to.contains("rings") ? "cancelled" : "bye";
        return call.path("endReason").asString().equals(planned);
    }
}
