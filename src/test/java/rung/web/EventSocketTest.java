package rung.web;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.awaitility.Awaitility.await;

import java.net.http.WebSocketHandshakeException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import rung.base.Changes;
import rung.testing.Events;
import rung.testing.TestRung;
import rung.trace.Trace;
import rung.trace.Traffic;
import tools.jackson.databind.JsonNode;

@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class EventSocketTest {
    private static TestRung rung;
    private static Trace trace;
    private final List<Events> opened = new ArrayList<>();

    @BeforeAll
    static void start() {
        rung = TestRung.start("rung.limits.socket-clients=3", "rung.lab.enabled=false");
        trace = rung.bean(Trace.class);
    }

    @AfterAll
    static void stop() {
        rung.close();
    }

    @AfterEach
    void disconnect() {
        opened.forEach(Events::close);
    }

    /** Waits for the places of earlier clients to come free. */
    private Events connect(String query) {
        Events events = await().pollDelay(Duration.ZERO).ignoreExceptions().until(() -> rung.events(query), e -> true);
        opened.add(events);
        return events;
    }

    private static long newest() {
        trace.flushed().join();
        return trace.newestSeq();
    }

    private static List<Long> seqsThrough(Events events, long last) {
        return events.until(event -> event.path("seq").asLong(0) == last).stream()
                .filter(event -> event.path("type").asString().equals("sip"))
                .map(event -> event.path("seq").asLong())
                .toList();
    }

    private static List<Long> range(long after, long through) {
        return LongStream.rangeClosed(after + 1, through).boxed().toList();
    }

    /** More than the sockets' buffers hold, so that a client that does not read really blocks its sender. */
    private static void flood() {
        for (int i = 0; i < 40; i++) {
            new Traffic(trace).padded(40_000).call();
        }
    }

    @Test
    void replayJoinsTheLiveStreamWithNoGapAndNoDuplicate() {
        long start = newest();
        CompletableFuture<Void> traffic = CompletableFuture.runAsync(() -> {
            for (int i = 0; i < 300; i++) {
                new Traffic(trace).call();
                if (i % 3 == 0) {
                    trace.flushed().join();
                }
            }
        });
        await().pollInterval(Duration.ofMillis(5)).until(() -> trace.newestSeq() > start + 100);
        Events events = connect("after=" + (start + 7));
        traffic.join();
        assertThat(seqsThrough(events, start + 1800)).isEqualTo(range(start + 7, start + 1800));
    }

    @Test
    void withoutAfterItBeginsNowAndShowsWhatRestShows() {
        new Traffic(trace).call();
        long start = newest();
        Events events = connect("hello=true");
        new Traffic(trace).play(">OPTIONS 1", "<200 1 OPTIONS");
        assertThat(events.next().toString()).isEqualTo("{\"type\":\"hello\",\"seq\":" + start + "}");
        assertThat(events.next("sip"))
                .isEqualTo(rung.get("/api/messages?after=" + start).items().get(0));
    }

    @Test
    void filtersApplyToMessagesAndToChanges() {
        Traffic first = new Traffic(trace).phone("one");
        Traffic second = new Traffic(trace).phone("two");
        Traffic third = new Traffic(trace).phone("two");
        Events byPhone = connect("phone=two");
        Events byFlow = connect("flow=" + first.flow() + "," + third.flow());
        long start = newest();
        List.of(first, second, third).forEach(traffic -> traffic.play(">OPTIONS 1", "<200 1 OPTIONS"));
        assertThat(seqsThrough(byPhone, start + 6)).isEqualTo(range(start + 2, start + 6));
        assertThat(seqsThrough(byFlow, start + 6)).containsExactly(start + 1, start + 2, start + 5, start + 6);

        Changes changes = rung.bean(Changes.class);
        changes.publish(new Changes.Change("load", null, null, Map.of("id", "l1")));
        changes.publish(new Changes.Change("call", "one", first.flow(), Map.of("id", "c1")));
        changes.publish(new Changes.Change("call", "two", second.flow(), Map.of("id", "c2")));
        assertThat(byFlow.next().toString()).isEqualTo("{\"type\":\"call\",\"call\":{\"id\":\"c1\"}}");
        assertThat(byPhone.next().at("/call/id").asString()).isEqualTo("c2");
    }

    @Test
    void aStalledClientDelaysNobodyAndMissesNoMessage() {
        long start = newest();
        Events stalled = connect("phone=alice");
        stalled.stall();
        Events live = connect("after=" + start);
        flood();
        assertThat(seqsThrough(live, start + 240)).isEqualTo(range(start, start + 240));
        live.close();
        for (int i = 1; i <= 20_005; i++) {
            rung.bean(Changes.class).publish(new Changes.Change("call", "alice", null, i));
        }

        stalled.resume();
        List<JsonNode> early = stalled.until(event -> event.path("call").asInt(0) == 20_005);
        assertThat(early).anyMatch(event -> event.toString().equals("{\"type\":\"dropped\",\"changes\":5}"));
        List<Long> seqs = new ArrayList<>();
        early.stream()
                .filter(event -> event.has("seq"))
                .forEach(event -> seqs.add(event.path("seq").asLong()));
        seqs.addAll(seqsThrough(stalled, start + 240));
        assertThat(seqs).isEqualTo(range(start, start + 240));
    }

    @Test
    void removedMessagesAreAnnouncedAsGaps() {
        long start = newest();
        new Traffic(trace).call();
        Traffic live = new Traffic(trace);
        trace.hold(live.callId);
        live.refresh(1, 1);
        new Traffic(trace).call();
        rung.delete("/api/flows").ok();
        Events events = connect("after=" + start);
        assertThat(events.next().toString())
                .isEqualTo("{\"type\":\"gap\",\"from\":%d,\"to\":%d}", start + 1, start + 6);
        assertThat(seqsThrough(events, start + 8)).isEqualTo(range(start + 6, start + 8));
        assertThat(events.next().toString())
                .isEqualTo("{\"type\":\"gap\",\"from\":%d,\"to\":%d}", start + 9, start + 14);
    }

    @Test
    void aClientBeyondTheLimitIsRefusedUntilAStalledOneLeaves() {
        connect("phone=nobody");
        connect("phone=nobody");
        Events stalled = connect("");
        stalled.stall();
        flood();
        newest();
        var refusal = (WebSocketHandshakeException)
                catchThrowable(() -> rung.events("")).getCause();
        assertThat(refusal.getResponse().statusCode()).isEqualTo(503);
        assertThat(refusal.getResponse().body().toString()).contains("rung.limits.socket-clients");
        stalled.close();
        assertThat(connect("hello=true").next().path("type").asString()).isEqualTo("hello");
    }

    @Test
    void aWrongHandshakeSaysWhy() {
        var refusal = (WebSocketHandshakeException)
                catchThrowable(() -> rung.events("after=soon")).getCause();
        assertThat(refusal.getResponse().statusCode()).isEqualTo(400);
        assertThat(refusal.getResponse().body().toString()).contains("must be a seq");
        assertThat(rung.get("/api/events").expect(400).detail()).contains("is a WebSocket");
    }

    @Test
    @Order(Integer.MAX_VALUE - 1)
    void lossesAreAnnounced() {
        Events events = connect("");
        trace.lost();
        trace.lost();
        JsonNode event = events.next(e -> e.path("unrecorded").asInt(0) == 2);
        assertThat(event.path("type").asString()).isEqualTo("recording");
        assertThat(rung.get("/actuator/prometheus").body()).contains("rung_messages_unrecorded_total 2.0");
    }

    @Test
    @Order(Integer.MAX_VALUE)
    void aStalledClientDoesNotHoldUpTheShutdown() throws Exception {
        Events reading = connect("phone=last");
        connect("").stall();
        flood();
        newest();
        new Traffic(trace).phone("last").play(">BYE 1");
        CompletableFuture.runAsync(rung::stop).get(5, TimeUnit.SECONDS);
        assertThat(reading.next("sip").path("method").asString()).isEqualTo("BYE");
        assertThat(reading.closed().get(5, TimeUnit.SECONDS)).isEqualTo("1001 Rung is shutting down.");
    }
}
