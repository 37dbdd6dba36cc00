package rung.web;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.PutMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import rung.base.Labels;
import rung.base.Problem;
import rung.call.Calls;
import rung.call.Invite;
import rung.media.codec.Codec;
import rung.media.srtp.SrtpMode;
import rung.media.stream.AudioMode;
import rung.phone.AnyRequest;
import rung.phone.Phone;
import rung.phone.PhoneSpec;
import rung.phone.PhoneView;
import rung.phone.Phones;
import rung.phone.RegisterOptions;
import rung.phone.RegistrationState;
import rung.phone.Requests;
import rung.phone.SubscriptionState;
import rung.phone.SubscriptionView;
import rung.sip.Expectation;
import rung.wire.Transport;

/** The routes under {@code /api/phones}. */
@RestController
@RequestMapping("/api/phones")
class PhonesController {
    /** A phone's fields. The last three are read-only, and accepted so that what GET gave can be put back. */
    record PhoneBody(
            String address,
            @Nullable String displayName,
            @Nullable String password,
            @Nullable String authUser,
            @Nullable String server,
            @Nullable Transport transport,
            @Nullable Boolean tlsVerify,
            @Nullable Object answer,
            @Nullable AudioMode audio,
            @Nullable List<Codec> codecs,
            @Nullable SrtpMode srtp,
            @Nullable Boolean record,
            @Nullable Boolean followTransfers,
            @Nullable Duration sessionExpires,
            @Nullable Boolean register,
            @Nullable List<String> numbers,
            @Nullable Boolean escapeHash,
            @Nullable Boolean outbound,
            @Nullable String instanceId,
            @Nullable List<String> trustedHosts,
            @Nullable Boolean allowDowngrade,
            @Nullable Boolean serverOnly,
            @Nullable Boolean autoTransport,
            @Nullable Boolean autoCodecs,
            @Nullable Boolean hasPassword,
            @Nullable String name,
            @Nullable Object registration) {

        PhoneSpec spec() {
            return new PhoneSpec(
                    address,
                    displayName,
                    password,
                    authUser,
                    server,
                    transport,
                    tlsVerify,
                    answer == null ? null : answer.toString(),
                    audio,
                    codecs,
                    srtp,
                    record,
                    followTransfers,
                    sessionExpires,
                    register,
                    numbers,
                    escapeHash,
                    outbound,
                    instanceId,
                    trustedHosts,
                    allowDowngrade,
                    serverOnly);
        }

        /** With no password. */
        @Override
        public String toString() {
            return address;
        }
    }

    record RegisterBody(
            @Nullable Duration expires,
            boolean stateless,
            @Nullable Map<String, List<String>> headers,
            @Nullable Duration timeout,
            @Nullable Integer expect) {}

    record UnregisterBody(
            @Nullable Duration timeout, @Nullable Integer expect) {}

    record InviteBody(
            String to,
            @Nullable Map<String, List<String>> headers,
            @Nullable String sdp,
            @Nullable AudioMode audio,
            @Nullable List<Codec> codecs,
            @Nullable SrtpMode srtp,
            @Nullable Boolean record,
            @Nullable Boolean ack,
            @Nullable Duration timeout,
            @Nullable Integer expect) {}

    record AnyBody(
            String method,
            @Nullable String to,
            @Nullable String flow,
            @Nullable Map<String, List<String>> headers,
            @Nullable String contentType,
            @Nullable String body,
            boolean stateless,
            @Nullable Boolean refresh,
            @Nullable Duration timeout,
            @Nullable Integer expect) {}

    private final Phones phones;
    private final Requests requests;
    private final Calls calls;
    private final Replies replies;
    private final Waits waits;

    PhonesController(Phones phones, Requests requests, Calls calls, Replies replies, Waits waits) {
        this.phones = phones;
        this.requests = requests;
        this.calls = calls;
        this.replies = replies;
        this.waits = waits;
    }

    @GetMapping
    CompletableFuture<ResponseEntity<byte[]>> list(
            @RequestParam(required = false) @Nullable RegistrationState state,
            @RequestParam(required = false) @Nullable String after,
            @RequestParam(required = false) @Nullable Integer limit) {
        int most = Paging.limit(limit);
        return waits.list("phone", PhoneView::name, () -> phones.list(state, after, most));
    }

    @GetMapping("/{name}")
    CompletableFuture<PhoneView> get(
            @PathVariable String name, @RequestParam(required = false) @Nullable RegistrationState state) {
        return waits.until(
                () -> phones.get(name).view(),
                phone -> state == null || phone.registration().state() == state,
                phone -> "Phone " + name + " is "
                        + Labels.of(phone.registration().state()) + ", not " + Labels.of(requireNonNull(state)) + ".");
    }

    @PutMapping("/{name}")
    CompletableFuture<ResponseEntity<PhoneView>> put(@PathVariable String name, @RequestBody PhoneBody body) {
        replies.admitBrief();
        return phones.put(name, body.spec(), body.hasPassword(), body.autoTransport(), body.autoCodecs())
                .thenApply(saved -> ResponseEntity.status(saved.created() ? HttpStatus.CREATED : HttpStatus.OK)
                        .body(saved.phone()));
    }

    @DeleteMapping("/{name}")
    CompletableFuture<ResponseEntity<Object>> delete(@PathVariable String name) {
        PhoneView phone = phones.get(name).view();
        return replies.command(phones.delete(name), () -> phone);
    }

    @PostMapping("/{name}/register")
    CompletableFuture<ResponseEntity<Object>> register(@PathVariable String name, @RequestBody RegisterBody body) {
        RegisterOptions options = RegisterOptions.of(body.expires(), body.stateless(), body.headers());
        return replies.command(
                phones.register(name, options, Expectation.of(body.timeout(), body.expect())), phones.get(name)::view);
    }

    @PostMapping("/{name}/unregister")
    CompletableFuture<ResponseEntity<Object>> unregister(@PathVariable String name, @RequestBody UnregisterBody body) {
        return replies.command(
                phones.unregister(name, Expectation.of(body.timeout(), body.expect())), phones.get(name)::view);
    }

    @PostMapping("/{name}/invite")
    CompletableFuture<ResponseEntity<Object>> invite(@PathVariable String name, @RequestBody InviteBody body) {
        Phone phone = phones.get(name);
        if (Boolean.TRUE.equals(body.record())
                && requireNonNullElse(body.audio(), phone.account().audio()) == AudioMode.OFF) {
            throw Problem.badInput("record needs audio, which is off: add \"audio\": \"silence\".");
        }
        Invite invite = new Invite(
                phone.address("to", body.to()),
                phone.headers(body.headers()),
                body.sdp(),
                body.audio(),
                body.codecs(),
                body.srtp(),
                body.record(),
                !Boolean.FALSE.equals(body.ack()),
                null);
        Calls.Started started = calls.invite(phone, invite, Expectation.of(body.timeout(), body.expect()));
        return replies.command(started.outcome(), started::call);
    }

    @PostMapping("/{name}/requests")
    CompletableFuture<ResponseEntity<Object>> request(@PathVariable String name, @RequestBody AnyBody body) {
        Phone phone = phones.get(name);
        Expectation expectation = Expectation.of(body.timeout(), body.expect());
        AnyRequest request = AnyRequest.of(
                body.method(), phone.headers(body.headers()), body.contentType(), body.body(), body.stateless());
        return AnswerView.reply(
                replies,
                requests.send(phone, request, body.to(), body.flow(), body.refresh(), expectation.timeout()),
                expectation);
    }

    @GetMapping("/{name}/subscriptions")
    CompletableFuture<ResponseEntity<byte[]>> subscriptions(
            @PathVariable String name,
            @RequestParam(required = false) @Nullable SubscriptionState state,
            @RequestParam(required = false) @Nullable String after,
            @RequestParam(required = false) @Nullable Integer limit) {
        int most = Paging.limit(limit);
        Phone phone = phones.get(name);
        return waits.list("subscription", SubscriptionView::id, () -> phone.subscriptions(state, after, most));
    }

    @DeleteMapping("/{name}/subscriptions/{id}")
    CompletableFuture<ResponseEntity<Object>> unsubscribe(@PathVariable String name, @PathVariable String id) {
        Phone phone = phones.get(name);
        SubscriptionView view = phone.subscription(id);
        return replies.command(requests.unsubscribe(phone, view.id()), () -> view);
    }
}
