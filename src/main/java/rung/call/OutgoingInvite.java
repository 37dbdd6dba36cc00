package rung.call;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import rung.base.Fault;
import rung.call.invite.Redirects;
import rung.call.invite.SentAck;
import rung.call.view.CallState;
import rung.call.view.EndReason;
import rung.call.view.EndedBy;
import rung.media.sdp.SdpException;
import rung.sip.Dialog;
import rung.sip.Expectation;
import rung.sip.Request;
import rung.sip.RequestOutcome;
import rung.sip.net.Link;
import rung.sip.net.Received;
import rung.sip.net.Timer;
import rung.sip.text.Draft;
import rung.sip.text.UserHeaders;

/** The caller's side of the first INVITE, up to its final response (RFC 3261 §13.2). */
final class OutgoingInvite implements InitialInvite, Request.Handler {
    // How long a hang-up or time-out waits for a peer that may be about to answer, in T1.
    private static final int GRACE_T1S = 2;

    final Call call;
    final Command command;

    private final Invite invite;
    private final UserHeaders headers;
    private final Dialog base;
    private final Redirects redirects;
    private final List<Command> hangUps = new ArrayList<>(0);
    private final EarlyDialogs early;
    private Request request;
    private @Nullable EndReason givingUp;
    private UserHeaders parting = UserHeaders.NONE;
    private Timer grace = Timer.NONE;

    /** Sends the INVITE. */
    OutgoingInvite(Call call, Invite invite, Expectation expectation) {
        this.call = call;
        this.invite = invite;
        base = call.dialog();
        headers = call.timer.takeFrom(invite.headers());
        redirects = new Redirects(base);
        command = new Command(call, expectation);
        call.inviteBegan(this);
        early = new EarlyDialogs(call, base, offers());
        request = send();
        command.whenLate(this::timedOut);
    }

    @Override
    public void compose(Draft draft, Link link) {
        early.clear();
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
        call.board.memory.took(call, response);
        boolean news = early.provisional(response, requireNonNull(request.link()), givingUp == null);
        boolean overtaken = response.status() == 100 && call.state() == CallState.RINGING;
        if (news && !overtaken && !call.ended()) {
            call.progressed(response.status(), response.reason());
        }
    }

    @Override
    public void completed(Received response) {
        if (response.success()) {
            answered(response);
            return;
        }
        if (givingUp == null
                && !Objects.equals(command.expectation().expect(), response.status())
                && mended(response)) {
            return;
        }
        call.refused(
                response.status(),
                response.reason(),
                givingUp == null ? EndedBy.REMOTE : givenUpBy(),
                requireNonNullElse(givingUp, EndReason.REFUSED));
        RequestOutcome outcome = RequestOutcome.of(request, response);
        finish(response.status() / 100 == 3 ? redirects.notFollowed(outcome) : outcome);
    }

    @Override
    public void failed(Fault fault) {
        if (givingUp != null || !redirect(redirects.next())) {
            unanswered(fault);
        }
    }

    private void unanswered(Fault fault) {
        // After a redirect there is a flow, even if this target was never sent anything.
        String flow = redirects.followed() ? call.snapshot().flow() : request.flow();
        RequestOutcome outcome = new RequestOutcome("INVITE", flow, null, fault, null, request.withheld());
        if (givingUp == null) {
            call.unanswered(
                    fault.kind() == Fault.Kind.NO_RESPONSE ? EndReason.NO_RESPONSE : EndReason.UNREACHABLE, outcome);
        } else {
            call.inviteFailed(givenUpBy(), givingUp);
        }
        finish(outcome);
    }

    @Override
    public @Nullable Dialog dialogOf(Received inDialog) {
        return early.dialog(inDialog.fromTag());
    }

    @Override
    public boolean negotiated(Dialog fork) {
        return early.negotiated(fork);
    }

    @Override
    public boolean follow(Dialog fork) {
        return early.follow(fork);
    }

    @Override
    public void renegotiated(Dialog fork) {
        early.renegotiated(fork);
    }

    @Override
    public void hangUp(Command hangUp, EndReason reason, UserHeaders given) {
        hangUps.add(hangUp);
        parting = givingUp == null ? given : parting;
        giveUp(reason);
    }

    private boolean offers() {
        return invite.sdp() == null || !invite.sdp().isEmpty();
    }

    private Request send() {
        early.clear();
        return new Request(base, "INVITE", this).headers(headers).start();
    }

    /** Sends the INVITE again if the response says how it might succeed, and returns whether it did. */
    private boolean mended(Received response) {
        if (response.status() == 422 && call.timer.raise(response)) {
            request = send();
            return true;
        }
        return redirect(redirects.next(response));
    }

    private boolean redirect(@Nullable String target) {
        if (target != null) {
            base.retarget(target);
            request = send();
        }
        return target != null;
    }

    private void answered(Received ok) {
        Link link = requireNonNull(request.link());
        call.confirmed(early.confirm(ok, link), early.others(ok.toTag()), ok);
        String answer = null;
        String trouble = null;
        try {
            answer = givingUp == null ? early.conclude(ok, link) : null;
        } catch (SdpException e) {
            trouble = e.getMessage();
        }
        if (givingUp != null || trouble != null) {
            answer = early.decline(ok);
        }
        // Before the ACK, which may be what starts the audio.
        call.media.answered();
        call.ackSent(invite.ack() ? new SentAck(call.dialog(), ok, request, answer) : SentAck.withheld(ok));
        RequestOutcome outcome = RequestOutcome.of(request, ok);
        if (givingUp != null) {
            // The 200 crossed our CANCEL (RFC 5407 §3.1.2).
            endAsGivenUp();
            call.establish();
            Hangup.sendBye(call, parting).thenRun(() -> finish(outcome));
            return;
        }
        call.establish();
        if (trouble != null) {
            Hangup.abort(call, EndedBy.LOCAL, EndReason.MEDIA_FAILED, trouble);
            command.refused("The call was answered, but its SDP cannot be used, so it was hung up. " + trouble);
            call.release();
            return;
        }
        if (outcome.problem(command.expectation().expect()) != null) {
            // An invite that fails must not leave a call up, perhaps a paid one.
            Hangup.hangUp(call, Command.unwatched(call), EndReason.BYE, UserHeaders.NONE);
            finish(outcome.because("The call was hung up."));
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
            unanswered(request.unanswered());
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
        request.cancel(parting.headers());
        // With no response there is nothing to cancel yet, and nothing to wait for (RFC 3261 §9.1).
        grace = call.loop().schedule((long) GRACE_T1S * call.t1(), () -> {
            if (!request.heard() || reason == EndReason.NO_ANSWER) {
                endAsGivenUp();
                settleGivenUp(null);
            }
        });
    }

    private void endAsGivenUp() {
        call.end(givenUpBy(), requireNonNull(givingUp));
    }

    private EndedBy givenUpBy() {
        return givingUp == EndReason.NO_ANSWER ? EndedBy.TIMEOUT : EndedBy.LOCAL;
    }

    private void finish(RequestOutcome outcome) {
        grace.cancel();
        if (givingUp == null) {
            command.settle(outcome);
        } else {
            settleGivenUp(outcome);
        }
        call.release();
    }

    private void settleGivenUp(@Nullable RequestOutcome outcome) {
        if (givingUp == EndReason.NO_ANSWER) {
            long waited = command.expectation().timeout().toMillis();
            command.fail(command.timeout("Nobody answered within " + waited + " ms, so the call was cancelled."));
        } else if (outcome != null && outcome.status() >= 300) {
            command.settle(outcome);
        } else {
            command.refused("Call " + call.id() + " was hung up before it was established.");
        }
        for (Command hangUp : hangUps) {
            boolean judged = hangUp.expectation().expect() != null;
            if (outcome != null && (judged || (outcome.response() == null && request.heard()))) {
                hangUp.settle(outcome);
            } else if (judged) {
                hangUp.fail(hangUp.timeout(
                        "The call has ended, but its INVITE got no final response to compare with expect."));
            } else {
                hangUp.succeed();
            }
        }
    }
}
