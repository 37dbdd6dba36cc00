package rung.web;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import jakarta.websocket.CloseReason;
import jakarta.websocket.CloseReason.CloseCodes;
import jakarta.websocket.RemoteEndpoint;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.dao.DataAccessException;
import rung.base.Budget;
import rung.base.Changes.Change;
import rung.call.view.CallView;
import rung.explain.Summaries;
import rung.source.ImportView;
import rung.source.SourceCursors;
import rung.trace.Trace;
import rung.trace.TraceStatus;
import rung.trace.message.Cursor;
import tools.jackson.databind.json.JsonMapper;

/**
 * One client of the event socket, whose thread reads the trace by cursor. When the client stalls, that thread blocks with
 * one page of messages in hand.
 */
final class EventClient extends SocketClient {
    private static final Logger LOG = LoggerFactory.getLogger(EventClient.class);
    /** A page of messages, the text of one, the socket's buffers, and some changes. */
    static final long BYTES = 512 << 10;

    private static final int MAX_CHANGES = 20_000;
    private static final long UNCOUNTED_CHANGES_BYTES = 64 << 10;

    private static final Duration RECORDING_EVERY = Duration.ofMillis(250);

    record Hello(String type, long seq) {}

    record Gap(String type, long from, long to) {}

    record Dropped(String type, long changes) {}

    record RecordingEvent(String type, @JsonUnwrapped TraceStatus recording) {}

    private final Trace trace;
    private final SourceCursors cursors;
    private final EventFilter filter;
    private final @Nullable Long hello;
    private final Summaries summaries;
    private final JsonMapper json;
    private final Budget.Lease lease;
    private final Queue<Change> changes = new ArrayDeque<>();
    private long changesBytes;
    private final AtomicLong dropped = new AtomicLong();
    private TraceStatus reported = new TraceStatus(0, true, null);
    private long reportedAt = System.nanoTime() - RECORDING_EVERY.toNanos();

    EventClient(
            Trace trace,
            SourceCursors cursors,
            EventFilter filter,
            @Nullable Long hello,
            Summaries summaries,
            JsonMapper json,
            Budget.Lease lease) {
        super("events-client");
        this.summaries = summaries;
        this.lease = lease;
        this.trace = trace;
        this.cursors = cursors;
        this.filter = filter;
        this.hello = hello;
        this.json = json;
    }

    /** Runs on the SIP thread. Changes are not stored, so a client that is far behind loses the oldest. */
    void offer(Change change) {
        if (filter.wants(change)) {
            queue(change);
            wake();
        }
    }

    private synchronized void queue(Change change) {
        changes.add(change);
        changesBytes += weight(change);
        while (changes.size() > 1 && (changes.size() > MAX_CHANGES || !lease.growTo(heldBytes()))) {
            changesBytes -= weight(changes.remove());
            dropped.incrementAndGet();
        }
    }

    private synchronized @Nullable Change take() {
        Change change = changes.poll();
        changesBytes -= change == null ? 0 : weight(change);
        if (changes.isEmpty()) {
            lease.resize(BYTES);
        }
        return change;
    }

    private synchronized int queued() {
        return changes.size();
    }

    private long heldBytes() {
        return BYTES + changesBytes - UNCOUNTED_CHANGES_BYTES;
    }

    /** A call's view outlives the call, and its peer chose the length of some of its text. */
    private static long weight(Change change) {
        return change.value() instanceof CallView call
                ? call.weight()
                : change.value() instanceof ImportView ? 8192 : 1024;
    }

    @Override
    CloseReason serve(RemoteEndpoint.Basic remote) throws IOException, InterruptedException {
        try {
            follow(remote);
        } catch (DataAccessException e) {
            LOG.warn("The trace could not be read for a socket client: {}", e.getMessage());
        }
        return new CloseReason(CloseCodes.UNEXPECTED_CONDITION, "Connect again, with after= the last seq that came.");
    }

    private void follow(RemoteEndpoint.Basic remote) throws IOException, InterruptedException {
        remote.setBatchingAllowed(true);
        if (hello != null) {
            send(remote, new Hello("hello", hello));
        }
        while (!Thread.currentThread().isInterrupted()) {
            boolean last = finishing() && !cursors.behind();
            for (Supplier<List<Cursor.Event>> page : cursors.pages()) {
                sendPage(remote, page.get());
            }
            boolean changed = sendChanges(remote);
            boolean upToDate = sendRecording(remote);
            pingIfDue(remote);
            remote.flushBatch();
            if (last) {
                return;
            }
            if (!cursors.behind() && !finishing()) {
                // Under load, this lets changes gather, so that the SIP thread does not wake us for each.
                Thread.sleep(changed ? 2 : 0);
                awaitWake(upToDate ? PING_EVERY : RECORDING_EVERY);
            }
        }
    }

    private void sendPage(RemoteEndpoint.Basic remote, List<Cursor.Event> events) throws IOException {
        for (Cursor.Event event : events) {
            if (event instanceof Cursor.Stored stored) {
                send(remote, MessageView.of(stored.message(), summaries));
            } else if (event instanceof Cursor.Gap gap) {
                send(remote, new Gap("gap", gap.from(), gap.to()));
            }
        }
    }

    private boolean sendChanges(RemoteEndpoint.Basic remote) throws IOException {
        long lost = dropped.getAndSet(0);
        if (lost > 0) {
            send(remote, new Dropped("dropped", lost));
        }
        int due = queued();
        if (due == 0) {
            return false;
        }
        // So that a crash cannot take back what the client is told.
        trace.flushed().join();
        // One at a time, so that a client that stalls holds only what is counted.
        for (int sent = 0; sent < due; sent++) {
            Change change = take();
            if (change == null) {
                break;
            }
            Map<String, Object> event = new LinkedHashMap<>();
            event.put("type", change.type());
            event.put(change.type(), change.value());
            send(remote, event);
        }
        return true;
    }

    /** Tells of losses a few times a second at most. Returns whether the client knows the latest. */
    private boolean sendRecording(RemoteEndpoint.Basic remote) throws IOException {
        TraceStatus now = trace.status();
        if (!now.equals(reported) && System.nanoTime() - reportedAt >= RECORDING_EVERY.toNanos()) {
            reported = now;
            reportedAt = System.nanoTime();
            send(remote, new RecordingEvent("recording", now));
        }
        return now.equals(reported);
    }

    private void send(RemoteEndpoint.Basic remote, Object event) throws IOException {
        remote.sendText(json.writeValueAsString(event));
    }
}
