package rung.call;

import org.jspecify.annotations.Nullable;
import rung.call.view.EndReason;
import rung.sip.Dialog;
import rung.sip.net.Received;
import rung.sip.text.UserHeaders;

/** The part of a call that handles its first INVITE, until the final response. */
sealed interface InitialInvite permits OutgoingInvite, IncomingInvite {
    /** The early dialog that a request belongs to. */
    @Nullable
    Dialog dialogOf(Received request);

    /** Whether the INVITE's offer has its answer in that dialog, so that another offer may follow (RFC 3311 §5.2). */
    boolean negotiated(Dialog early);

    /** Makes the call's audio that of this dialog. Returns false if the dialog is over. */
    boolean follow(Dialog early);

    /** Another offer has changed the session, so the first one's SDP must not be used again. */
    void renegotiated(Dialog early);

    void hangUp(Command command, EndReason reason, UserHeaders headers);
}
