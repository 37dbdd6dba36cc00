package rung.call;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import rung.base.PracticeServer;
import rung.testing.Reply;
import rung.testing.TestRung;

/** Calls between Rung's own phones and to the lab's numbers. */
class LabCallTest extends CallFixture {
    @Test
    void firstMinuteThenAliceCallsBob() {
        try (TestRung fresh = TestRung.start()) {
            fresh.post("/api/calls/latest/bye").expect(404);
            fresh.post("/api/phones/alice/register").ok();
            assertThat(fresh.post("/api/phones/alice/invite", "{\"to\": \"echo\"}")
                            .ok()
                            .text("state"))
                    .isEqualTo("established");
            Reply ended = fresh.post("/api/calls/latest/bye").ok();
            assertThat(fresh.get("/api/messages?flow=" + ended.text("flow")).items())
                    .filteredOn(message -> !message.path("retransmission").asBoolean())
                    .extracting(message -> message.path("method").asString()
                            + message.path("status").asString(""))
                    .containsSubsequence("INVITE", "INVITE200", "ACK", "BYE", "BYE200");

            fresh.post("/api/phones/bob/register").ok();
            var invite = fresh.postAsync("/api/phones/alice/invite", "{\"to\": \"bob\"}");
            fresh.get("/api/calls?phone=bob&state=ringing&wait=10s").ok();
            assertThat(fresh.post("/api/calls/latest/answer").ok().text("phone"))
                    .isEqualTo("bob");
            invite.join().ok();

            fresh.restart();
            assertThat(fresh.get("/api/calls/" + ended.text("id")).json()).isEqualTo(ended.json());
            assertThat(fresh.get("/api/calls").items())
                    .extracting(call -> call.path("state").asString())
                    .containsExactly("ended", "ended", "ended");
        }
    }

    @ParameterizedTest
    @CsvSource({"486, 502, refused", "603, 502, refused", "ring, 504, no-answer", "silent, 504, no-response"})
    void testNumbersNeedNoRegistration(String number, int http, String reason) {
        phone(name, onLab(name));
        invite(name, Map.of("to", number, "timeout", http == 504 ? "500ms" : "10s"))
                .join()
                .expect(http);
        assertThat(await(newest(name), "ended").text("endReason")).isEqualTo(reason);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void twoPhonesMakeTwoCallsAndOneFlow(boolean throughLab) {
        String bob = party(throughLab, "manual");
        var invite = invite(party(throughLab, "manual"), Map.of("to", throughLab ? bob : uri(bob)));
        String theirs = newest(bob);
        command(theirs, "progress").join().ok();
        command(theirs, "update").join().ok();
        Reply answered = command(theirs, "answer").join().ok();
        String ours = invite.join().ok().text("id");
        assertThat(rung.get("/api/calls?flow=" + answered.text("flow")).items())
                .extracting(call -> call.path("id").asString())
                .containsExactly(theirs, ours);

        command(ours, "hold").join().ok();
        command(ours, "dtmf", Map.of("digits", "42", "mode", "info")).join().ok();
        Reply held = rung.get("/api/calls/" + theirs + "?wait=10s&dtmf=42").ok();
        assertThat(held.text("remoteHold")).isEqualTo("true");
        command(theirs, "bye").join().ok();
        assertEnded(ours, "remote", "bye");
    }

    @ParameterizedTest
    @CsvSource({"true, true", "true, false", "false, true", "false, false"})
    void transferAmongThreeOfOurPhones(boolean throughLab, boolean attended) {
        Function<String, String> address = phone -> throughLab ? phone : uri(phone);
        String alice = party(throughLab, "manual");
        String bob = party(throughLab, "auto");
        String carol = party(throughLab, "auto");
        String first =
                invite(alice, Map.of("to", address.apply(bob))).join().ok().text("id");
        String second = attended
                ? invite(alice, Map.of("to", address.apply(carol))).join().ok().text("id")
                : null;
        command(first, "hold").join().ok();
        command(first, "transfer", attended ? Map.of("call", second) : Map.of("to", address.apply(carol)))
                .join()
                .ok();

        assertEnded(first, "local", "transferred");
        if (attended) {
            assertEnded(second, "remote", "bye");
        }
        assertThat(await(newest(bob), "established").text("flow"))
                .isEqualTo(await(newest(carol), "established").text("flow"));
    }

    private String party(boolean throughLab, String answer) {
        String phone = newName();
        Map<String, Object> fields = new HashMap<>(throughLab ? onLab(phone) : Map.of());
        fields.putAll(Map.of("answer", answer, "followTransfers", true));
        phone(phone, fields);
        if (throughLab) {
            rung.post("/api/phones/" + phone + "/register").ok();
        }
        return phone;
    }

    private Map<String, Object> onLab(String phone) {
        return Map.of(
                "address",
                "sip:" + phone + "@rung.test",
                "server",
                "127.0.0.1:" + rung.labPort(),
                "password",
                PracticeServer.PASSWORD);
    }
}
