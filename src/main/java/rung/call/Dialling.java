package rung.call;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import rung.base.Fault;
import rung.media.SdpException;
import rung.sip.Dialog;
import rung.sip.Outcome;
import rung.sip.Patience;
import rung.sip.Request;
import rung.sip.net.Link;
import rung.sip.net.Received;
import rung.sip.net.Timer;
import rung.sip.text.Draft;
import rung.sip.text.UserHeaders;

/** The caller's side of the first INVITE, up to its final response (RFC 3261 §13.2). */
final class Dialling implements Call.Setup, Request.Handler {
    // How long a hang-up or time-out waits for a peer that may be about to answer, in T1.
    private static final int GRACE_T1S = 2;

    final Call call;
    final Command command;

    private final Invite invite;
    private final UserHeaders headers;
    private final Dialog base;
    private final Redirects redirects;
    private final List<Command> hangUps = new ArrayList<>(0);
    private EarlyDialogs early;
    private Request request;
    private @Nullable EndReason givingUp;
    private Timer grace = Timer.NONE;

    /** Sends the INVITE. */
    Dialling(Call call, Invite invite, Patience patience) {
        this.call = call;
        this.invite = invite;
        base = call.dialog;
        headers = call.timer.takeFrom(invite.headers());
        redirects = new Redirects(base.target());
        command = new Command(call, patience);
        call.setup = this;
        call.retain();
        call.publish();
        early = new EarlyDialogs(call, base, offers());
        request = new Request(base, "INVITE", this).headers(headers).start();
        command.whenLate(this::timedOut);
    }

    @Override
    public void compose(Draft draft, Link link) {
        call.timer.ask(call.introduce(draft, link));
        String own = invite.sdp();
        if (own == null) {
            draft.sdp(call.offer(link, false));
        } else if (offers()) {
            call.media.useOffer(own);
            draft.sdp(own);
        }
    }

    @Override
    public void provisional(Received response) {
        boolean news = early.provisional(response, requireNonNull(request.link()), givingUp == null);
        if (news && !call.ended()) {
            call.status(response.status(), response.reason());
            if (response.status() > 100) {
                call.ring();
            } else {
                call.publish();
            }
        }
    }

    @Override
    public void completed(Received response) {
        if (response.success()) {
            answered(response);
            return;
        }
        if (givingUp == null && !Objects.equals(command.patience().expect(), response.status()) && mended(response)) {
            call.dialog = base;
            early = new EarlyDialogs(call, base, offers());
            request = new Request(base, "INVITE", this).headers(headers).start();
            return;
        }
        call.status(response.status(), response.reason());
        call.setup = null;
        if (givingUp == null) {
            call.end(EndedBy.REMOTE, EndReason.REFUSED);
        } else {
            endAsGivenUp();
        }
        Outcome outcome = Outcome.of(request, response);
        finish(response.status() / 100 == 3 ? outcome.because(redirects.whyNot()) : outcome);
    }

    @Override
    public void failed(Fault fault) {
        Outcome outcome = Outcome.of(request, fault);
        call.setup = null;
        if (givingUp == null) {
            call.end(fault.kind() == Fault.Kind.NO_RESPONSE ? EndReason.NO_RESPONSE : EndReason.UNREACHABLE, outcome);
        } else {
            endAsGivenUp();
        }
        finish(outcome);
    }

    @Override
    public @Nullable Dialog dialogOf(Received inDialog) {
        return early.dialog(inDialog.fromTag());
    }

    @Override
    public boolean negotiated() {
        return early.negotiated();
    }

    @Override
    public void renegotiated() {
        early.renegotiated();
    }

    @Override
    public void hangUp(Command hangUp, EndReason reason) {
        hangUps.add(hangUp);
        giveUp(reason);
    }

    private boolean offers() {
        return invite.sdp() == null || !invite.sdp().isEmpty();
    }

    /** Whether the INVITE can go again in a form that the response asks for. */
    private boolean mended(Received response) {
        if (response.status() == 422) {
            return call.timer.raise(response);
        }
        String next = redirects.next(response);
        if (next != null) {
            base.retarget(next);
        }
        return next != null;
    }

    private void answered(Received ok) {
        Link link = requireNonNull(request.link());
        call.dialog = early.confirm(ok, link);
        call.forks = early.others(ok.toTag());
        call.status(ok.status(), ok.reason());
        call.peerAllowsUpdate = ok.lists("Allow", "UPDATE");
        String answer = null;
        String trouble = null;
        try {
            answer = givingUp == null ? early.conclude(ok, link) : null;
        } catch (SdpException e) {
            trouble = e.getMessage();
        }
        call.acknowledgement = new Acknowledgement(call.dialog, ok, request, answer);
        Outcome outcome = Outcome.of(request, ok);
        if (givingUp != null) {
            // The 200 crossed our CANCEL (RFC 5407 §3.1.2).
            endAsGivenUp();
            call.establish();
            Hangup.sendBye(call, null).thenRun(() -> finish(outcome));
            return;
        }
        call.establish();
        if (trouble != null) {
            String detail = "The call was answered, but its SDP cannot be used, so it was hung up. " + trouble;
            Hangup.abort(call, EndedBy.LOCAL, EndReason.MEDIA_FAILED, trouble).thenRun(() -> command.refused(detail));
            call.release();
            return;
        }
        call.timer.agreed(ok);
        finish(outcome);
    }

    private void timedOut() {
        if (request.heard()) {
            giveUp(EndReason.NO_ANSWER);
        } else {
            request.abandon();
            failed(request.unanswered());
        }
    }

    private void giveUp(EndReason reason) {
        if (givingUp != null) {
            if (call.ended()) {
                settleGivenUp(null);
            }
            return;
        }
        givingUp = reason;
        request.cancel();
        // With no response there is nothing to cancel yet, and nothing to wait for (RFC 3261 §9.1).
        grace = call.loop().schedule((long) GRACE_T1S * call.t1(), () -> {
            if (!request.heard() || reason == EndReason.NO_ANSWER) {
                endAsGivenUp();
                settleGivenUp(null);
            }
        });
    }

    private void endAsGivenUp() {
        call.end(givingUp == EndReason.NO_ANSWER ? EndedBy.TIMEOUT : EndedBy.LOCAL, requireNonNull(givingUp));
    }

    private void finish(Outcome outcome) {
        grace.cancel();
        if (givingUp == null) {
            command.settle(outcome);
        } else {
            settleGivenUp(outcome);
        }
        call.release();
    }

    private void settleGivenUp(@Nullable Outcome outcome) {
        if (givingUp == EndReason.NO_ANSWER) {
            long waited = command.patience().timeout().toMillis();
            command.fail(command.timeout("Nobody answered within " + waited + " ms, so the call was cancelled."));
        } else if (outcome != null && outcome.status() >= 300) {
            command.settle(outcome);
        } else {
            command.refused("Call " + call.id() + " was hung up before it was established.");
        }
        for (Command hangUp : hangUps) {
            if (outcome != null && outcome.response() == null && request.heard()) {
                hangUp.settle(outcome);
            } else {
                hangUp.succeed();
            }
        }
    }
}
