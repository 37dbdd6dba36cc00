package rung.load;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;
import rung.base.Changes;
import rung.base.Limits;
import rung.base.Page;
import rung.base.Problem;
import rung.call.Calls;
import rung.phone.Phones;
import rung.sip.SipService;
import rung.sip.net.Loop;

/** The load runs since the start. Any thread may call. An id may be {@code latest}. */
@Component
public class Loads {
    private static final int MOST_RUNNING = 8;
    private static final int MOST_KEPT = 50;

    /** A run as it is now, and as it will be when it is over. */
    public record Progress(LoadView now, CompletableFuture<LoadView> result) {}

    private final Phones phones;
    private final Calls calls;
    private final Changes changes;
    private final Limits limits;
    private final Loop loop;
    private final List<LoadRun> newestFirst = new ArrayList<>();

    Loads(Phones phones, Calls calls, Changes changes, Limits limits, SipService sip) {
        this.phones = phones;
        this.calls = calls;
        this.changes = changes;
        this.limits = limits;
        loop = sip.loop();
    }

    public Progress start(LoadPlan plan) {
        plan.check(limits);
        return loop.call(() -> {
            List<LoadRun> over = newestFirst.stream().filter(LoadRun::over).toList();
            if (newestFirst.size() - over.size() >= MOST_RUNNING) {
                throw Problem.limit(MOST_RUNNING + " load runs are in progress already.");
            }
            LoadRun run = new LoadRun(plan, phones, calls, changes, loop);
            newestFirst.add(0, run);
            if (newestFirst.size() > MOST_KEPT) {
                newestFirst.remove(over.get(over.size() - 1));
            }
            run.start();
            return new Progress(run.view(), run.result);
        });
    }

    /** A run that is over already stays as it is. */
    public Progress stop(String id) {
        return loop.call(() -> {
            LoadRun run = find(id);
            run.stop();
            return new Progress(run.view(), run.result);
        });
    }

    public LoadView get(String id) {
        return loop.call(() -> find(id).view());
    }

    /** Newest first. */
    public Page<LoadView> list(@Nullable LoadState state, @Nullable String after, int most) {
        List<LoadView> found = loop.call(() -> newestFirst.stream()
                .skip(after == null ? 0 : newestFirst.indexOf(find(after)) + 1L)
                .map(LoadRun::view)
                .filter(run -> state == null || run.state() == state)
                .limit(most + 1L)
                .toList());
        return found.size() > most
                ? new Page<>(found.subList(0, most), found.get(most - 1).id())
                : new Page<>(found, null);
    }

    private LoadRun find(String id) {
        return newestFirst.stream()
                .filter(run -> id.equals("latest") || run.id.equals(id))
                .findFirst()
                .orElseThrow(() -> Problem.notFound(
                        "There is no load run '" + id + "'; the last " + MOST_KEPT + " since the start are kept."));
    }
}
