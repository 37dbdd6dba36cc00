package rung.web;

import static rung.web.TraceParameters.seq;
import static rung.web.TraceParameters.text;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import rung.base.Page;
import rung.base.Problem;
import rung.trace.Trace;
import rung.trace.flow.Flows;
import rung.trace.message.MessageFilter;
import rung.trace.message.Messages;
import rung.wire.Direction;
import rung.wire.Traced;
import rung.wire.WireMessage;

/** Lists stored messages. */
@RestController
class MessagesController {
    private static final int MAX_LAST = 1000;

    // A page is read in chunks and ends early when it gets heavy, since a thousand messages could fill the heap.
    private static final int CHUNK = 100;
    private static final int PAGE_BYTES = 4 << 20;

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
            Page<MessageView> page =
                    newest ? newest(filter, searched.get(), end, size) : oldest(filter, searched.get(), end, size);
            if (page.items().isEmpty()) {
                searched.accumulateAndGet(through, Math::max);
            }
            return page;
        });
    }

    private Page<MessageView> oldest(MessageFilter filter, long after, long before, int size) {
        List<Traced> found = new ArrayList<>();
        while (true) {
            long from = found.isEmpty() ? after : found.get(found.size() - 1).seq();
            int wanted = Math.min(CHUNK, size - found.size());
            List<Traced> chunk = messages.first(filter, from, before, wanted + 1);
            found.addAll(chunk.subList(0, Math.min(wanted, chunk.size())));
            boolean more = chunk.size() > wanted;
            if (!more || full(found, size)) {
                return page(found, more ? Long.toString(chunk.get(wanted - 1).seq()) : null);
            }
        }
    }

    private Page<MessageView> newest(MessageFilter filter, long after, long before, int size) {
        List<Traced> found = new ArrayList<>();
        while (true) {
            int wanted = Math.min(CHUNK, size - found.size());
            List<Traced> chunk = messages.last(
                    filter, after, found.isEmpty() ? before : found.get(0).seq(), wanted);
            found.addAll(0, chunk);
            if (chunk.size() < wanted || full(found, size)) {
                return page(found, null);
            }
        }
    }

    private static boolean full(List<Traced> found, int size) {
        long bytes = found.stream().mapToLong(m -> m.capture().bytes().length).sum();
        return found.size() == size || bytes > PAGE_BYTES;
    }

    private static Page<MessageView> page(List<Traced> found, @Nullable String next) {
        return new Page<>(found.stream().map(MessageView::of).toList(), next);
    }
}
