package rung.trace;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.lifecycle.AfterProperty;
import net.jqwik.api.lifecycle.BeforeProperty;
import rung.testing.Scratch;
import rung.trace.message.MessageFilter;
import rung.wire.Direction;
import rung.wire.Mutations;
import rung.wire.Traced;

class MutatedInputPropertyTest {
    private Store store;

    @BeforeProperty
    void open() {
        store = new Store(Scratch.directory("mutated-trace"));
    }

    @AfterProperty
    void close() {
        store.close();
    }

    @Provide
    Arbitrary<List<byte[]>> bursts() {
        return Mutations.datagrams().list().ofSize(100);
    }

    @Property(seed = "4475", tries = 30)
    void whateverArrivesIsStoredExactlyInAFlowThatCanBeRead(@ForAll("bursts") List<byte[]> burst) {
        long before = store.trace.newestSeq();
        Traffic traffic = store.traffic();
        burst.forEach(bytes -> traffic.raw(bytes.length % 2 == 0 ? Direction.IN : Direction.OUT, bytes));
        store.flush();
        List<Traced> stored = store.messages.first(MessageFilter.ALL, before, Long.MAX_VALUE, 1000);
        assertThat(stored).extracting(message -> message.capture().bytes()).containsExactlyElementsOf(burst);
        stored.stream()
                .map(Traced::flow)
                .distinct()
                .forEach(flow -> assertThat(store.flows.get(flow).lastSeq()).isGreaterThan(before));
        assertThat(store.trace.status()).isEqualTo(new TraceStatus(0, true, null));
    }
}
