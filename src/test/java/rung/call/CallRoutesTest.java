package rung.call;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import rung.testing.Events;
import rung.testing.PeerMessage;
import rung.testing.Reply;

/** Lists, waits, and commands that are refused before anything is sent. */
class CallRoutesTest extends CallFixture {
    @Test
    void asyncInviteReturnsAtOnceAndTheSocketTellsEachState() {
        try (Events events = rung.events("hello=true&phone=" + name)) {
            events.next("hello");
            Reply accepted = rung.post("/api/phones/" + name + "/invite?async=true", Map.of("to", peer.uri("bob")));
            assertThat(accepted.expect(202).text("state")).isEqualTo("calling");
            assertThat(call("latest").text("id")).isEqualTo(accepted.text("id"));
            PeerMessage invite = respond("INVITE", 180);
            peer.respond(invite, 200);
            peer.awaitRequest("ACK");
            exchange(peer.dialog(invite).request("BYE"), 200);
            assertThat(events.until(
                            event -> event.at("/call/state").asString("").equals("ended")))
                    .filteredOn(event -> event.has("call"))
                    .extracting(event -> event.at("/call/state").asString())
                    .containsExactly("calling", "ringing", "established", "ended");
        }
    }

    @Test
    void waitFailsAtItsEndOrAsSoonAsTheCallHasEnded() {
        Dialled call = dial();
        String path = "/api/calls/" + call.id() + "?state=established&wait=";
        assertThat(rung.get(path + "50ms").expect(504).detail()).contains("is calling, not established");
        var hopeless = rung.getAsync(path + "10m");
        peer.respond(call.invite(), 486);
        assertThat(hopeless.join().expect(504).detail()).contains("is ended", "refused");
        assertThat(hopeless.join().text("sipStatus")).isEqualTo("486");
    }

    @Test
    void listsPageNewestFirstAcrossLiveAndEndedCalls() {
        String live = outgoing().id();
        Dialled refused = dial();
        peer.respond(refused.invite(), 486);
        refused.reply().expect(502);
        Leg ended = incoming();
        exchange(request(ended, "BYE"), 200);
        String flow = await(ended.id(), "ended").text("flow");
        String newest = incoming().id();

        assertThat(ids("limit=3")).containsExactly(newest, ended.id(), refused.id());
        assertThat(ids("limit=3&after=" + list("limit=3").text("next"))).containsExactly(live);
        assertThat(list("limit=4").text("next")).isNull();
        assertThat(ids("state=established")).containsExactly(newest, live);
        assertThat(ids("state=ENDED&direction=outgoing")).containsExactly(refused.id());
        assertThat(ids("failed=true")).containsExactly(refused.id());
        assertThat(ids("failed=false&direction=outgoing")).containsExactly(live);
        assertThat(ids("flow=" + flow)).containsExactly(ended.id());
        assertThat(list("state=busy").expect(400).detail()).contains("state");
        assertThat(list("after=x").expect(400).detail()).contains("after");
    }

    @Test
    void commandsInTheWrongStateSendNothing() {
        Leg up = outgoing();
        Leg over = outgoing();
        exchange(request(over, "BYE"), 200);
        PeerMessage invite = offer().send();
        String ringing = ringing();
        int before = peer.received().size();

        Stream.of("cancel", "answer", "reject", "progress")
                .forEach(verb -> conflict(up.id(), verb, null, "established"));
        Stream.of("cancel", "hold", "resume", "reinvite", "update")
                .forEach(verb -> conflict(ringing, verb, null, "ringing"));
        Stream.of("bye", "cancel", "answer", "hold").forEach(verb -> conflict(over.id(), verb, null, "ended"));
        conflict(ringing, "transfer", Map.of("to", "carol"), "ringing");
        conflict(ringing, "dtmf", Map.of("digits", "1"), "ringing");
        conflict(up.id(), "transfer", Map.of("call", ringing), "ringing");
        conflict(up.id(), "dtmf", Map.of("digits", "1", "mode", "rtp"), "no RTP");
        conflict(over.id(), "requests", Map.of("method", "OPTIONS"), "ended");
        command("c999999999", "bye").join().expect(404);
        rung.get("/api/calls/nonsense").expect(404);

        assertNothingSentSince(before);
        exchange(peer.cancel(invite), 200);
        concluded(invite, 487);
    }

    @Test
    void badInputIsNamedAndSendsNothing() {
        String id = outgoing().id();
        String to = peer.uri("bob");
        int before = peer.received().size();

        named(invite("nobody", Map.of("to", to)), 404, "nobody");
        named(invite(name, Map.of()), 400, "to");
        named(invite(name, Map.of("to", "sip:@:")), 400, "to");
        named(invite(name, Map.of("to", to, "heders", Map.of())), 400, "headers");
        named(invite(name, Map.of("to", to, "expect", 180)), 400, "expect");
        named(invite(name, Map.of("to", to, "timeout", "soon")), 400, "timeout");
        named(command(id, "bye", "{"), 400, "JSON");
        named(command(id, "bye", Map.of("headers", Map.of("CSeq", "1"))), 400, "CSeq");
        named(command(id, "hold", Map.of("headers", Map.of("From", "eve"))), 400, "From");
        named(command(id, "reject", Map.of("status", 200)), 400, "status");
        named(command(id, "dtmf", Map.of("digits", "1x")), 400, "digits");
        named(command(id, "transfer", Map.of()), 400, "either");
        named(command(id, "transfer", Map.of("call", id)), 400, "another call");
        named(command(id, "requests", Map.of("method", "BYE")), 400, "bye");
        named(command(id, "requests", Map.of("method", "INFO", "headers", Map.of("To", "eve"))), 400, "To");
        for (String bad : List.of("\r", "\n", "\0")) {
            String forged = "x" + bad + "Forged: 1";
            named(invite(name, Map.of("to", "\"" + forged + "\" <" + to + ">")), 400, "to");
            named(invite(name, Map.of("to", to, "headers", Map.of("Subject", forged))), 400, "Subject");
            named(command(id, "bye", Map.of("headers", Map.of(forged, "x"))), 400, "headers");
            named(command(id, "transfer", Map.of("to", forged)), 400, "to");
            named(command(id, "dtmf", Map.of("digits", "1" + bad + "2")), 400, "digits");
            named(command(id, "requests", Map.of("method", forged)), 400, "method");
            named(command(id, "requests", Map.of("method", "INFO", "contentType", "a/" + forged)), 400, "contentType");
        }

        assertNothingSentSince(before);
        assertThat(ids("")).containsExactly(id);
    }

    private Reply list(String query) {
        return rung.get("/api/calls?phone=" + name + "&" + query);
    }

    private List<String> ids(String query) {
        return list(query).ok().items().stream()
                .map(call -> call.path("id").asString())
                .toList();
    }

    private void conflict(String id, String verb, Object body, String why) {
        named(command(id, verb, body), 409, why);
    }

    private static void named(CompletableFuture<Reply> command, int status, String cause) {
        assertThat(command.join().expect(status).detail()).contains(cause);
    }

    private void assertNothingSentSince(int before) {
        settle();
        assertThat(peer.received().stream().skip(before).filter(message -> !message.retransmission()))
                .extracting(PeerMessage::method)
                .containsExactly("OPTIONS");
    }
}
