package rung.call.log;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import rung.base.Page;
import rung.call.Calls;
import rung.call.view.CallView;
import rung.testing.TestRung;
import rung.trace.Trace;

class CallPageTest {
    @Test
    void aPageOfLargeCallsEndsEarlyAndTheNextGoesOn() {
        TestRung rung = TestRung.shared();
        String id = rung.post("/api/phones/alice/invite", Map.of("to", "486", "expect", 486))
                .ok()
                .text("id");
        // Copies as an earlier release stored them, with ids that no call has.
        String copies = """
                WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 900)
                INSERT INTO call (id, flow, phone, outgoing, failed, recording, view)
                SELECT 1000000000 + i, -2, 'large', 1, 1, 0,
                       json_set(view, '$.id', 'c' || (1000000000 + i), '$.from', ?2, '$.to', ?2, '$.sipReason', ?2)
                FROM n, call WHERE id = ?1""";
        Trace trace = rung.bean(Trace.class);
        trace.commit(s -> s.update(copies, id.substring(1), "x".repeat(2000))).join();
        try {
            Calls calls = rung.bean(Calls.class);
            CallFilter large = new CallFilter("large", null, null, null, null, null);
            Page<CallView> first = calls.list(large, null, 1000);
            Page<CallView> second = calls.list(large, first.next(), 1000);

            assertThat(first.items().stream().mapToLong(CallView::weight).sum())
                    .isBetween(CallPage.MOST_BYTES / 2, CallPage.MOST_BYTES);
            assertThat(second.next()).isNull();
            List<CallView> all = new ArrayList<>(first.items());
            all.addAll(second.items());
            assertThat(all).extracting(CallView::id).hasSize(900).doesNotHaveDuplicates();
        } finally {
            trace.commit(s -> s.update("DELETE FROM call WHERE flow = -2")).join();
        }
    }
}
