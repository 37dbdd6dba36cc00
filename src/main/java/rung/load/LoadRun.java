package rung.load;

import java.time.Instant;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import rung.base.Changes;
import rung.base.Problem;
import rung.call.Calls;
import rung.call.Invite;
import rung.call.view.CallState;
import rung.call.view.CallView;
import rung.phone.Phone;
import rung.phone.Phones;
import rung.sip.net.Loop;
import rung.sip.net.Timer;
import rung.sip.text.Tokens;

/**
 * One load run. Call number n is due at n divided by the rate, whatever became of the calls before it, so a slow peer
 * shows in the set-up times and cannot hide by slowing the test down. Loop thread only.
 */
final class LoadRun {
    // After this many the loop gets to read its socket, however far behind the schedule is.
    private static final int AT_A_TIME = 32;

    final String id = "l" + Tokens.random(10);
    final LoadPlan plan;
    final Loop loop;
    final Calls calls;
    final Tally tally = new Tally();
    final CompletableFuture<LoadView> result = new CompletableFuture<>();

    private final Phones phones;
    private final Changes changes;
    private final Invite invite;
    private final Map<String, LoadCall> active = new HashMap<>();
    private final Instant started = Instant.now();
    private final long originNanos = System.nanoTime();
    private Runnable unsubscribe = () -> {};
    private LoadState state = LoadState.RUNNING;
    private @Nullable Instant ended;
    private long lastStartNanos;
    private Timer ticker = Timer.NONE;

    LoadRun(LoadPlan plan, Phones phones, Calls calls, Changes changes, Loop loop) {
        this.plan = plan;
        this.phones = phones;
        this.calls = calls;
        this.changes = changes;
        this.loop = loop;
        Phone phone = phones.get(plan.phone());
        invite = new Invite(
                phone.address("to", plan.to()),
                phone.headers(plan.headers()),
                null,
                plan.audio(),
                null,
                null,
                null,
                true,
                id);
    }

    void start() {
        unsubscribe = changes.subscribe(change -> {
            if (change.value() instanceof CallView call && call.state() == CallState.ENDED && id.equals(call.load())) {
                LoadCall ours = active.get(call.id());
                if (ours != null) {
                    ours.ended(call);
                }
            }
        });
        publish(List.of());
        tickAt(1);
        dialWhatIsDue();
    }

    /** Starts no more calls, and hangs up those in progress. */
    void stop() {
        if (state == LoadState.RUNNING) {
            state = LoadState.STOPPING;
            publish(List.of());
            hangUp(List.copyOf(active.keySet()).iterator());
        }
    }

    boolean over() {
        return ended != null;
    }

    void over(String call) {
        active.remove(call);
        finishIfDone();
    }

    LoadView view() {
        return view(tally.series());
    }

    private void dialWhatIsDue() {
        Phone phone = phones.find(plan.phone());
        if (phone == null) {
            stop();
        }
        if (phone == null || state != LoadState.RUNNING) {
            return;
        }
        for (int i = 0; i < AT_A_TIME && tally.attempted < plan.count() && dueNanos() <= System.nanoTime(); i++) {
            dial(phone);
        }
        long waitNanos = dueNanos() - System.nanoTime();
        if (tally.attempted == plan.count()) {
            finishIfDone();
        } else {
            loop.schedule(Math.max(0, TimeUnit.NANOSECONDS.toMillis(waitNanos)) + 1, this::dialWhatIsDue);
        }
    }

    private long dueNanos() {
        return originNanos + (long) (tally.attempted * 1e9 / plan.rate());
    }

    private void dial(Phone phone) {
        long due = dueNanos();
        tally.attempted++;
        lastStartNanos = System.nanoTime();
        try {
            Calls.Started call = calls.invite(phone, invite, plan.expectation());
            LoadCall ours = new LoadCall(this, call.call().id(), due);
            active.put(call.call().id(), ours);
            call.outcome().whenComplete(ours::dialled);
        } catch (Problem full) {
            tally.fail("limit", null, full.detail());
        }
    }

    private void hangUp(Iterator<String> ids) {
        for (int i = 0; i < AT_A_TIME && ids.hasNext(); i++) {
            LoadCall call = active.get(ids.next());
            if (call != null) {
                call.hangUp();
            }
        }
        if (ids.hasNext()) {
            loop.schedule(5, () -> hangUp(ids));
        }
        finishIfDone();
    }

    private void finishIfDone() {
        if (ended == null && active.isEmpty() && (state == LoadState.STOPPING || tally.attempted == plan.count())) {
            state = state == LoadState.STOPPING ? LoadState.STOPPED : LoadState.FINISHED;
            ended = Instant.now();
            ticker.cancel();
            unsubscribe.run();
            publish(List.of(tally.nextSecond()));
            result.complete(view());
        }
    }

    private void tickAt(long second) {
        long waitMs = second * 1000 - TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - originNanos);
        ticker = loop.schedule(waitMs, () -> {
            tickAt(second + 1);
            publish(List.of(tally.nextSecond()));
        });
    }

    private void publish(List<LoadView.Point> news) {
        changes.publish(new Changes.Change("load", plan.phone(), null, view(news)));
    }

    private LoadView view(List<LoadView.Point> series) {
        // n calls take n intervals, the last one's included.
        double seconds = (lastStartNanos - originNanos) / 1e9 + 1 / plan.rate();
        double achieved = tally.attempted == 0 ? 0 : Math.round(100 * tally.attempted / seconds) / 100.0;
        return new LoadView(
                id,
                state,
                plan.phone(),
                invite.to().uri(),
                plan.rate(),
                plan.count(),
                plan.hold(),
                started,
                ended,
                tally.attempted,
                tally.succeeded,
                tally.failed,
                tally.cancelled,
                tally.active(),
                tally.byStatus(),
                achieved,
                tally.setup(),
                tally.failedFlows(),
                tally.firstFailure,
                series);
    }
}
