package rung.call.log;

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
    private static final int MOST_RESERVED = 50_000;
    private static final int REFRESH_MS = 2000;
    private static final int REFRESHED_AT_A_TIME = 500;

    private final CallStore store;
    private final LiveCallStore live;
    private final Trace trace;
    private final Loop loop;
    // An ended call stays until its row can be read.
    private final NavigableMap<Long, C> open = new ConcurrentSkipListMap<>();
    private final Map<String, List<C>> byFlow = new ConcurrentHashMap<>();
    private List<C> unflushed = new ArrayList<>();
    private boolean flushing;
    private boolean refreshing;
    private long refreshed;
    private final long first;
    private long next;
    private long reserveAt;

    CallLog(CallStore store, LiveCallStore live, Trace trace, SipService sip) {
        this.live = live;
        this.store = store;
        this.trace = trace;
        loop = sip.loop();
        first = live.firstFreeNumber();
        next = first;
        live.promiseBelow(first + RESERVED);
    }

    /** Numbers are reserved ahead in the store, so that not even a crash lets one be given twice. Loop thread only. */
    public long nextNumber() {
        if (next >= reserveAt) {
            // The more calls there are, the further the writer may be behind.
            long ahead = Math.max(RESERVED, Math.min(MOST_RESERVED, next - first));
            reserveAt = next + ahead / 2;
            live.reserveBelow(next + ahead);
        }
        return next++;
    }

    public void add(C call) {
        open.put(call.number(), call);
        byFlow.merge(
                flowOf(call.snapshot()),
                List.of(call),
                (older, newer) -> Stream.concat(newer.stream(), older.stream())
                        .limit(MOST_IN_A_FLOW)
                        .toList());
    }

    /** Stores a live call, so that it outlasts a crash. Loop thread only. */
    public void changed(C call) {
        live.save(call);
        if (!refreshing) {
            refreshing = true;
            loop.schedule(REFRESH_MS, this::refresh);
        }
    }

    /** Audio figures change with no event, so they are stored now and then: of many calls, in turns. */
    private void refresh() {
        refreshing = !open.isEmpty();
        if (!refreshing) {
            return;
        }
        loop.schedule(REFRESH_MS, this::refresh);
        live.stillRunning();
        int looked = 0;
        for (C call : open.tailMap(refreshed, false).values()) {
            CallView view = call.snapshot();
            if (view.audio() != null && view.state() != CallState.ENDED) {
                live.save(call);
            }
            if (++looked == REFRESHED_AT_A_TIME) {
                refreshed = call.number();
                return;
            }
        }
        refreshed = 0;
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
            return newest(CallFilter.ALL, Long.MAX_VALUE, 0).calls().stream()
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
        CallPage page = newest(filter, before, most);
        List<CallView> found = page.calls();
        return page.full()
                ? new Page<>(
                        found.subList(0, found.size() - 1),
                        found.get(found.size() - 2).id())
                : new Page<>(found, null);
    }

    public Map<String, List<CallView>> ofFlows(List<Flow> flows) {
        NavigableMap<Long, CallView> found = new TreeMap<>(Comparator.reverseOrder());
        flows.forEach(flow -> openIn(flow.id()).forEach(call -> found.put(call.number(), call.view())));
        store.ofFlows(flows, MOST_IN_A_FLOW).forEach(call -> found.put(CallIds.number(call.id()), call));
        return found.values().stream().collect(Collectors.groupingBy(CallLog::flowOf));
    }

    /** Memory is read first: a call that leaves it meanwhile is in the store by then. */
    private CallPage newest(CallFilter filter, long before, int most) {
        Collection<C> candidates = filter.flow() == null
                ? open.headMap(before, false).descendingMap().values()
                : openIn(filter.flow());
        CallPage inMemory = new CallPage(most);
        for (C call : candidates) {
            if (inMemory.full()) {
                break;
            } else if (call.number() < before && filter.matches(call.snapshot())) {
                inMemory.add(call.view());
            }
        }
        List<CallView> all = new ArrayList<>(inMemory.calls());
        if (filter.state() == null || filter.state() == CallState.ENDED) {
            all.addAll(store.waiting(filter, before, most));
            all.addAll(store.list(filter, before, most));
        }
        NavigableMap<Long, CallView> found = new TreeMap<>(Comparator.reverseOrder());
        all.forEach(call -> found.put(CallIds.number(call.id()), call));
        CallPage page = new CallPage(most);
        found.values().forEach(page::add);
        return page;
    }

    /** A call has no flow only if it is ours and was never sent, and then its Call-ID is short enough to be whole. */
    private static String flowOf(CallView call) {
        return call.flow() != null ? call.flow() : FlowId.of(call.callId());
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
        byFlow.computeIfPresent(flowOf(call.snapshot()), (flow, calls) -> {
            List<C> others = new ArrayList<>(calls);
            others.remove(call);
            return others.isEmpty() ? null : others;
        });
    }
}
