package rung.web;

import static rung.web.TraceParameters.text;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.springframework.http.ResponseEntity;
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

    // A peer chooses how long a flow's Call-ID and parties are, so a page is read a part at a time.
    private static final int CHUNK = 34;

    private final Trace trace;
    private final Flows flows;
    private final Ids ids;
    private final FlowFindings findings;
    private final ListedFindings listed;
    private final Waits waits;
    private final Replies replies;

    FlowsController(Trace trace, Flows flows, Ids ids, FlowFindings findings, Waits waits, Replies replies) {
        this.replies = replies;
        this.trace = trace;
        this.flows = flows;
        this.ids = ids;
        this.findings = findings;
        this.waits = waits;
        listed = new ListedFindings(findings::of);
    }

    @GetMapping
    CompletableFuture<ResponseEntity<byte[]>> list(
            @RequestParam(required = false) @Nullable String phone,
            @RequestParam(required = false) @Nullable String method,
            @RequestParam(required = false) @Nullable FlowOutcome outcome,
            @RequestParam(required = false) @Nullable String callId,
            @RequestParam(required = false) @Nullable String q,
            @RequestParam(required = false) @Nullable String text,
            @RequestParam(required = false) @Nullable String after,
            @RequestParam(required = false) @Nullable Integer limit) {
        FlowFilter filter = new FlowFilter(text(phone), text(method), outcome, text(callId), text(q), text(text));
        int size = Paging.limit(limit);
        long before = TraceParameters.seq("after", after, Long.MAX_VALUE);
        // A request that waits searches everything again only when a flow with a new message matches.
        AtomicLong searched = new AtomicLong(-1);
        return waits.list("flow", new ResponseBodies.Listing<FlowView>(view -> view, FlowsController::cursor), () -> {
            long through = trace.newestSeq();
            long since = searched.get();
            boolean search = since < 0 || outcome == FlowOutcome.NO_RESPONSE || flows.anyChanged(filter, since);
            Page<FlowView> page = search ? page(filter, before, size) : new Page<>(List.of(), null);
            if (page.items().isEmpty()) {
                searched.set(through);
            }
            return page;
        });
    }

    @GetMapping("/{id}")
    CompletableFuture<ResponseEntity<byte[]>> get(
            @PathVariable String id,
            @RequestParam(required = false) @Nullable String phone,
            @RequestParam(required = false) @Nullable State state) {
        return waits.shown(
                () -> ids.flow(id, phone),
                flow -> state == null || state.holds(flow),
                FlowsController::describe,
                flow -> new FlowView(flow, findings.of(flow)));
    }

    @DeleteMapping
    CompletableFuture<Cleared> clear(@RequestParam(required = false) @Nullable String phone) {
        replies.admitBrief();
        return trace.clear(text(phone)).thenApply(Cleared::new);
    }

    private Page<FlowView> page(FlowFilter filter, long before, int size) {
        List<FlowView> views = new ArrayList<>();
        long bytes = 0;
        for (long from = before; ; from = views.get(views.size() - 1).flow().firstSeq()) {
            int wanted = Math.min(CHUNK, size - views.size());
            List<Flow> found = flows.list(filter, from, wanted + 1);
            List<Flow> chunk = found.subList(0, Math.min(wanted, found.size()));
            Map<Flow, List<Finding>> diagnosed = listed.of(chunk);
            for (Flow flow : chunk) {
                List<Finding> its = diagnosed.getOrDefault(flow, List.of());
                views.add(new FlowView(flow, its));
                bytes += ListedFindings.weight(flow, its);
            }
            boolean more = found.size() > wanted;
            if (!more || views.size() == size || bytes > ResponseBodies.PAGE_BYTES) {
                return new Page<>(views, more ? cursor(views.get(views.size() - 1)) : null);
            }
        }
    }

    private static String cursor(FlowView view) {
        return Long.toString(view.flow().firstSeq());
    }

    private static String describe(Flow flow) {
        return "Flow " + flow.id() + " is " + (flow.finished() ? "finished" : "not finished") + ", with the outcome "
                + Labels.of(flow.outcome()) + ".";
    }
}
