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
import rung.media.MediaSession;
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

    /** Why a change is made: at the user's command, for the session timer, or to give a new Contact. */
    enum Purpose {
        COMMAND,
        TIMER,
        TARGET
    }

    /**
     * One change.
     *
     * @param hold null to stay as we are
     */
    record Change(String method, @Nullable Boolean hold, Purpose purpose, UserHeaders headers, Command command) {
        boolean offer() {
            return purpose == Purpose.COMMAND || method.equals("INVITE");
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

    /** Once a reliable 1xx has answered our re-INVITE, an UPDATE may follow (RFC 3311 §5.2). */
    boolean collides(boolean invite) {
        return attempt != null && attempt.change.offer() && (invite || attempt.before == null);
    }

    /** An UPDATE with no offer need not wait for an ACK, which may be lost for lack of the Contact that it brings. */
    void next() {
        if (attempt == null
                && pause == null
                && !waiting.isEmpty()
                && (call.awaitedAck() == null || !waiting.element().offer())) {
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
        private @Nullable String earlyAnswer;
        /** The session before a reliable 1xx changed it. */
        private MediaSession.@Nullable Saved before;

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
            rseq = -1;
            if (change.offer() && !call.ended() && inForce()) {
                draft.sdp(call.offer(link, hold));
            }
        }

        @Override
        public void provisional(Received response) {
            boolean reliable = Pracks.reliable(response);
            if (reliable && !Pracks.inOrder(response, rseq)) {
                return;
            }
            String sdp = change.offer() && before == null && !call.ended()
                    ? response.message().sdp()
                    : null;
            earlyAnswer = sdp == null ? earlyAnswer : sdp;
            if (reliable) {
                dialog.refreshTarget(response); // RFC 6141 §4.6
                if (sdp != null) {
                    answeredEarly(sdp);
                }
            }
            rseq = Pracks.acknowledge(dialog, response, rseq, null);
        }

        private void answeredEarly(String sdp) {
            MediaSession.Saved saved = call.media.save();
            try {
                call.media.acceptAnswer(sdp);
                before = saved;
                call.offerAccepted(hold);
                call.publish();
            } catch (SdpException unusable) {
                // The final response may bring a better one, or refuse the change.
            }
        }

        /** Whether the audio follows this dialog. Another fork may have taken the call over since an early UPDATE left. */
        private boolean inForce() {
            return call.setup() == null
                    ? dialog.equals(call.dialog())
                    : call.setup().follow(dialog);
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
            boolean inForce = inForce();
            if (inForce && !outcome.success() && change.offer()) {
                undo();
            }
            if (response != null && ++tries < MOST_TRIES && retried(response)) {
                return;
            }
            tries = 0;
            waiting.remove();
            if (inForce && response != null && response.success()) {
                accepted(response);
            } else if (!early) {
                notAccepted(outcome);
            }
            change.command().settle(outcome);
            if (call.setup() == null) {
                call.reach.check();
            }
            next();
        }

        /** A re-INVITE that fails leaves the session as it was (RFC 3261 §14.1). */
        private void undo() {
            if (before != null) {
                call.media.restore(before);
                call.offerAccepted(call.media.localHold());
                call.publish();
            }
            call.media.offerRefused();
        }

        /** Silence or a 481 ends the dialog (RFC 3261 §12.2.1.2). A connection that cannot be made for now does not. */
        private void notAccepted(RequestOutcome outcome) {
            Fault fault = outcome.fault();
            if (outcome.status() == 481) {
                call.end(EndedBy.REMOTE, EndReason.DIALOG_LOST);
            } else if (change.purpose() == Purpose.TARGET) {
                call.reach.refused(change.method(), outcome.outage());
            } else if (outcome.status() == 408 || (fault != null && fault.kind() == Fault.Kind.NO_RESPONSE)) {
                Hangup.abort(
                        call,
                        EndedBy.TIMEOUT,
                        change.purpose() == Purpose.TIMER ? EndReason.SESSION_EXPIRED : EndReason.DIALOG_LOST,
                        "The " + change.method() + " got no answer.");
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

        /** Some servers answer a refresh with a bare 200. The session stays as it was, so a hold has not happened. */
        private void unanswered() {
            call.media.offerRefused();
            if (hold != call.localHold()) {
                change.command()
                        .refused("The " + change.method() + " got a 200 with no SDP answer, so the call is "
                                + (hold ? "not" : "still") + " on hold.");
            }
        }

        private void accepted(Received ok) {
            String sdp = change.offer() ? ok.message().sdp() : null;
            String answer = sdp == null ? earlyAnswer : sdp;
            try {
                if (answer == null && change.offer()) {
                    unanswered();
                } else if (answer != null && (before == null || !answer.equals(earlyAnswer))) {
                    call.media.acceptAnswer(answer);
                    call.offerAccepted(hold);
                }
                if (call.setup() != null && answer != null) {
                    call.setup().renegotiated(dialog);
                } else if (!early) {
                    call.timer.agreed(ok);
                    call.reach.answeredOn(ok.link());
                    call.reach.accepted();
                }
                call.publish();
            } catch (SdpException e) {
                Hangup.abort(call, EndedBy.LOCAL, EndReason.MEDIA_FAILED, String.valueOf(e.getMessage()));
                change.command().refused("The answer's SDP cannot be used, so the call was hung up. " + e.getMessage());
            }
        }
    }
}
