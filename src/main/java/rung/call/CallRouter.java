package rung.call;

import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;
import rung.phone.Phone;
import rung.sip.Dialog;
import rung.sip.Strays;
import rung.sip.net.Received;
import rung.sip.stack.ServerExchange;

/** The way in to calls, for what arrives from the network. Loop thread only. */
@Component
public class CallRouter {
    private final Switchboard board;
    private final Admission admission;

    CallRouter(Switchboard board) {
        this.board = board;
        admission = new Admission(board);
    }

    /** An INVITE outside any dialog. */
    public void invite(Phone phone, ServerExchange invite) {
        admission.invite(phone, invite);
    }

    /** Null if the request is in no call's dialog. */
    public @Nullable CallDialog dialogOf(Received request) {
        Call call = board.byTag(request.toTag());
        Dialog dialog = call == null ? null : call.dialogOf(request);
        return call == null || dialog == null ? null : new CallDialog(call, dialog);
    }

    public void ack(Received ack) {
        Call call = board.byTag(ack.toTag());
        if (call != null && call.awaitedAck() != null && call.dialogOf(ack) != null) {
            call.awaitedAck().ack(ack);
        }
    }

    /** A 2xx to our INVITE that no transaction waits for gets its ACK, and a BYE if it is from a second fork. */
    public void strayOk(Phone phone, Received ok) {
        Call call = board.byTag(ok.fromTag());
        if (call != null
                && call.sentAck() != null
                && Objects.equals(call.dialog().remoteTag(), ok.toTag())) {
            if (!call.sentAck().repeatFor(ok)) {
                Strays.dismiss(call.dialog(), ok, false);
            }
            return;
        }
        Dialog fork = call == null ? null : call.fork(ok.toTag());
        if (fork == null) {
            Strays.dismiss(
                    call == null
                            ? Dialog.answeredBy(phone.agent(), ok)
                            : call.dialog().sibling(ok),
                    ok,
                    true);
        } else {
            fork.confirm(ok, ok.link());
            Strays.dismiss(fork, ok, true);
        }
    }
}
