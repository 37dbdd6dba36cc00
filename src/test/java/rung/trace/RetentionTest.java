package rung.trace;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import rung.trace.flow.Flow;
import rung.trace.message.Cursor;
import rung.trace.message.MessageFilter;
import rung.wire.Direction;
import rung.wire.Traced;

class RetentionTest {
    private static final long LIMIT = 2 << 20;

    @TempDir
    Path directory;

    private final Set<Long> cleaned = ConcurrentHashMap.newKeySet();
    private Store store;

    @BeforeEach
    void open() {
        store = new Store(directory, "2MB", (s, rows) -> Arrays.stream(rows).forEach(cleaned::add));
    }

    @AfterEach
    void close() {
        store.close();
    }

    /** Each call takes about 8 KB. */
    private List<Traffic> calls(int count) {
        List<Traffic> calls = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            calls.add(store.traffic().padded(1000).call());
            if (i % 20 == 0) {
                store.flush();
            }
        }
        store.flush();
        return calls;
    }

    /** The log's index is 32 KB, and the file may be a sixty-fourth over before it is shrunk. */
    private void assertWithinLimit() {
        String used = "SELECT (page_count - freelist_count) * 8192 FROM pragma_page_count, pragma_freelist_count";
        store.await(() -> store.jdbc.queryForObject(used, Long.class) <= LIMIT / 4 * 3);
        store.await(() -> store.bytesOnDisk() < LIMIT + LIMIT / 16);
        assertThat(store.trace.status().unrecorded()).isZero();
        String orphans = "SELECT count(*) - (SELECT total(messages) FROM flow) FROM message";
        assertThat(store.jdbc.queryForObject(orphans, Long.class)).isZero();
    }

    @Test
    void theOldestFinishedFlowsGoFirstAndALiveOneStays() {
        Traffic live = store.traffic();
        store.trace.hold(live.callId);
        live.play(">INVITE 1", "<200 1 INVITE", ">ACK 1");
        List<Traffic> calls = calls(700);
        assertWithinLimit();

        int gone = cleaned.size();
        assertThat(700 - gone).isBetween(120, 200);
        assertThat(cleaned)
                .containsExactlyInAnyOrderElementsOf(
                        LongStream.range(0, gone).mapToObj(call -> 4 + 6 * call).toList());
        assertThat(store.messagesOf(calls.get(gone - 1).flow(), 10)).isEmpty();
        assertThat(store.messagesOf(calls.get(gone).flow(), 10)).hasSize(6);
        assertThat(store.drain(store.messages.cursor(MessageFilter.ALL, 0)).get(3))
                .isEqualTo(new Cursor.Gap(4, 3 + 6L * gone));

        // Its age counts from its end.
        live.play(">BYE 2", "<200 2 BYE");
        store.trace.release(live.callId);
        calls(60);
        assertThat(store.flow(live).messages()).isEqualTo(5);
        calls(200);
        assertThat(store.has(live)).isFalse();
    }

    @Test
    void aRegistrationThatRefreshesForEverLosesItsMiddleAndLeavesRoomForCalls() {
        Traffic registration = store.traffic().padded(400);
        store.trace.hold(registration.callId);
        Traffic previous = store.traffic().call();
        for (int round = 0; round < 50; round++) {
            registration.refresh(1 + 100 * round, 100);
            assertThat(store.has(previous)).as("the call of round " + round).isTrue();
            previous = store.traffic().call();
        }
        assertWithinLimit();
        Flow flow = store.flow(registration);
        List<Traced> kept = store.messagesOf(flow.id(), 10_000);
        assertThat(flow.messages() + flow.trimmed()).isEqualTo(10_000);
        assertThat(kept).hasSize((int) flow.messages()).hasSizeBetween(1000, 2500);
        assertThat(kept.get(0).message().cseq()).isEqualTo(1);
        assertThat(kept.get(kept.size() - 1).message().cseq()).isEqualTo(5000);
    }

    @Test
    void aFloodOfUnansweredRequestsAndJunkStaysWithinTheLimit() {
        Traffic junk = store.traffic();
        for (int i = 0; i < 6000; i++) {
            store.traffic().padded(500).play("<INVITE 1");
            junk.raw(Direction.IN, new byte[300]);
            if (i % 200 == 0) {
                store.flush();
            }
        }
        Traffic call = store.traffic().call();
        store.flush();
        assertWithinLimit();
        assertThat(store.has(call)).isTrue();
    }

    @Test
    void recordingsCountAndMakeTheFileShrink() {
        List<Traffic> calls = calls(150);
        assertThat(cleaned).isEmpty();
        store.trace.account(1 << 20);
        store.await(() -> pages() * 8192 < 600_000);
        assertThat(cleaned).hasSizeBetween(80, 130);
        assertThat(store.has(calls.get(149))).isTrue();
    }

    private long pages() {
        return store.jdbc.queryForObject("PRAGMA page_count", Long.class);
    }

    @Test
    void clearingOnePhoneTakesTheFlowsThatAreListedForIt() {
        Traffic bobs = store.traffic().phone("bob").call();
        Traffic shared = store.traffic().play(">OPTIONS 1").phone("bob").play("<200 1 OPTIONS");
        Traffic live = store.traffic().phone("bob").call();
        store.trace.hold(live.callId);
        Traffic alices = store.traffic().call();
        Traffic bobbys = store.traffic().phone("bobby").call();
        List<Long> rows =
                List.of(store.flow(bobs).firstSeq(), store.flow(shared).firstSeq());

        assertThat(store.trace.clear("nobody").join()).isZero();
        assertThat(store.trace.clear("bob").join()).isEqualTo(2);
        assertThat(cleaned).containsExactlyInAnyOrderElementsOf(rows);
        assertThat(store.all()).extracting(Traced::flow).containsOnly(live.flow(), alices.flow(), bobbys.flow());
    }

    @Test
    void clearingKeepsUnfinishedFlowsAndGivesTheSpaceBack() {
        Traffic held = store.traffic().call();
        store.trace.hold(held.callId);
        Traffic waiting = store.traffic().play(">OPTIONS 1");
        Traffic giant = store.traffic().refresh(1, 1500);
        long giantRow = store.flow(giant).firstSeq();
        calls(30);
        assertThat(store.trace.clear().join()).isEqualTo(31);
        assertThat(cleaned).hasSize(31).contains(giantRow);
        assertThat(store.all()).extracting(Traced::flow).hasSize(7).containsOnly(held.flow(), waiting.flow());
        store.await(() -> store.bytesOnDisk() < 300_000 + LIMIT / 16);
        assertThat(store.flow(giant.refresh(2000, 1)).messages()).isEqualTo(2);
    }
}
