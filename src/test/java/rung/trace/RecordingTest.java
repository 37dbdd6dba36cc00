package rung.trace;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import rung.base.Problem;
import rung.wire.Capture;
import rung.wire.Direction;
import rung.wire.Traced;
import rung.wire.Transport;

class RecordingTest {
    @TempDir
    Path directory;

    private Store store;

    @BeforeEach
    void open() {
        store = new Store(directory);
    }

    @AfterEach
    void close() {
        store.close();
    }

    private void assertSeqsAreOneTo(long last) {
        assertThat(store.all().stream().map(Traced::seq).toList())
                .isEqualTo(LongStream.rangeClosed(1, last).boxed().toList());
    }

    @Test
    void aCaptureComesBackExactly() {
        byte[] bytes = {'x', 0, (byte) 0xff, '\r', '\n'};
        InetSocketAddress v6 = new InetSocketAddress("::1", 5061);
        Capture odd = new Capture(1_700_000_000_123_456L, Direction.OUT, Transport.TLS, v6, v6, "zoë", bytes);
        Capture empty = new Capture(1, Direction.IN, Transport.TCP, Traffic.LOCAL, Traffic.REMOTE, null, new byte[0]);
        store.trace.record(odd);
        store.trace.record(empty);
        assertThat(store.all())
                .extracting(Traced::capture)
                .usingElementComparator((a, b) -> describe(a).compareTo(describe(b)))
                .containsExactly(odd, empty);
        assertThat(store.jdbc.queryForMap("SELECT time, direction, transport, kind, remote FROM sip WHERE seq = 1"))
                .isEqualTo(Map.of(
                        "time", "2023-11-14T22:13:20.123456Z",
                        "direction", "out",
                        "transport", "tls",
                        "kind", "malformed",
                        "remote", "[::1]:5061"));
    }

    private static String describe(Capture c) {
        return Arrays.deepToString(
                new Object[] {c.micros(), c.direction(), c.transport(), c.local(), c.remote(), c.phone(), c.bytes()});
    }

    @Test
    void aRetransmissionIsTheSameBytesTheSameWayToTheSamePeerSoonAfter() {
        Traffic traffic = store.traffic().secondsAgo(100).play(">INVITE 1");
        traffic.secondsAgo(69).play(">INVITE 1", "<INVITE 1", ">INVITE 2");
        traffic.peer(5090).play(">INVITE 1", ">INVITE 1");
        traffic.secondsAgo(36).play(">INVITE 1");
        assertThat(store.all())
                .extracting(Traced::retransmission)
                .containsExactly(false, true, false, false, false, true, false);
    }

    @Test
    void retransmissionsAreToldApartAmongManyMessages() {
        store.traffic().refresh(1, 5000).refresh(1, 5000);
        assertThat(store.all()).hasSize(20_000).allMatch(m -> m.retransmission() == m.seq() > 10_000);
    }

    @Test
    void seqGoesOnAfterClearingEverythingAndRestarting() {
        store.traffic().call();
        assertThat(store.trace.clear().join()).isEqualTo(1);
        assertThat(store.all()).isEmpty();
        store.close();
        store = new Store(directory);
        store.traffic().play(">OPTIONS 1");
        assertThat(store.all()).extracting(Traced::seq).containsExactly(7L);
    }

    @Test
    void aFlowGoesOnAfterManyOthersAndAfterARestart() {
        Traffic early = store.traffic().refresh(1, 20);
        for (int i = 0; i < 17_000; i++) {
            store.traffic().play(">ACK 1");
        }
        assertThat(store.flow(early.refresh(21, 1)).messages()).isEqualTo(42);
        store.close();
        store = new Store(directory);
        store.traffic().raw(Direction.OUT, early.text("REGISTER 22").getBytes(UTF_8));
        assertThat(store.flow(early).messages()).isEqualTo(43);
        assertThat(store.messagesOf(early.flow(), 100)).hasSize(43);
        assertThat(store.messages
                        .lastOfEach(List.of(store.flows.get(early.flow())), 4)
                        .get(early.flow()))
                .extracting(Traced::seq)
                .hasSize(4)
                .endsWith(17_042L, 17_043L);
    }

    @Test
    void aFullQueueSignalsCongestionFirstAndThenCountsWhatItSheds() throws Exception {
        Runnable resume = store.stall();
        Traffic traffic = store.traffic();
        byte[] big = new byte[64 * 1024];
        int room = (int) (WriterQueue.MAX_BYTES / big.length);
        for (int i = 1; i <= room + 10; i++) {
            traffic.raw(Direction.IN, big);
            assertThat(store.trace.congested()).isEqualTo(i > room / 3);
            assertThat(store.trace.saturated()).isEqualTo(i > room * 2 / 3);
        }
        assertThat(store.trace.status())
                .isEqualTo(new TraceStatus(10, true, "Messages came faster than they could be stored."));
        resume.run();
        assertSeqsAreOneTo(room);
        assertThat(store.trace.congested()).isFalse();
    }

    @Test
    void theQueueIsBoundedInCountToo() {
        WriterQueue inbox = new WriterQueue();
        Capture tiny = new Capture(1, Direction.IN, Transport.UDP, Traffic.LOCAL, Traffic.REMOTE, null, new byte[1]);
        assertThat(LongStream.range(0, 2L * WriterQueue.MAX_MESSAGES)
                        .filter(i -> inbox.offer(tiny))
                        .count())
                .isEqualTo(WriterQueue.MAX_MESSAGES);
        assertThat(inbox.congested()).isTrue();
    }

    @Test
    void aFullFileLosesMessagesCountsThemAndRecoversByItself() {
        Traffic kept = store.traffic().call();
        store.trace.commit(s -> s.script("PRAGMA max_page_count = 1")).join();
        Traffic lost = store.traffic().padded(30_000).call();
        store.flush();
        assertThat(store.trace.status().unrecorded()).isEqualTo(6);
        assertThat(store.trace.status().healthy()).isFalse();
        assertThat(store.trace.status().reason()).contains("is full");
        assertThat(store.has(lost)).isFalse();
        assertThatThrownBy(store.trace.commit(s -> s.script("UPDATE mark SET probe = zeroblob(99999)"))::join)
                .cause()
                .isInstanceOf(Problem.class)
                .hasMessageContaining("is full");

        store.trace.commit(s -> s.script("PRAGMA max_page_count = 99999")).join();
        store.await(() -> store.trace.status().healthy());
        assertThat(store.flow(lost.padded(0).call()).messages()).isEqualTo(6);
        assertThat(store.flow(kept).messages()).isEqualTo(6);
        assertSeqsAreOneTo(12);
    }

    @Test
    void workThatFailsIsUndoneAndTakesNothingElseWithIt() throws Exception {
        Runnable resume = store.stall();
        Traffic traffic = store.traffic().call();
        CompletableFuture<Void> good = store.trace.commit(s -> s.script("CREATE TABLE t (x INTEGER PRIMARY KEY)"));
        CompletableFuture<Void> bad = store.trace.commit(s -> {
            s.update("INSERT INTO t VALUES (?)", 1);
            s.update("INSERT INTO t VALUES (?)", 1);
        });
        store.trace.commit(s -> s.update("INSERT INTO t VALUES (?)", 2));
        resume.run();
        good.join();
        assertThatThrownBy(bad::join).hasCauseInstanceOf(Problem.class);
        assertThat(store.flow(traffic).messages()).isEqualTo(6);
        assertThat(store.jdbc.queryForList("SELECT x FROM t", Integer.class)).containsExactly(2);
    }

    @Test
    void aWriterThatDiesSaysSoAndLeavesNobodyWaiting() throws Exception {
        Runnable resume = store.stall();
        CompletableFuture<Void> fatal = store.trace.commit(s -> {
            throw new StackOverflowError();
        });
        CompletableFuture<Void> flushed = store.trace.flushed();
        assertThat(store.trace.alive()).isTrue();
        resume.run();
        assertThatThrownBy(fatal::join).hasMessageContaining("restart Rung");
        assertThat(flushed).succeedsWithin(Duration.ofSeconds(5));
        assertThat(store.trace.alive()).isFalse();
        store.traffic().play(">OPTIONS 1");
        assertThat(store.trace.status()).isEqualTo(new TraceStatus(1, false, TraceWriter.DEAD));
    }

    @Test
    void stoppingStoresWhatIsQueued() throws Exception {
        Runnable resume = store.stall();
        store.traffic().refresh(1, 3000);
        resume.run();
        store.close();
        assertThat(store.trace.flushed()).succeedsWithin(Duration.ofSeconds(5));
        assertThat(store.trace.alive()).isTrue();
        store = new Store(directory);
        assertSeqsAreOneTo(6000);
    }

    @Test
    void metricsCountByDirectionAndKind() {
        SimpleMeterRegistry registry = new SimpleMeterRegistry();
        store.trace.bindTo(registry);
        store.traffic().call().play("<200 2 BYE").raw(Direction.IN, new byte[] {1});
        store.trace.keepAlive(Direction.OUT);
        store.flush();
        assertThat(registry.get("rung.messages").functionCounters())
                .filteredOn(counter -> counter.count() > 0)
                .extracting(c -> c.getId().getTag("direction"), c -> c.getId().getTag("kind"), c -> c.count())
                .containsExactlyInAnyOrder(
                        tuple("out", "request", 3.0), tuple("in", "response", 4.0), tuple("in", "malformed", 1.0));
        for (var meter : List.of(
                registry.get("rung.retransmissions").tag("direction", "in"),
                registry.get("rung.keepalives").tag("direction", "out"))) {
            assertThat(meter.functionCounter().count()).isEqualTo(1);
        }
    }
}
