package rung.web;

import static rung.web.TraceParameters.text;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import rung.base.Labels;
import rung.base.Page;
import rung.diagnosis.Finding;
import rung.explain.FlowFindings;
import rung.trace.Trace;
import rung.trace.flow.Flow;
import rung.trace.flow.FlowFilter;
import rung.trace.flow.FlowOutcome;
import rung.trace.flow.Flows;

/** Lists, shows and clears flows. */
@RestController
@RequestMapping("/api/flows")
class FlowsController {
    record FlowView(@JsonUnwrapped Flow flow, List<Finding> findings) {}

    record Cleared(long removed) {}

    /** What a request for one flow can wait for: its end, or an outcome. */
    enum State {
        FINISHED,
        PENDING,
        OK,
        REFUSED,
        CANCELLED,
        NO_RESPONSE,
        MALFORMED;

        boolean holds(Flow flow) {
            return this == FINISHED
                    ? flow.finished()
                    : name().equals(flow.outcome().name());
        }
    }

    private final Trace trace;
    private final Flows flows;
    private final FlowFindings findings;
    private final ListedFindings listed;
    private final Waits waits;

    FlowsController(Trace trace, Flows flows, FlowFindings findings, Waits waits) {
        this.trace = trace;
        this.flows = flows;
        this.findings = findings;
        this.waits = waits;
        listed = new ListedFindings(findings::of);
    }

    @GetMapping
    CompletableFuture<Page<FlowView>> list(
            @RequestParam @Nullable String phone,
            @RequestParam @Nullable String method,
            @RequestParam @Nullable FlowOutcome outcome,
            @RequestParam @Nullable String callId,
            @RequestParam @Nullable String q,
            @RequestParam @Nullable String after,
            @RequestParam @Nullable Integer limit) {
        FlowFilter filter = new FlowFilter(text(phone), text(method), outcome, text(callId), text(q));
        int size = Paging.limit(limit);
        long before = TraceParameters.seq("after", after, Long.MAX_VALUE);
        // A request that waits searches everything again only when a flow with a new message matches.
        AtomicLong searched = new AtomicLong(-1);
        return waits.list("flow", () -> {
            long through = trace.newestSeq();
            long since = searched.get();
            boolean search = since < 0 || outcome == FlowOutcome.NO_RESPONSE || flows.anyChanged(filter, since);
            List<Flow> found = search ? flows.list(filter, before, size + 1) : List.of();
            if (found.isEmpty()) {
                searched.set(through);
            }
            List<Flow> page = found.subList(0, Math.min(size, found.size()));
            Map<Flow, List<Finding>> diagnosed = listed.of(page);
            return new Page<>(
                    page.stream()
                            .map(flow -> new FlowView(flow, diagnosed.getOrDefault(flow, List.of())))
                            .toList(),
                    found.size() > size ? Long.toString(found.get(size - 1).firstSeq()) : null);
        });
    }

    @GetMapping("/{id}")
    CompletableFuture<FlowView> get(@PathVariable String id, @RequestParam @Nullable State state) {
        Supplier<FlowView> read = () -> {
            Flow flow = flows.get(id);
            return new FlowView(flow, findings.of(flow));
        };
        return waits.until(read, view -> state == null || state.holds(view.flow()), view -> describe(view.flow()));
    }

    @DeleteMapping
    CompletableFuture<Cleared> clear() {
        return trace.clear().thenApply(Cleared::new);
    }

    private static String describe(Flow flow) {
        return "Flow " + flow.id() + " is " + (flow.finished() ? "finished" : "not finished") + ", with the outcome "
                + Labels.of(flow.outcome()) + ".";
    }
}
