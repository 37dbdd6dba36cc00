package rung.call;

import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import rung.base.Budget;
import rung.base.Memory;
import rung.base.Problem;
import rung.media.MediaEngine;
import rung.sip.net.Received;

/** Counts what live calls hold of the heap, by estimate. Loop thread only. */
final class CallMemory {
    private static final int CALL_BYTES = 4000;

    /** A call keeps a message's text in its dialog, and its SDP or the ACK made of it. */
    private static final int COPIES = 2;

    private record Held(Budget.Lease lease, long own, long codecs) {}

    private final Budget budget;
    private final Map<Long, Held> byCall = new HashMap<>();

    CallMemory(Budget budget) {
        this.budget = budget;
    }

    /** Throws a limit {@link Problem} if there is no room for one more call. */
    Budget.Lease admit(@Nullable Invite invite, boolean audio) {
        long text = 0;
        if (invite != null) {
            text = invite.sdp() == null ? 0 : invite.sdp().length();
            for (var header : invite.headers().headers()) {
                text += header.name().length() + header.value().length();
            }
        }
        Budget.Lease lease = budget.lease(CALL_BYTES + (audio ? MediaEngine.STREAM_BYTES : 0) + COPIES * text);
        if (lease == null) {
            throw Problem.limit(Memory.noRoomFor("another call"));
        }
        return lease;
    }

    void opened(Call call, Budget.Lease lease) {
        byCall.put(call.number(), new Held(lease, lease.size(), 0));
    }

    /** A wideband codec counts from when it is agreed, whether or not there is room. */
    void agreed(Call call) {
        long codecs = call.media.extraBytes();
        Held held = codecs == 0 ? null : byCall.get(call.number());
        if (held != null && codecs > held.codecs) {
            held.lease.resize(held.lease.size() + codecs - held.codecs);
            byCall.put(call.number(), new Held(held.lease, held.own + codecs - held.codecs, codecs));
        }
    }

    /** The call has taken a message. It counts as holding the largest, whether or not there is room. */
    void took(Call call, Received message) {
        Held held = grownBy(call, message);
        if (held != null) {
            held.lease.resize(Math.max(held.lease.size(), held.own + extra(message)));
        }
    }

    /** The same only if there is room, which it returns. */
    boolean takes(Call call, Received request) {
        Held held = grownBy(call, request);
        return held == null || held.lease.growTo(held.own + extra(request));
    }

    private @Nullable Held grownBy(Call call, Received message) {
        return extra(message) > 0 ? byCall.get(call.number()) : null;
    }

    private static long extra(Received message) {
        return (long) COPIES * (message.weight() - Received.ORDINARY_BYTES);
    }

    /** Whether so many calls, or such large ones, are held that peers may not add to them. */
    boolean scarce() {
        return !budget.hasRoomFor(budget.limit() / 10);
    }

    void release(Call call) {
        Held held = byCall.remove(call.number());
        if (held != null) {
            held.lease.close();
        }
    }
}
