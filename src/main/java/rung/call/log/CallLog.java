package rung.call.log;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;
import rung.base.Page;
import rung.base.Problem;
import rung.call.view.CallIds;
import rung.call.view.CallState;
import rung.call.view.CallView;
import rung.sip.SipService;
import rung.sip.net.Loop;
import rung.trace.Trace;
import rung.trace.flow.Flow;
import rung.wire.FlowId;

/** Reads calls, from any thread: the live ones from memory, the ended ones from the store. */
@Component
public class CallLog<C extends LiveCall> {
    private static final int MOST_IN_A_FLOW = 16;

    private static final int RESERVED = 100;

    private final CallStore store;
    private final Trace trace;
    private final Loop loop;
    // An ended call stays until its row can be read.
    private final NavigableMap<Long, C> open = new ConcurrentSkipListMap<>();
    private final Map<String, List<C>> byFlow = new ConcurrentHashMap<>();
    private List<C> unflushed = new ArrayList<>();
    private boolean flushing;
    private long next;
    private long reserveAt;

    CallLog(CallStore store, Trace trace, SipService sip) {
        this.store = store;
        this.trace = trace;
        loop = sip.loop();
        next = store.firstFreeNumber();
    }

    /** Numbers are reserved ahead in the store, so that not even a crash lets one be given twice. Loop thread only. */
    public long nextNumber() {
        if (next >= reserveAt) {
            reserveAt = next + RESERVED / 2;
            store.reserveBelow(next + RESERVED);
        }
        return next++;
    }

    public void add(C call) {
        open.put(call.number(), call);
        byFlow.merge(
                requireNonNull(call.snapshot().flow()),
                List.of(call),
                (older, newer) -> Stream.concat(newer.stream(), older.stream())
                        .limit(MOST_IN_A_FLOW)
                        .toList());
    }

    /** Loop thread only. */
    public void ended(C call) {
        store.save(call.number(), call.snapshot());
        unflushed.add(call);
        flush();
    }

    /** The call, if it is still in memory. */
    public @Nullable C open(String id) {
        return open.get(CallIds.number(id));
    }

    /** The flow's calls that are still in memory, newest first. */
    public List<C> openIn(String flow) {
        return byFlow.getOrDefault(flow, List.of());
    }

    /** Takes {@code latest} too. Throws a not-found {@link Problem}. */
    public CallView get(String id) {
        if (id.equals("latest")) {
            return newest(CallFilter.ALL, Long.MAX_VALUE, 1).stream()
                    .findFirst()
                    .orElseThrow(() -> Problem.notFound("There is no call yet, so 'latest' stands for none."));
        }
        C call = open(id);
        return call != null
                ? call.view()
                : store.find(CallIds.number(id))
                        .orElseThrow(() -> Problem.notFound("There is no call with the id '" + id + "'."));
    }

    public Page<CallView> list(CallFilter filter, @Nullable String after, int most) {
        long before = after == null ? Long.MAX_VALUE : CallIds.number(after);
        if (before == 0) {
            throw Problem.badInput("The parameter \"after\" must be the \"next\" of the page before.");
        }
        List<CallView> found = newest(filter, before, most + 1);
        return found.size() > most
                ? new Page<>(found.subList(0, most), found.get(most - 1).id())
                : new Page<>(found, null);
    }

    public Map<String, List<CallView>> ofFlows(List<Flow> flows) {
        NavigableMap<Long, CallView> found = new TreeMap<>(Comparator.reverseOrder());
        flows.forEach(flow -> openIn(flow.id()).forEach(call -> found.put(call.number(), call.view())));
        store.ofFlows(flows, MOST_IN_A_FLOW).forEach(call -> found.put(CallIds.number(call.id()), call));
        return found.values().stream().collect(Collectors.groupingBy(call -> FlowId.of(call.callId())));
    }

    /** Memory is read first: a call that leaves it meanwhile is in the store by then. */
    private List<CallView> newest(CallFilter filter, long before, int most) {
        NavigableMap<Long, CallView> found = new TreeMap<>(Comparator.reverseOrder());
        Collection<C> candidates = filter.flow() == null
                ? open.headMap(before, false).descendingMap().values()
                : openIn(filter.flow());
        for (C call : candidates) {
            if (found.size() < most && call.number() < before && filter.matches(call.snapshot())) {
                found.put(call.number(), call.view());
            }
        }
        if (filter.state() == null || filter.state() == CallState.ENDED) {
            store.list(filter, before, most).forEach(call -> found.put(CallIds.number(call.id()), call));
        }
        return found.values().stream().limit(most).toList();
    }

    private void flush() {
        if (flushing || unflushed.isEmpty()) {
            return;
        }
        List<C> batch = unflushed;
        unflushed = new ArrayList<>();
        flushing = true;
        trace.flushed().thenRun(() -> {
            batch.forEach(this::remove);
            loop.execute(() -> {
                flushing = false;
                flush();
            });
        });
    }

    private void remove(C call) {
        open.remove(call.number());
        byFlow.computeIfPresent(FlowId.of(call.snapshot().callId()), (flow, calls) -> {
            List<C> others = new ArrayList<>(calls);
            others.remove(call);
            return others.isEmpty() ? null : others;
        });
    }
}
