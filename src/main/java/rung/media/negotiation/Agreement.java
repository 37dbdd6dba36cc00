package rung.media.negotiation;

import org.jspecify.annotations.Nullable;
import rung.media.codec.Codec;
import rung.media.sdp.Sdp;
import rung.media.srtp.CryptoAttribute;

/**
 * What an offer and its answer came to.
 *
 * @param peer the peer's audio stream
 * @param theirs the peer's payload types, which we send with; the first is the codec in use
 * @param ours our own payload types
 * @param ourKey null, like theirKey, when the audio is not encrypted
 */
public record Agreement(
        Sdp.Stream peer,
        PayloadTypes theirs,
        PayloadTypes ours,
        int ptime,
        boolean send,
        boolean receive,
        @Nullable CryptoAttribute ourKey,
        @Nullable CryptoAttribute theirKey) {

    public PayloadTypes.Payload payload() {
        return theirs.payloads().get(0);
    }

    /** Goes by our numbers, but forgives a peer that sends with its own. */
    public @Nullable Codec codec(int type) {
        Codec codec = ours.codec(type);
        return codec != null || type == ours.eventType() ? codec : theirs.codec(type);
    }

    public boolean isEvent(int type) {
        return type == ours.eventType() || (type == theirs.eventType() && ours.codec(type) == null);
    }

    public boolean sendsEvents() {
        return send && theirs.eventType() != PayloadTypes.NONE;
    }
}
