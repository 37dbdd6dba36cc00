package rung.call;

import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import rung.call.invite.Pracks;
import rung.media.negotiation.OfferAnswer;
import rung.media.sdp.SdpException;
import rung.sip.Dialog;
import rung.sip.net.Link;
import rung.sip.net.Received;

/** The early dialogs of one outgoing INVITE, one for each fork, with their PRACKs and early media (RFC 3262). */
final class EarlyDialogs {
    private static final int MOST = 32;

    private static final class Fork {
        final Dialog dialog;
        long rseq = -1;

        @Nullable
        String sdp;

        Fork(Dialog dialog) {
            this.dialog = dialog;
        }
    }

    private final Call call;
    private final Dialog base;
    private final boolean offered;
    private final Map<String, Fork> byTag = new HashMap<>(2);
    private @Nullable Fork playing;
    private boolean renegotiated;

    /** {@code offered} tells whether the INVITE carried the offer. */
    EarlyDialogs(Call call, Dialog base, boolean offered) {
        this.call = call;
        this.base = base;
        this.offered = offered;
    }

    /** Takes a 1xx. Returns false for a repeated or out-of-order reliable one, which counts for nothing (§4). */
    boolean provisional(Received response, Link link, boolean wantMedia) {
        String tag = response.toTag();
        if (tag == null || response.status() == 100 || (byTag.size() >= MOST && !byTag.containsKey(tag))) {
            return true;
        }
        Fork fork = byTag.computeIfAbsent(tag, same -> new Fork(base.fork(response, link)));
        boolean reliable = Pracks.reliable(response);
        if (reliable && !Pracks.inOrder(response, fork.rseq)) {
            return false;
        }
        String sdp = wantMedia ? response.message().sdp() : null;
        String answer = sdp != null && (offered || (reliable && fork.sdp == null)) ? earlyMedia(fork, sdp, link) : null;
        call.earlyDialogChanged((playing == null ? fork : playing).dialog, playing != null && !call.ended());
        fork.rseq = Pracks.acknowledge(fork.dialog, response, fork.rseq, answer);
        return true;
    }

    /** Forgets the forks, which end when the INVITE is refused, even if it is then sent again (RFC 3261 §12.3). */
    void clear() {
        byTag.clear();
        playing = null;
        renegotiated = false;
        call.earlyDialogChanged(base, false);
    }

    @Nullable
    Dialog dialog(@Nullable String remoteTag) {
        Fork fork = byTag.get(remoteTag);
        return fork == null ? null : fork.dialog;
    }

    boolean negotiated() {
        return playing != null;
    }

    void renegotiated() {
        renegotiated = true;
    }

    /** The dialog of a 2xx, which keeps the CSeq of its early self. */
    Dialog confirm(Received ok, Link link) {
        Dialog dialog = dialog(ok.toTag());
        if (dialog == null) {
            return base.fork(ok, link);
        }
        dialog.confirm(ok, link);
        return dialog;
    }

    Map<String, Dialog> others(@Nullable String winner) {
        if (byTag.size() == (byTag.containsKey(winner) ? 1 : 0)) {
            return Map.of();
        }
        Map<String, Dialog> others = new HashMap<>();
        byTag.forEach((tag, fork) -> others.put(tag, fork.dialog));
        others.remove(winner);
        return others;
    }

    /** Completes offer and answer from the 2xx. Returns the answer for the ACK, if the 2xx held the offer. */
    @Nullable
    String conclude(Received ok, Link link) throws SdpException {
        Fork fork = byTag.get(ok.toTag());
        String before = fork == null ? null : fork.sdp;
        String sdp = ok.message().sdp();
        if (before != null && fork == playing && (renegotiated || !offered)) {
            return null;
        }
        if (sdp == null) {
            sdp = before;
        }
        if (sdp == null) {
            return null;
        }
        if (offered) {
            call.media.acceptAnswer(sdp);
            return null;
        }
        String answer = call.answer(sdp, link);
        return before == null ? answer : null;
    }

    /** The answer that an offer in the 2xx must get even if the call is not to go on (RFC 3261 §13.2.2.4). */
    @Nullable
    String decline(Received ok) {
        Fork fork = byTag.get(ok.toTag());
        String offer = offered || (fork != null && fork.sdp != null)
                ? null
                : ok.message().sdp();
        return offer == null ? null : OfferAnswer.declineAll(offer);
    }

    /** Returns our answer if the SDP was an offer. SDP that cannot be used is left for the 2xx to settle. */
    private @Nullable String earlyMedia(Fork fork, String sdp, Link link) {
        if (sdp.equals(fork.sdp) || renegotiated) {
            return null;
        }
        try {
            String answer = null;
            if (offered) {
                call.media.acceptAnswer(sdp);
            } else {
                answer = call.answer(sdp, link);
            }
            fork.sdp = sdp;
            playing = fork;

            return answer;
        } catch (SdpException e) {
            return null;
        }
    }
}
