package rung.web;

import static rung.web.TraceParameters.seq;
import static rung.web.TraceParameters.text;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import rung.base.Page;
import rung.base.Problem;
import rung.explain.Summaries;
import rung.trace.Trace;
import rung.trace.message.MessageFilter;
import rung.trace.message.Messages;
import rung.wire.Direction;
import rung.wire.Traced;
import rung.wire.WireMessage;

/** Lists stored messages. */
@RestController
class MessagesController {
    private static final int MAX_LAST = 1000;

    private final Trace trace;
    private final Messages messages;
    private final Summaries summaries;
    private final Ids ids;
    private final Waits waits;

    MessagesController(Trace trace, Messages messages, Summaries summaries, Ids ids, Waits waits) {
        this.summaries = summaries;
        this.trace = trace;
        this.messages = messages;
        this.ids = ids;
        this.waits = waits;
    }

    @GetMapping("/api/messages")
    CompletableFuture<ResponseEntity<byte[]>> list(
            @RequestParam(required = false) @Nullable List<String> flow,
            @RequestParam(required = false) @Nullable String callId,
            @RequestParam(required = false) @Nullable String phone,
            @RequestParam(required = false) WireMessage.@Nullable Kind kind,
            @RequestParam(required = false) @Nullable String method,
            @RequestParam(required = false) @Nullable Integer status,
            @RequestParam(required = false) @Nullable Direction direction,
            @RequestParam(required = false) @Nullable String q,
            @RequestParam(required = false) @Nullable String after,
            @RequestParam(required = false) @Nullable String before,
            @RequestParam(required = false) @Nullable Integer last,
            @RequestParam(required = false) @Nullable Integer limit) {
        if (last != null && (last < 1 || last > MAX_LAST)) {
            throw Problem.badInput("The parameter \"last\" must be from 1 to " + MAX_LAST + ".");
        }
        int size = last == null ? Paging.limit(limit) : limit == null ? last : Math.min(last, Paging.limit(limit));
        long end = seq("before", before, Long.MAX_VALUE);
        boolean newest = last != null || (text(before) != null && text(after) == null);
        // A request that waits looks only at what has come since it last looked.
        AtomicLong searched = new AtomicLong(seq("after", after, 0));
        var listing = new ResponseBodies.Listing<Traced>(
                traced -> MessageView.of(traced, summaries), newest ? null : MessagesController::cursor);
        return waits.list("message", listing, () -> {
            MessageFilter filter = new MessageFilter(
                    TraceParameters.flows(flow, text(phone), ids),
                    text(callId),
                    text(phone),
                    kind,
                    text(method),
                    status,
                    direction,
                    text(q));
            long through = trace.newestSeq();
            Page<Traced> page = newest
                    ? new Page<>(messages.last(filter, searched.get(), end, size), null)
                    : oldest(filter, searched.get(), end, size);
            if (page.items().isEmpty()) {
                searched.accumulateAndGet(through, Math::max);
            }
            return page;
        });
    }

    private Page<Traced> oldest(MessageFilter filter, long after, long before, int size) {
        List<Traced> found = messages.first(filter, after, before, size + 1);
        List<Traced> page = found.subList(0, Math.min(size, found.size()));
        return new Page<>(page, found.size() > size || Messages.full(found) ? cursor(page.get(page.size() - 1)) : null);
    }

    private static String cursor(Traced message) {
        return Long.toString(message.seq());
    }
}
