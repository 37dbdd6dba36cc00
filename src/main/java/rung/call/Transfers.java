package rung.call;

import org.jspecify.annotations.Nullable;
import rung.call.view.CallState;

/** Where one call's REFERs stand: at most one of ours and one of the peer's at a time (RFC 3515). */
final class Transfers {
    private final Call call;
    private @Nullable OutgoingRefer ours;
    private long acceptedCseq = -1;
    private boolean following;

    Transfers(Call call) {
        this.call = call;
    }

    @Nullable
    OutgoingRefer ours() {
        return ours;
    }

    /** Of our latest REFER that was accepted; -1 before the first. */
    long acceptedCseq() {
        return acceptedCseq;
    }

    /** Whether we are dialling where the peer's REFER points. */
    boolean following() {
        return following;
    }

    void began(OutgoingRefer refer) {
        call.require(call.state() == CallState.ESTABLISHED && ours == null, "be transferred");
        ours = refer;
        call.retain();
    }

    /** The 202 may come after the transfer's end, which a NOTIFY can tell first. */
    void accepted(long cseq) {
        acceptedCseq = cseq;
    }

    /** Returns false if that transfer was over already. */
    boolean ended(OutgoingRefer refer) {
        if (ours != refer) {
            return false;
        }
        ours = null;
        call.release();
        return true;
    }

    void callEnded() {
        if (ours != null) {
            ours.callEnded();
        }
    }

    void follow() {
        call.require(call.state() == CallState.ESTABLISHED && !following, "follow a REFER");
        following = true;
    }

    void followed() {
        following = false;
    }
}
