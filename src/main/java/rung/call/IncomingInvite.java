package rung.call;

import java.util.Objects;
import org.jspecify.annotations.Nullable;
import rung.call.invite.ReliableProvisionals;
import rung.call.view.EndReason;
import rung.call.view.EndedBy;
import rung.media.sdp.SdpException;
import rung.sip.Dialog;
import rung.sip.net.Received;
import rung.sip.net.Timer;
import rung.sip.stack.ServerExchange;
import rung.sip.text.Draft;
import rung.sip.text.UserHeaders;

/** The callee's side of the first INVITE, up to its final response (RFC 3261 §13.3). */
final class IncomingInvite implements InitialInvite {
    // Proxies give up on a call that is silent for three minutes (RFC 3261 §13.3.1.1).
    private static final long REMIND_MS = 60_000;

    private final Call call;
    private final ServerExchange invite;
    private final @Nullable String offer;
    private final Runnable stopFollowing;
    private @Nullable ReliableProvisionals reliable;
    private @Nullable String ourSdp;
    private boolean sdpReliable;
    private boolean sdpSettled;
    private boolean answering;
    private int progress = 180;
    private Timer reminder = Timer.NONE;
    private Timer deadline = Timer.NONE;

    IncomingInvite(Call call, ServerExchange invite) {
        this.call = call;
        this.invite = invite;
        offer = invite.request().message().sdp();
        reliable = invite.request().lists("Require", "100rel")
                ? new ReliableProvisionals(invite, this::unacknowledged)
                : null;
        stopFollowing = call.board.sip.endpoint().followReconnect(invite);
        call.inviteArrived(this, invite.request());
        invite.onCancel(() -> terminate(EndedBy.REMOTE, EndReason.CANCELLED));
    }

    /** Refuses an offer that cannot be answered, so that the phone does not ring in vain. Returns whether it can be. */
    boolean acceptable() {
        try {
            if (offer != null) {
                call.media.check(offer);
            }
            return true;
        } catch (SdpException e) {
            refuse(notAcceptable(e), EndedBy.LOCAL, EndReason.REFUSED);
            return false;
        }
    }

    void ring() {
        provisional(180, false, UserHeaders.NONE);
    }

    /** Lets it ring until the INVITE's Expires or our own limit. */
    void waitForUser() {
        long limitMs = call.board.sip.settings().ringTimeout().toMillis();
        long expiresMs = invite.request().number("Expires", Integer.MAX_VALUE) * 1000;
        deadline = call.loop().schedule(Math.min(limitMs, expiresMs), () -> {
            refuse(invite.response(expiresMs < limitMs ? 487 : 480), EndedBy.TIMEOUT, EndReason.NO_ANSWER);
        });
        remindLater();
    }

    /** Sends 183 with SDP, and starts the audio. If the caller can PRACK it, the command ends when it has. */
    void earlyMedia(Command command, UserHeaders headers) {
        mustNotBeAnswering();
        if (call.earlyMedia() && reliable != null && reliable.pending()) {
            throw call.view().conflict("its last 183 still waits for a PRACK");
        }
        if (reliable == null && invite.request().lists("Supported", "100rel")) {
            reliable = new ReliableProvisionals(invite, this::unacknowledged);
        }
        if (offer == null && reliable == null) {
            throw call.view().conflict("its INVITE has no offer, so there can be no early media");
        }
        provisional(183, true, headers);
        whenAcknowledged(() -> {
            if (call.ended()) {
                command.refused("Call " + call.id() + " ended before its 183 was acknowledged.");
            } else {
                command.succeed();
            }
        });
    }

    /** The command ends when the ACK comes. */
    void answer(Command command, UserHeaders headers) {
        mustNotBeAnswering();
        answering = true;
        whenAcknowledged(() -> accept(command, headers));
    }

    void reject(int status, UserHeaders headers) {
        refuse(invite.response(status).override(headers.headers()), EndedBy.LOCAL, EndReason.REFUSED);
    }

    /** Ends the INVITE with 487, after a CANCEL or an early BYE. */
    void terminate(EndedBy by, EndReason reason) {
        refuse(invite.response(487), by, reason);
    }

    /** RFC 3262 §3. A PRACK may carry the answer to our offer, or an offer of its own. */
    void prack(ServerExchange prack) {
        if (reliable == null || !reliable.matches(prack.request())) {
            prack.refuse(481, "No reliable response waits for this RAck.");
            return;
        }
        Draft ok = prack.response(200);
        String sdp = prack.request().message().sdp();
        boolean owesAnswer = offer == null && !sdpSettled;
        try {
            if (owesAnswer) {
                if (sdp == null) {
                    throw new SdpException("The PRACK has no SDP answer to the offer in the reliable response.");
                }
                call.media.acceptAnswer(sdp);
                sdpSettled = true;
            } else if (sdp != null && sdpReliable) {
                ok.sdp(call.answer(sdp, prack.link()));
                sdpSettled = true;
            }
        } catch (SdpException e) {
            prack.send(ok);
            refuse(notAcceptable(e), EndedBy.LOCAL, owesAnswer ? EndReason.MEDIA_FAILED : EndReason.REFUSED);
            return;
        }
        prack.send(ok);
        reliable.acknowledged();
    }

    @Override
    public @Nullable Dialog dialogOf(Received request) {
        return Objects.equals(request.fromTag(), call.dialog().remoteTag()) ? call.dialog() : null;
    }

    /** SDP in an unreliable 183 is only a preview of the answer (RFC 3261 §13.2.1). */
    @Override
    public boolean negotiated(Dialog early) {
        return offer == null ? sdpSettled : sdpReliable;
    }

    @Override
    public boolean follow(Dialog early) {
        return true;
    }

    @Override
    public void renegotiated(Dialog early) {
        sdpSettled = true;
    }

    @Override
    public void hangUp(Command command, EndReason reason, UserHeaders headers) {
        command.expectation().mustFit("the hang-up of a call that rings here", 603);
        reject(603, headers);
        command.succeed();
    }

    private void whenAcknowledged(Runnable action) {
        if (reliable == null) {
            action.run();
        } else {
            reliable.whenAcknowledged(action);
        }
    }

    private void remindLater() {
        reminder = call.loop().schedule(REMIND_MS, () -> {
            remindLater();
            provisional(progress, false, UserHeaders.NONE);
        });
    }

    private void provisional(int status, boolean withSdp, UserHeaders headers) {
        Draft response = inDialog(status);
        // With no offer in the INVITE, the first reliable response must make one (RFC 3262 §5).
        boolean mustOffer = offer == null && reliable != null && ourSdp == null;
        if (!sdpSettled && (withSdp || mustOffer) && !addSdp(response)) {
            return;
        }
        if (withSdp) {
            call.earlyDialogChanged(call.dialog(), true);
        }
        response.override(headers.headers());
        if (reliable == null) {
            invite.send(response);
        } else {
            sdpReliable |= response.body().length > 0;
            reliable.send(response);
        }
        progress = status;
        call.progressed(status, ServerExchange.reasonPhrase(status));
    }

    private void accept(Command command, UserHeaders headers) {
        Draft ok = inDialog(200);
        if (invite.answered() || (!sdpSettled && !addSdp(ok))) {
            command.refused("Call " + call.id() + " ended before it could be answered.");
            return;
        }
        call.timer.accept(invite.request(), ok);
        call.dialog().sentOn(invite.link());
        call.media.answered();
        AwaitedAck awaitedAck =
                new AwaitedAck(call, invite, ok.override(headers.headers()), offer == null && !sdpSettled);
        stopWaiting();
        call.accepted();
        awaitedAck.then(problem -> {
            if (problem == null) {
                command.succeed();
            } else {
                command.fail(problem);
            }
        });
    }

    /** Every response that has SDP has the same (RFC 3261 §13.2.1). Returns false if the call had to be refused. */
    private boolean addSdp(Draft response) {
        try {
            if (ourSdp == null) {
                ourSdp = offer == null ? call.offer(invite.link(), false) : call.answer(offer, invite.link());
            }
            response.sdp(ourSdp);
            return true;
        } catch (SdpException e) {
            refuse(notAcceptable(e), EndedBy.LOCAL, EndReason.REFUSED);
            return false;
        }
    }

    /** A response that makes a dialog repeats Record-Route (RFC 3261 §12.1.1). */
    private Draft inDialog(int status) {
        Draft response = invite.response(status)
                .addAll("Record-Route", invite.request().message().headers("Record-Route"));
        return call.introduce(response, invite.link());
    }

    private void mustNotBeAnswering() {
        if (answering) {
            throw call.view().conflict("it is being answered already");
        }
    }

    private Draft notAcceptable(SdpException why) {
        return invite.response(488).warn(305, String.valueOf(why.getMessage()));
    }

    private void unacknowledged() {
        refuse(invite.response(504).warn(399, "No PRACK came."), EndedBy.TIMEOUT, EndReason.ACK_MISSING);
    }

    private void refuse(Draft response, EndedBy by, EndReason reason) {
        invite.send(response);
        stopWaiting();
        call.refused(response.status(), ServerExchange.reasonPhrase(response.status()), by, reason);
        if (reliable != null) {
            reliable.stop();
        }
    }

    private void stopWaiting() {
        reminder.cancel();
        deadline.cancel();
        stopFollowing.run();
    }
}
