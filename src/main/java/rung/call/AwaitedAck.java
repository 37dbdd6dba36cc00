package rung.call;

import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import rung.base.Problem;
import rung.call.view.EndReason;
import rung.call.view.EndedBy;
import rung.media.sdp.SdpException;
import rung.sip.net.Received;
import rung.sip.stack.Retransmitter;
import rung.sip.stack.ServerExchange;
import rung.sip.text.Draft;

/** Our 2xx to an INVITE, repeated until its ACK comes (RFC 3261 §13.3.1.4). */
final class AwaitedAck {
    private final Call call;
    private final long cseq;
    private final boolean offered;
    private final Retransmitter retransmitter;
    private final CompletableFuture<@Nullable Problem> acknowledged = new CompletableFuture<>();

    /** Sends it. {@code offered} tells whether it holds the offer, whose answer is then in the ACK (§13.2.1). */
    AwaitedAck(Call call, ServerExchange invite, Draft ok, boolean offered) {
        this.call = call;
        this.offered = offered;
        cseq = invite.request().cseq();
        retransmitter = invite.sendReliably(ok, this::unacknowledged);
        call.awaitAck(this);
    }

    boolean awaitsAnswer() {
        return offered;
    }

    /** Runs when the wait is over: with null if the ACK came or is no longer needed, else with what went wrong. */
    void then(Consumer<@Nullable Problem> action) {
        acknowledged.thenAccept(action);
    }

    void ack(Received ack) {
        if (ack.cseq() != cseq) {
            return;
        }
        String answer = offered ? ack.message().sdp() : null;
        try {
            if (answer != null) {
                call.media.acceptAnswer(answer);
                call.publish();
            } else if (offered && !call.media.agreed()) {
                fail(
                        Problem.Kind.REFUSED,
                        EndedBy.LOCAL,
                        EndReason.MEDIA_FAILED,
                        "The ACK has no SDP answer to the offer in the 200 OK.");
                return;
            } else if (offered) {
                call.media.offerRefused();
            }
            settle();
        } catch (SdpException e) {
            fail(
                    Problem.Kind.REFUSED,
                    EndedBy.LOCAL,
                    EndReason.MEDIA_FAILED,
                    "The SDP in the ACK cannot be used. " + e.getMessage());
        }
    }

    /** Stops waiting. A later request in the dialog shows that the 2xx arrived, even if its ACK was lost. */
    void settle() {
        stop();
        acknowledged.complete(null);
        call.idle();
    }

    private void unacknowledged() {
        fail(Problem.Kind.TIMEOUT, EndedBy.TIMEOUT, EndReason.ACK_MISSING, "The 200 OK was never acknowledged.");
    }

    private void fail(Problem.Kind kind, EndedBy by, EndReason reason, String why) {
        stop();
        Hangup.abort(call, by, reason, why);
        acknowledged.complete(new Problem(
                kind,
                why + " The call was hung up.",
                new Problem.Sip(null, null, call.view().flow(), null)));
    }

    private void stop() {
        retransmitter.cancel();
        call.ackSettled(this);
    }
}
