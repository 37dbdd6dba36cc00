package rung.web;

import static java.util.Objects.requireNonNull;
import static rung.web.TraceParameters.text;

import java.io.InputStream;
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
import rung.base.Memory;
import rung.call.CallCondition;
import rung.call.Calls;
import rung.call.log.CallFilter;
import rung.call.view.CallDirection;
import rung.call.view.CallState;
import rung.call.view.CallView;
import rung.media.codec.Codec;
import rung.media.codec.Pcm;
import rung.media.timeline.DtmfMode;
import rung.media.timeline.SoundKind;
import rung.phone.AnyRequest;
import rung.phone.Phone;
import rung.sip.Expectation;

/** The routes under {@code /api/calls}. */
@RestController
@RequestMapping("/api/calls")
class CallsController {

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

    record EchoTestBody(@Nullable Duration timeout) {}

    record AnyBody(
            String method,
            @Nullable Map<String, List<String>> headers,
            @Nullable String contentType,
            @Nullable String body,
            boolean stateless,
            @Nullable Duration timeout,
            @Nullable Integer expect) {}

    private final Calls calls;
    private final Ids ids;
    private final Replies replies;
    private final Waits waits;
    private final ClipUploads uploads;

    CallsController(Calls calls, Ids ids, Replies replies, Waits waits, Memory memory) {
        this.calls = calls;
        this.ids = ids;
        uploads = new ClipUploads(memory.clips);
        this.replies = replies;
        this.waits = waits;
    }

    @GetMapping
    CompletableFuture<ResponseEntity<byte[]>> list(
            @RequestParam(required = false) @Nullable String phone,
            @RequestParam(required = false) @Nullable CallState state,
            @RequestParam(required = false) @Nullable CallDirection direction,
            @RequestParam(required = false) @Nullable String flow,
            @RequestParam(required = false) @Nullable String load,
            @RequestParam(required = false) @Nullable Boolean failed,
            @RequestParam(required = false) @Nullable String after,
            @RequestParam(required = false) @Nullable Integer limit) {
        int most = Paging.limit(limit);
        String named = text(flow);
        return waits.list("call", CallView::id, () -> {
            String flowId = named == null ? null : ids.flowId(named, text(phone));
            return calls.list(
                    new CallFilter(text(phone), state, direction, flowId, text(load), failed), text(after), most);
        });
    }

    @GetMapping("/{id}")
    CompletableFuture<CallView> get(
            @PathVariable String id,
            @RequestParam(required = false) @Nullable String phone,
            @RequestParam(required = false) @Nullable CallState state,
            @RequestParam(required = false) @Nullable String dtmf,
            @RequestParam(required = false) @Nullable Boolean heard,
            @RequestParam(required = false) @Nullable Boolean heardAfterAnswer,
            @RequestParam(required = false) @Nullable SoundKind sound,
            @RequestParam(required = false) @Nullable SoundKind soundAfterAnswer,
            @RequestParam(required = false) @Nullable Boolean speaking,
            @RequestParam(required = false) @Nullable Boolean replied) {
        CallCondition wanted =
                new CallCondition(state, dtmf, heard, heardAfterAnswer, sound, soundAfterAnswer, speaking, replied);
        return waits.until(
                () -> ids.call(id, phone),
                call -> wanted.metBy(call, !id.equals(Ids.LATEST)),
                call -> requireNonNull(wanted.lack(call)));
    }

    @PostMapping("/{id}/bye")
    CompletableFuture<ResponseEntity<Object>> bye(
            @PathVariable String id, @RequestParam(required = false) @Nullable String phone, @RequestBody Plain body) {
        return reply(calls.bye(id(id, phone), body.options()));
    }

    @PostMapping("/{id}/cancel")
    CompletableFuture<ResponseEntity<Object>> cancel(
            @PathVariable String id, @RequestParam(required = false) @Nullable String phone, @RequestBody Plain body) {
        return reply(calls.cancel(id(id, phone), body.options()));
    }

    @PostMapping("/{id}/answer")
    CompletableFuture<ResponseEntity<Object>> answer(
            @PathVariable String id, @RequestParam(required = false) @Nullable String phone, @RequestBody Plain body) {
        body.options().expectation().mustFit("answer", 200);
        return reply(calls.answer(id(id, phone), body.options()));
    }

    @PostMapping("/{id}/reject")
    CompletableFuture<ResponseEntity<Object>> reject(
            @PathVariable String id,
            @RequestParam(required = false) @Nullable String phone,
            @RequestBody RejectBody body) {
        int status = Calls.refusal(body.status());
        body.options().expectation().mustFit("reject", status);
        return reply(calls.reject(id(id, phone), status, body.options()));
    }

    @PostMapping("/{id}/progress")
    CompletableFuture<ResponseEntity<Object>> progress(
            @PathVariable String id, @RequestParam(required = false) @Nullable String phone, @RequestBody Plain body) {
        body.options().expectation().mustFit("progress", 200);
        return reply(calls.progress(id(id, phone), body.options()));
    }

    @PostMapping("/{id}/hold")
    CompletableFuture<ResponseEntity<Object>> hold(
            @PathVariable String id, @RequestParam(required = false) @Nullable String phone, @RequestBody Plain body) {
        return reply(calls.modify(id(id, phone), "INVITE", true, body.options()));
    }

    @PostMapping("/{id}/resume")
    CompletableFuture<ResponseEntity<Object>> resume(
            @PathVariable String id, @RequestParam(required = false) @Nullable String phone, @RequestBody Plain body) {
        return reply(calls.modify(id(id, phone), "INVITE", false, body.options()));
    }

    @PostMapping("/{id}/reinvite")
    CompletableFuture<ResponseEntity<Object>> reinvite(
            @PathVariable String id,
            @RequestParam(required = false) @Nullable String phone,
            @RequestBody ChangeBody body) {
        return reply(calls.modify(id(id, phone), "INVITE", body.hold(), body.options()));
    }

    @PostMapping("/{id}/update")
    CompletableFuture<ResponseEntity<Object>> update(
            @PathVariable String id,
            @RequestParam(required = false) @Nullable String phone,
            @RequestBody ChangeBody body) {
        return reply(calls.modify(id(id, phone), "UPDATE", body.hold(), body.options()));
    }

    @PostMapping("/{id}/transfer")
    CompletableFuture<ResponseEntity<Object>> transfer(
            @PathVariable String id,
            @RequestParam(required = false) @Nullable String phone,
            @RequestBody TransferBody body) {
        String other = Ids.LATEST.equals(body.call()) ? id(Ids.LATEST, phone) : body.call();
        return reply(calls.transfer(id(id, phone), body.to(), other, body.options()));
    }

    @PostMapping("/{id}/dtmf")
    CompletableFuture<ResponseEntity<Object>> dtmf(
            @PathVariable String id,
            @RequestParam(required = false) @Nullable String phone,
            @RequestBody DtmfBody body) {
        Calls.Options options = new Calls.Options(null, Expectation.of(body.timeout(), body.expect()));
        return reply(calls.dtmf(id(id, phone), body.digits(), body.mode(), options));
    }

    @PostMapping("/{id}/requests")
    CompletableFuture<ResponseEntity<Object>> request(
            @PathVariable String id,
            @RequestParam(required = false) @Nullable String phone,
            @RequestBody AnyBody body) {
        Expectation expectation = Expectation.of(body.timeout(), body.expect());
        Function<Phone, AnyRequest> request = sender -> AnyRequest.of(
                body.method(), sender.headers(body.headers()), body.contentType(), body.body(), body.stateless());
        return AnswerView.reply(replies, calls.request(id(id, phone), request, expectation.timeout()), expectation);
    }

    @PostMapping("/{id}/play")
    CompletableFuture<ResponseEntity<Object>> play(
            @PathVariable String id, @RequestParam(required = false) @Nullable String phone, InputStream wav) {
        CallView call = ids.call(id, phone);
        Codec codec = call.audio() == null ? null : Codec.of(call.audio().codec(), null);
        int rate = codec == null ? Pcm.NARROWBAND : codec.sampleRate;
        return reply(uploads.play(wav, rate, clip -> calls.play(call.id(), clip)));
    }

    @PostMapping("/{id}/echo-test")
    CompletableFuture<ResponseEntity<Object>> echoTest(
            @PathVariable String id,
            @RequestParam(required = false) @Nullable String phone,
            @RequestBody EchoTestBody body) {
        return reply(calls.echoTest(id(id, phone), new Calls.Options(null, Expectation.of(body.timeout(), null))));
    }

    /** With no phone to check, the command finds the call itself. */
    private String id(String id, @Nullable String phone) {
        return phone == null ? id : ids.call(id, phone).id();
    }

    private CompletableFuture<ResponseEntity<Object>> reply(Calls.Started started) {
        return replies.command(started.outcome(), started::call);
    }
}
