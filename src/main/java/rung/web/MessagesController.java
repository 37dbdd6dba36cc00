package rung.web;

import static rung.web.TraceParameters.seq;
import static rung.web.TraceParameters.text;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import rung.base.Page;
import rung.base.Problem;
import rung.trace.Flows;
import rung.trace.MessageFilter;
import rung.trace.Messages;
import rung.trace.Trace;
import rung.wire.Direction;
import rung.wire.Traced;
import rung.wire.WireMessage;

/** Lists stored messages. */
@RestController
class MessagesController {
    private static final int MAX_LAST = 1000;

    private final Trace trace;
    private final Messages messages;
    private final Flows flows;
    private final Waits waits;

    MessagesController(Trace trace, Messages messages, Flows flows, Waits waits) {
        this.trace = trace;
        this.messages = messages;
        this.flows = flows;
        this.waits = waits;
    }

    @GetMapping("/api/messages")
    CompletableFuture<Page<MessageView>> list(
            @RequestParam @Nullable List<String> flow,
            @RequestParam @Nullable String callId,
            @RequestParam @Nullable String phone,
            @RequestParam WireMessage.@Nullable Kind kind,
            @RequestParam @Nullable String method,
            @RequestParam @Nullable Integer status,
            @RequestParam @Nullable Direction direction,
            @RequestParam @Nullable String q,
            @RequestParam @Nullable String after,
            @RequestParam @Nullable String before,
            @RequestParam @Nullable Integer last,
            @RequestParam @Nullable Integer limit) {
        if (last != null && (last < 1 || last > MAX_LAST)) {
            throw Problem.badInput("The parameter \"last\" must be from 1 to " + MAX_LAST + ".");
        }
        int size = last != null ? last : Paging.limit(limit);
        long end = seq("before", before, Long.MAX_VALUE);
        boolean newest = last != null || (text(before) != null && text(after) == null);
        // A request that waits looks only at what has come since it last looked.
        AtomicLong searched = new AtomicLong(seq("after", after, 0));
        return waits.list("message", () -> {
            MessageFilter filter = new MessageFilter(
                    TraceParameters.flows(flow, flows),
                    text(callId),
                    text(phone),
                    kind,
                    text(method),
                    status,
                    direction,
                    text(q));
            long through = trace.newestSeq();
            List<Traced> found = newest
                    ? messages.last(filter, searched.get(), end, size)
                    : messages.first(filter, searched.get(), end, size + 1);
            if (found.isEmpty()) {
                searched.accumulateAndGet(through, Math::max);
            }
            return new Page<>(
                    found.stream().limit(size).map(MessageView::of).toList(),
                    found.size() > size ? Long.toString(found.get(size - 1).seq()) : null);
        });
    }
}
