package rung.call;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;
import rung.base.Fault;
import rung.call.invite.Pracks;
import rung.call.invite.SentAck;
import rung.call.view.CallDirection;
import rung.call.view.EndReason;
import rung.call.view.EndedBy;
import rung.media.sdp.SdpException;
import rung.sip.Dialog;
import rung.sip.Request;
import rung.sip.RequestOutcome;
import rung.sip.net.Link;
import rung.sip.net.Received;
import rung.sip.net.Timer;
import rung.sip.text.Draft;
import rung.sip.text.UserHeaders;

/** Our re-INVITEs and UPDATEs in one call, one at a time (RFC 3261 §14.1, RFC 3311). */
final class OutgoingReinvites {
    private static final int MOST_WAITING = 8;
    private static final int MOST_TRIES = 6;

    /**
     * One change.
     *
     * @param hold null to stay as we are
     * @param refresh whether it is only for the session timer
     */
    record Change(String method, @Nullable Boolean hold, boolean refresh, UserHeaders headers, Command command) {
        boolean offer() {
            return !refresh || method.equals("INVITE");
        }
    }

    private final Call call;
    private final Deque<Change> waiting = new ArrayDeque<>(1);
    private @Nullable Attempt attempt;
    private @Nullable Timer pause;
    private int tries;

    OutgoingReinvites(Call call) {
        this.call = call;
    }

    void add(Change change) {
        if (waiting.size() >= MOST_WAITING) {
            throw call.view().conflict(MOST_WAITING + " changes to it are waiting already");
        }
        waiting.add(change);
        next();
    }

    boolean busy() {
        return !waiting.isEmpty();
    }

    boolean inFlight() {
        return attempt != null && attempt.change.offer();
    }

    void next() {
        if (attempt == null && pause == null && call.awaitedAck() == null && !waiting.isEmpty()) {
            attempt = new Attempt(waiting.element());
        }
    }

    void callEnded() {
        if (pause != null) {
            pause.cancel();
        }
        for (Change change : waiting) {
            // Later, so that the command reports the call as ended.
            call.loop()
                    .execute(() -> change.command()
                            .refused("Call " + call.id() + " ended before the " + change.method() + " was answered."));
        }
        waiting.clear();
    }

    /** RFC 3261 §14.1: the owner of the Call-ID waits longer, so that the two do not collide again. */
    private void retryAfterGlare() {
        boolean owner = call.direction == CallDirection.OUTGOING;
        int hundredths = owner
                ? ThreadLocalRandom.current().nextInt(210, 401)
                : ThreadLocalRandom.current().nextInt(0, 201);
        retryIn((long) hundredths * call.t1() / 50);
    }

    private void retryIn(long delayMs) {
        pause = call.loop().schedule(delayMs, () -> {
            pause = null;
            next();
        });
    }

    private final class Attempt implements Request.Handler {
        final Change change;
        private final Dialog dialog = call.dialog();
        private final boolean early = call.setup() != null;
        private final boolean hold;
        private final Request request;
        private final Timer deadline;
        private long rseq = -1;

        Attempt(Change change) {
            this.change = change;
            hold = requireNonNullElse(change.hold(), call.localHold());
            request = new Request(dialog, change.method(), this).headers(change.headers());
            // After a provisional response, no timer of the transaction would end the wait.
            deadline = call.loop()
                    .schedule(2 * call.board.sip.endpoint().transactions().lifeMs(), this::expire);
            call.retain();
            request.start();
        }

        @Override
        public void compose(Draft draft, Link link) {
            call.introduce(draft, link);
            if (!early) {
                call.timer.ask(draft);
            }
            if (change.offer() && !call.ended()) {
                draft.sdp(call.offer(link, hold));
            }
        }

        @Override
        public void provisional(Received response) {
            rseq = Pracks.acknowledge(dialog, response, rseq, null);
        }

        @Override
        public void completed(Received response) {
            if (response.success()) {
                dialog.refreshTarget(response);
                if (change.method().equals("INVITE")) {
                    call.ackSent(new SentAck(dialog, response, request, null));
                }
            }
            finish(RequestOutcome.of(request, response));
        }

        @Override
        public void failed(Fault fault) {
            finish(RequestOutcome.of(request, fault));
        }

        private void expire() {
            request.abandon();
            failed(request.unanswered());
        }

        private void finish(RequestOutcome outcome) {
            deadline.cancel();
            attempt = null;
            if (!call.ended()) {
                conclude(outcome);
            }
            call.release();
        }

        private void conclude(RequestOutcome outcome) {
            Received response = outcome.response();
            if (!outcome.success() && change.offer()) {
                call.media.offerRefused();
            }
            if (response != null && ++tries < MOST_TRIES && retried(response)) {
                return;
            }
            tries = 0;
            waiting.remove();
            // Another fork may have taken the call over since an early UPDATE left.
            if (response != null && response.success() && Objects.equals(dialog, call.dialog())) {
                accepted(response);
            } else if (!early) {
                endIfDialogIsGone(outcome.status());
            }
            change.command().settle(outcome);
            next();
        }

        /** RFC 3261 §12.2.1.2. The status is zero if there was no response. */
        private void endIfDialogIsGone(int status) {
            if (status == 0 || status == 408) {
                Hangup.abort(
                        call,
                        EndedBy.TIMEOUT,
                        change.refresh() ? EndReason.SESSION_EXPIRED : EndReason.DIALOG_LOST,
                        "The " + change.method() + " got no answer.");
            } else if (status == 481) {
                call.end(EndedBy.REMOTE, EndReason.DIALOG_LOST);
            }
        }

        private boolean retried(Received response) {
            if (Objects.equals(change.command().expectation().expect(), response.status())) {
                return false;
            }
            long retryAfter = response.number("Retry-After", -1);
            if (response.status() == 491) {
                retryAfterGlare();
            } else if (response.status() == 500 && retryAfter >= 0 && retryAfter <= 10) {
                retryIn(retryAfter * 1000); // RFC 3261 §14.2
            } else if (response.status() == 422 && call.timer.raise(response)) {
                next();
            } else {
                return false;
            }
            return true;
        }

        private void accepted(Received ok) {
            String answer = change.offer() ? ok.message().sdp() : null;
            try {
                if (answer != null) {
                    call.media.acceptAnswer(answer);
                } else if (change.offer()) {
                    call.media.offerRefused();
                }
                call.offerAccepted(hold);
                if (call.setup() != null) {
                    call.setup().renegotiated();
                } else if (!early) {
                    call.timer.agreed(ok);
                }
                call.publish();
            } catch (SdpException e) {
                Hangup.abort(call, EndedBy.LOCAL, EndReason.MEDIA_FAILED, String.valueOf(e.getMessage()));
                change.command().refused("The answer's SDP cannot be used, so the call was hung up. " + e.getMessage());
            }
        }
    }
}
