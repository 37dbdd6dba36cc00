package rung.web;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import rung.base.Page;
import rung.base.Problem;
import rung.call.Calls;
import rung.call.DtmfMode;
import rung.call.log.CallFilter;
import rung.call.view.CallDirection;
import rung.call.view.CallState;
import rung.call.view.CallView;
import rung.media.wav.Clip;
import rung.media.wav.UnsupportedAudioException;
import rung.phone.AnyRequest;
import rung.phone.Phone;
import rung.sip.Expectation;
import rung.trace.flow.Flows;

/** The routes under {@code /api/calls}. */
@RestController
@RequestMapping("/api/calls")
class CallsController {
    private static final int BUSY = 486;

    /** What every command takes. */
    interface Common {
        @Nullable
        Map<String, List<String>> headers();

        @Nullable
        Duration timeout();

        @Nullable
        Integer expect();

        default Calls.Options options() {
            return new Calls.Options(headers(), Expectation.of(timeout(), expect()));
        }
    }

    record Plain(
            @Nullable Map<String, List<String>> headers,
            @Nullable Duration timeout,
            @Nullable Integer expect) implements Common {}

    record RejectBody(
            @Nullable Integer status,
            @Nullable Map<String, List<String>> headers,
            @Nullable Duration timeout,
            @Nullable Integer expect)
            implements Common {}

    record ChangeBody(
            @Nullable Boolean hold,
            @Nullable Map<String, List<String>> headers,
            @Nullable Duration timeout,
            @Nullable Integer expect)
            implements Common {}

    record TransferBody(
            @Nullable String to,
            @Nullable String call,
            @Nullable Map<String, List<String>> headers,
            @Nullable Duration timeout,
            @Nullable Integer expect)
            implements Common {}

    record DtmfBody(
            String digits,
            @Nullable DtmfMode mode,
            @Nullable Duration timeout,
            @Nullable Integer expect) {}

    record AnyBody(
            String method,
            @Nullable Map<String, List<String>> headers,
            @Nullable String contentType,
            @Nullable String body,
            boolean stateless,
            @Nullable Duration timeout,
            @Nullable Integer expect) {}

    private final Calls calls;
    private final Flows flows;
    private final Replies replies;
    private final Waits waits;

    CallsController(Calls calls, Flows flows, Replies replies, Waits waits) {
        this.calls = calls;
        this.flows = flows;
        this.replies = replies;
        this.waits = waits;
    }

    @GetMapping
    CompletableFuture<Page<CallView>> list(
            @RequestParam @Nullable String phone,
            @RequestParam @Nullable CallState state,
            @RequestParam @Nullable CallDirection direction,
            @RequestParam @Nullable String flow,
            @RequestParam @Nullable String load,
            @RequestParam @Nullable Boolean failed,
            @RequestParam @Nullable String after,
            @RequestParam @Nullable Integer limit) {
        int most = Paging.limit(limit);
        CallFilter filter = new CallFilter(
                phone,
                state,
                direction,
                "latest".equals(flow) ? flows.get("latest").id() : flow,
                load,
                failed);
        return waits.list("call", () -> calls.list(filter, after, most));
    }

    @GetMapping("/{id}")
    CompletableFuture<CallView> get(
            @PathVariable String id,
            @RequestParam @Nullable CallState state,
            @RequestParam @Nullable String dtmf,
            @RequestParam @Nullable Boolean heard,
            @RequestParam @Nullable Boolean heardAfterAnswer) {
        CallCondition wanted =
                new CallCondition(state, dtmf, Boolean.TRUE.equals(heard), Boolean.TRUE.equals(heardAfterAnswer));
        return waits.until(
                () -> calls.get(id),
                call -> wanted.metBy(call, !id.equals("latest")),
                call -> requireNonNull(wanted.lack(call)));
    }

    @PostMapping("/{id}/bye")
    CompletableFuture<ResponseEntity<Object>> bye(@PathVariable String id, @RequestBody Plain body) {
        return reply(calls.bye(id, body.options()));
    }

    @PostMapping("/{id}/cancel")
    CompletableFuture<ResponseEntity<Object>> cancel(@PathVariable String id, @RequestBody Plain body) {
        return reply(calls.cancel(id, body.options()));
    }

    @PostMapping("/{id}/answer")
    CompletableFuture<ResponseEntity<Object>> answer(@PathVariable String id, @RequestBody Plain body) {
        return reply(calls.answer(id, body.options()));
    }

    @PostMapping("/{id}/reject")
    CompletableFuture<ResponseEntity<Object>> reject(@PathVariable String id, @RequestBody RejectBody body) {
        return reply(calls.reject(id, requireNonNullElse(body.status(), BUSY), body.options()));
    }

    @PostMapping("/{id}/progress")
    CompletableFuture<ResponseEntity<Object>> progress(@PathVariable String id, @RequestBody Plain body) {
        return reply(calls.progress(id, body.options()));
    }

    @PostMapping("/{id}/hold")
    CompletableFuture<ResponseEntity<Object>> hold(@PathVariable String id, @RequestBody Plain body) {
        return reply(calls.modify(id, "INVITE", true, body.options()));
    }

    @PostMapping("/{id}/resume")
    CompletableFuture<ResponseEntity<Object>> resume(@PathVariable String id, @RequestBody Plain body) {
        return reply(calls.modify(id, "INVITE", false, body.options()));
    }

    @PostMapping("/{id}/reinvite")
    CompletableFuture<ResponseEntity<Object>> reinvite(@PathVariable String id, @RequestBody ChangeBody body) {
        return reply(calls.modify(id, "INVITE", body.hold(), body.options()));
    }

    @PostMapping("/{id}/update")
    CompletableFuture<ResponseEntity<Object>> update(@PathVariable String id, @RequestBody ChangeBody body) {
        return reply(calls.modify(id, "UPDATE", body.hold(), body.options()));
    }

    @PostMapping("/{id}/transfer")
    CompletableFuture<ResponseEntity<Object>> transfer(@PathVariable String id, @RequestBody TransferBody body) {
        return reply(calls.transfer(id, body.to(), body.call(), body.options()));
    }

    @PostMapping("/{id}/dtmf")
    CompletableFuture<ResponseEntity<Object>> dtmf(@PathVariable String id, @RequestBody DtmfBody body) {
        Calls.Options options = new Calls.Options(null, Expectation.of(body.timeout(), body.expect()));
        return reply(calls.dtmf(id, body.digits(), body.mode(), options));
    }

    @PostMapping("/{id}/requests")
    CompletableFuture<ResponseEntity<Object>> request(@PathVariable String id, @RequestBody AnyBody body) {
        Expectation expectation = Expectation.of(body.timeout(), body.expect());
        Function<Phone, AnyRequest> request = phone -> AnyRequest.of(
                body.method(), phone.headers(body.headers()), body.contentType(), body.body(), body.stateless());
        return AnswerView.reply(replies, calls.request(id, request, expectation.timeout()), expectation);
    }

    @PostMapping("/{id}/play")
    CompletableFuture<ResponseEntity<Object>> play(@PathVariable String id, @RequestBody byte[] wav) {
        String known = calls.get(id).id();
        try {
            return reply(calls.play(known, Clip.read(wav)));
        } catch (UnsupportedAudioException e) {
            throw new Problem(Problem.Kind.UNSUPPORTED, String.valueOf(e.getMessage()));
        }
    }

    private CompletableFuture<ResponseEntity<Object>> reply(Calls.Started started) {
        return replies.command(started.outcome(), started::call);
    }
}
