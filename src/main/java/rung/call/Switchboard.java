package rung.call;

import static java.util.Objects.requireNonNullElse;

import io.micrometer.core.instrument.MeterRegistry;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;
import rung.base.Budget;
import rung.base.Changes;
import rung.base.Limits;
import rung.base.Memory;
import rung.base.Problem;
import rung.call.log.CallLog;
import rung.call.log.CallRecordings;
import rung.call.view.CallView;
import rung.media.MediaEngine;
import rung.media.MediaOptions;
import rung.media.MediaSession;
import rung.media.stream.AudioMode;
import rung.media.stream.NoFreePortException;
import rung.phone.Account;
import rung.phone.Phone;
import rung.sip.Dialog;
import rung.sip.Expectation;
import rung.sip.SipService;
import rung.trace.Trace;
import rung.wire.FlowId;

/** Opens calls, finds them by their tags, and lets them go. Loop thread only. */
@Component
final class Switchboard {
    final SipService sip;
    final CallMetrics metrics;
    final CallMemory memory;

    private final MediaEngine engine;
    private final Trace trace;
    private final Changes changes;
    private final CallLog<Call> log;
    private final CallRecordings recordings;
    private final int limit;
    private final Map<String, Call> byTag = new ConcurrentHashMap<>();
    private final AtomicInteger active = new AtomicInteger();
    private BiConsumer<String, String> onReferral = (referrer, referred) -> {};
    private boolean closed;

    Switchboard(
            SipService sip,
            MediaEngine engine,
            Trace trace,
            Changes changes,
            CallLog<Call> log,
            CallRecordings recordings,
            Limits limits,
            Memory pool,
            MeterRegistry meters) {
        this.sip = sip;
        this.engine = engine;
        this.trace = trace;
        this.changes = changes;
        this.log = log;
        this.recordings = recordings;
        limit = limits.calls();
        memory = new CallMemory(pool.calls);
        metrics = new CallMetrics(meters, active, byTag);
    }

    /** Places a call, for the user or for the peer of {@code referrer}. The command ends with its final response. */
    OutgoingInvite dial(Phone phone, Invite invite, Expectation expectation, @Nullable Call referrer) {
        if (sip.endpoint().overloaded()) {
            throw Problem.limit("Rung is overloaded; try again in a few seconds.");
        }
        Dialog dialog = Dialog.begin(phone.agent(), invite.to(), invite.to().uri(), invite.headers());
        if (referrer != null) {
            dialog.provenance().referredBy(referrer.dialog().provenance());
            onReferral.accept(FlowId.of(referrer.dialog().callId()), FlowId.of(dialog.callId()));
        }
        return new OutgoingInvite(open(phone, dialog, invite), invite, expectation);
    }

    /** Throws a limit {@link Problem} if there is no room for one more call. */
    Call open(Phone phone, Dialog dialog, @Nullable Invite invite) {
        if (closed) {
            throw Problem.limit("Rung is shutting down.");
        }
        if (active.get() >= limit) {
            throw Problem.limit(limit + " calls are in progress already (rung.limits.calls).");
        }
        Account account = phone.account();
        AudioMode audio = choose(invite, Invite::audio, account.audio());
        boolean record = choose(invite, Invite::record, account.record()) && audio != AudioMode.OFF;
        if (invite == null && memory.scarce()) {
            throw Problem.limit(Memory.noRoomFor("another incoming call"));
        }
        if (invite == null && audio != AudioMode.OFF && engine.shortOfPorts()) {
            throw Problem.limit("The last tenth of rung.rtp.ports is kept for outgoing calls.");
        }
        Budget.Lease held = memory.admit(invite, audio != AudioMode.OFF);
        long number = log.nextNumber();
        MediaSession media;
        try {
            media = engine.open(new MediaOptions(
                    audio,
                    choose(invite, Invite::codecs, account.chosenCodecs()),
                    choose(invite, Invite::srtp, account.srtp()),
                    record ? recordings.path(number) : null,
                    sip.bindAddress()));
        } catch (NoFreePortException e) {
            held.close();
            throw Problem.limit(String.valueOf(e.getMessage()));
        }
        Call call = new Call(this, number, phone, dialog, media, record, invite == null ? null : invite.load());
        if (audio != AudioMode.OFF) {
            media.onDigit(key -> sip.loop().execute(() -> call.digit(key)));
            media.onNews(() -> sip.loop().execute(() -> {
                if (!call.ended()) {
                    call.publish();
                }
            }));
        }
        active.incrementAndGet();
        memory.opened(call, held);
        byTag.put(dialog.localTag(), call);
        trace.hold(dialog.callId());
        return call;
    }

    @Nullable
    Call byTag(@Nullable String localTag) {
        return localTag == null ? null : byTag.get(localTag);
    }

    /** The newest calls with this Call-ID. Some may have ended. */
    List<Call> byCallId(String callId) {
        return log.openIn(FlowId.of(callId));
    }

    List<Call> calls() {
        return List.copyOf(byTag.values());
    }

    void onReferral(BiConsumer<String, String> listener) {
        onReferral = listener;
    }

    /** Refuses new calls from now on. */
    void close() {
        closed = true;
    }

    void changed(Call call, boolean first) {
        CallView view = call.snapshot();
        if (first) {
            log.add(call);
        }
        if (!call.ended()) {
            memory.agreed(call);
            log.changed(call);
        }
        changes.publish(new Changes.Change("call", view.phone(), view.flow(), view));
    }

    void ended(Call call) {
        active.decrementAndGet();
        CallView view = call.snapshot();
        CompletableFuture<Long> closing = call.media.close();
        if (view.recording()) {
            recordings.closing(call.number(), closing);
        }
        metrics.ended(view);
        log.ended(call);
    }

    void amended(Call call) {
        log.ended(call);
    }

    void forget(Call call) {
        byTag.remove(call.dialog().localTag());
        memory.release(call);
        if (call.sentAck() != null) {
            sip.endpoint()
                    .transactions()
                    .dialogEnded(call.dialog().localTag(), call.dialog().remoteTag());
        }
        trace.release(call.dialog().callId());
    }

    private static <T> T choose(@Nullable Invite invite, Function<Invite, @Nullable T> own, T phones) {
        return invite == null ? phones : requireNonNullElse(own.apply(invite), phones);
    }
}
