package rung.web;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import rung.base.Labels;
import rung.load.LoadPlan;
import rung.load.LoadState;
import rung.load.LoadView;
import rung.load.Loads;
import rung.media.stream.AudioMode;
import rung.sip.Expectation;

/** The routes under {@code /api/loads}. */
@RestController
@RequestMapping("/api/loads")
class LoadsController {
    record LoadBody(
            String phone,
            String to,
            Double rate,
            Long count,
            @Nullable Duration hold,
            @Nullable AudioMode audio,
            @Nullable Map<String, List<String>> headers,
            @Nullable Duration timeout,
            @Nullable Integer expect) {}

    private final Loads loads;
    private final Replies replies;
    private final Waits waits;

    LoadsController(Loads loads, Replies replies, Waits waits) {
        this.loads = loads;
        this.replies = replies;
        this.waits = waits;
    }

    @PostMapping
    CompletableFuture<ResponseEntity<Object>> start(@RequestBody LoadBody body) {
        Loads.Progress run = loads.start(new LoadPlan(
                body.phone(),
                body.to(),
                body.rate(),
                body.count(),
                requireNonNullElse(body.hold(), Duration.ZERO),
                body.audio(),
                body.headers(),
                Expectation.of(body.timeout(), body.expect())));
        return replies.command(run.result(), run::now);
    }

    @GetMapping
    CompletableFuture<ResponseEntity<byte[]>> list(
            @RequestParam(required = false) @Nullable LoadState state,
            @RequestParam(required = false) @Nullable String after,
            @RequestParam(required = false) @Nullable Integer limit) {
        int most = Paging.limit(limit);
        return waits.list("load run", LoadView::id, () -> loads.list(state, TraceParameters.text(after), most));
    }

    @GetMapping("/{id}")
    CompletableFuture<LoadView> get(
            @PathVariable String id, @RequestParam(required = false) @Nullable LoadState state) {
        return waits.until(
                () -> loads.get(id),
                run -> state == null || run.state() == state,
                run -> "Load run " + run.id() + " is " + Labels.of(run.state()) + ", not "
                        + Labels.of(requireNonNull(state)) + ".");
    }

    @DeleteMapping("/{id}")
    CompletableFuture<ResponseEntity<Object>> stop(@PathVariable String id) {
        Loads.Progress run = loads.stop(id);
        return replies.command(run.result(), run::now);
    }
}
