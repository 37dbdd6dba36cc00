package rung.call;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import rung.call.invite.Pracks;
import rung.media.MediaSession;
import rung.media.negotiation.OfferAnswer;
import rung.media.sdp.SdpException;
import rung.sip.Dialog;
import rung.sip.net.Link;
import rung.sip.net.Received;

/** The early dialogs of one outgoing INVITE, one for each fork, each with its own PRACKs, offers and answers (RFC 3262). */
final class EarlyDialogs {
    private static final int MOST = 32;

    private static final class Fork {
        final Dialog dialog;
        long rseq = -1;

        /** The peer's part of the first exchange, if it could be used; else {@code trouble} says why not. */
        @Nullable
        String sdp;

        @Nullable
        String trouble;

        boolean reliable;
        boolean renegotiated;
        /** Its session, while the audio follows another fork. */
        MediaSession.@Nullable Saved session;

        Fork(Dialog dialog) {
            this.dialog = dialog;
        }
    }

    private final Call call;
    private final Dialog base;
    private final boolean offered;
    private final Map<String, Fork> byTag = new HashMap<>(2);
    private @Nullable Fork playing;
    private MediaSession.@Nullable Saved untouched;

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
        Fork fork = byTag.computeIfAbsent(tag, same -> new Fork(base.fork(response)));
        boolean reliable = Pracks.reliable(response);
        if (reliable && !Pracks.inOrder(response, fork.rseq)) {
            return false;
        }
        if (fork.rseq < 0) {
            fork.dialog.revise(response);
        } else if (reliable) {
            fork.dialog.refreshTarget(response);
        }
        String sdp = wantMedia ? response.message().sdp() : null;
        String answer = sdp != null && (offered || (reliable && !described(fork)))
                ? earlyMedia(fork, sdp, reliable, link)
                : null;
        call.earlyDialogChanged((playing == null ? fork : playing).dialog, playing != null && !call.ended());
        fork.rseq = Pracks.acknowledge(fork.dialog, response, fork.rseq, answer);
        return true;
    }

    /** Forgets the forks, which end when the INVITE is refused, even if it is then sent again (RFC 3261 §12.3). */
    void clear() {
        byTag.clear();
        play(null);
        call.earlyDialogChanged(base, false);
    }

    @Nullable
    Dialog dialog(@Nullable String remoteTag) {
        Fork fork = byTag.get(remoteTag);
        return fork == null ? null : fork.dialog;
    }

    boolean negotiated(Dialog dialog) {
        Fork fork = byTag.get(dialog.remoteTag());
        return fork != null && fork.sdp != null;
    }

    boolean follow(Dialog dialog) {
        Fork fork = byTag.get(dialog.remoteTag());
        if (fork == null || !fork.dialog.equals(dialog) || fork.sdp == null) {
            return false;
        }
        play(fork);
        call.earlyDialogChanged(dialog, !call.ended());
        return true;
    }

    void renegotiated(Dialog dialog) {
        requireNonNull(byTag.get(dialog.remoteTag())).renegotiated = true;
    }

    /** The dialog of a 2xx, which keeps the CSeq of its early self. */
    Dialog confirm(Received ok, Link link) {
        Dialog dialog = dialog(ok.toTag());
        if (dialog == null) {
            return base.fork(ok);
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
        String sdp = ok.message().sdp();
        play(fork);
        if (fork != null && fork.trouble != null && (sdp == null || !offered)) {
            throw new SdpException(fork.trouble);
        }
        if (fork != null
                && fork.sdp != null
                && (sdp == null || !offered || (fork.renegotiated && (fork.reliable || sdp.equals(fork.sdp))))) {
            return null;
        }
        if (sdp == null) {
            throw new SdpException("The 200 OK has no SDP " + (offered ? "answer" : "offer")
                    + ", and none came before it in that dialog.");
        }
        if (!offered) {
            return call.answer(sdp, link);
        }
        call.media.acceptAnswer(sdp);
        return null;
    }

    /** The answer that an offer in the 2xx must get even if the call is not to go on (RFC 3261 §13.2.2.4). */
    @Nullable
    String decline(Received ok) {
        Fork fork = byTag.get(ok.toTag());
        String offer = offered || (fork != null && described(fork))
                ? null
                : ok.message().sdp();
        return offer == null ? null : OfferAnswer.declineAll(offer);
    }

    /** Returns our answer if the SDP was an offer. SDP that cannot be used is left for the 2xx to settle. */
    private @Nullable String earlyMedia(Fork fork, String sdp, boolean reliable, Link link) {
        if (fork.renegotiated) {
            return null;
        }
        fork.reliable |= reliable;
        if (sdp.equals(fork.sdp)) {
            return null;
        }
        Fork before = playing;
        play(fork);
        try {
            String answer = null;
            if (offered) {
                call.media.acceptAnswer(sdp);
            } else {
                answer = call.answer(sdp, link);
            }
            fork.sdp = sdp;
            fork.trouble = null;
            return answer;
        } catch (SdpException e) {
            play(before);
            fork.trouble = fork.sdp == null ? e.getMessage() : null;
            return offered ? null : OfferAnswer.declineAll(sdp); // RFC 3262 §5
        }
    }

    private static boolean described(Fork fork) {
        return fork.sdp != null || fork.trouble != null;
    }

    /** The call has one stream, which takes up that fork's session; with null, that of the INVITE alone. */
    private void play(@Nullable Fork fork) {
        Fork left = playing;
        if (left == fork) {
            return;
        }
        playing = fork;
        if (left == null) {
            untouched = call.media.save();
        } else {
            left.session = call.media.save();
        }
        call.media.restore(fork == null || fork.session == null ? requireNonNull(untouched) : fork.session);
        if (!call.ended()) {
            call.offerAccepted(call.media.localHold());
        }
    }
}
