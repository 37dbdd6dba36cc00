package rung.call;

import java.util.Objects;
import org.jspecify.annotations.Nullable;
import rung.base.Problem;
import rung.base.Withheld;
import rung.call.view.CallDirection;
import rung.call.view.EndReason;
import rung.phone.Account;
import rung.phone.Phone;
import rung.sip.Dialog;
import rung.sip.net.Received;
import rung.sip.stack.ServerExchange;
import rung.sip.text.UserHeaders;
import rung.wire.Header;

/** Decides what becomes of an INVITE that starts a call: refused, answered, or left to ring. */
final class Admission {
    private final Switchboard board;

    Admission(Switchboard board) {
        this.board = board;
    }

    void invite(Phone phone, ServerExchange invite) {
        Received request = invite.request();
        if (merged(phone, request)) {
            invite.refuse(482, "This INVITE has arrived already by another path.");
            return;
        }
        if (request.header("Contact") == null) {
            invite.refuse(400, "The INVITE has no Contact.");
            return;
        }
        String replaces = request.header("Replaces");
        Call replaced = replaces == null ? null : replaced(phone, replaces, invite);
        if (invite.answered() || SessionTimer.refuseIfTooShort(invite, board.sip)) {
            return;
        }
        Call call;
        try {
            call = board.open(phone, Dialog.answering(phone.agent(), request, invite.link(), invite.localTag()), null);
        } catch (Problem full) {
            board.sip.endpoint().shed().requests.incrementAndGet();
            invite.send(invite.response(503).add("Retry-After", "5").warn(399, full.detail()));
            return;
        }

        IncomingInvite setup = new IncomingInvite(call, invite);
        int answer = phone.account().answer();
        if (replaced == null && answer > Account.AUTO) {
            setup.reject(answer, UserHeaders.NONE);
        } else if (setup.acceptable()) {
            setup.ring();
            if (replaced != null || answer == Account.AUTO) {
                setup.answer(Command.unwatched(call), UserHeaders.NONE);
            } else {
                setup.waitForUser();
            }
            if (replaced != null) {
                Hangup.hangUp(replaced, Command.unwatched(replaced), EndReason.REPLACED, UserHeaders.NONE);
            }
        }
    }

    /** Whether a live call began with this very INVITE, in another transaction (RFC 3261 §8.2.2.2). */
    private boolean merged(Phone phone, Received request) {
        for (Call call : board.byCallId(request.callId())) {
            if (call.direction == CallDirection.INCOMING
                    && !call.ended()
                    && call.inviteCseq() == request.cseq()
                    && call.phone.name().equals(phone.name())
                    && Objects.equals(call.dialog().remoteTag(), request.fromTag())) {
                return true;
            }
        }
        return false;
    }

    /** The call that this one takes over, or null after refusing (RFC 3891 §3). */
    private @Nullable Call replaced(Phone phone, String replaces, ServerExchange invite) {
        Call call = board.byTag(Header.parameter(replaces, "to-tag"));
        if (invite.request().message().headers("Replaces").size() > 1) {
            invite.refuse(400, "An INVITE may have only one Replaces.");
        } else if (call == null
                || call.dialog().source() == null
                || !call.phone.name().equals(phone.name())
                || !call.dialog().callId().equals(replaces.split(";", 2)[0].strip())
                || !Objects.equals(call.dialog().remoteTag(), Header.parameter(replaces, "from-tag"))
                || call.setup() instanceof IncomingInvite) {
            invite.refuse(481, "Replaces names no call that can be replaced.");
        } else if (call.ended()) {
            invite.refuse(603, "The call that Replaces names has ended.");
        } else if (call.setup() == null && Header.parameter(replaces, "early-only") != null) {
            invite.refuse(486, "The call that Replaces names has been answered.");
        } else {
            Withheld barred = call.dialog().provenance().barsRequest(invite.request());
            if (barred == null) {
                return call;
            }
            invite.refuse(403, barred.detail());
        }
        return null;
    }
}
