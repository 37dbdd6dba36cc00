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

    public Agreement {
        ptime = theirs.payloads().get(0).codec().ptime(ptime);
    }

    public PayloadTypes.Payload payload() {
        return theirs.payloads().get(0);
    }

    /** Of the codecs that the peer may send, that of the highest sample rate. */
    public Codec widest() {
        Codec widest = payload().codec();
        for (PayloadTypes.Payload other : theirs.payloads()) {
            widest = other.codec().sampleRate > widest.sampleRate ? other.codec() : widest;
        }
        return widest;
    }

    /** Goes by our numbers, but forgives a peer that sends with its own. */
    public @Nullable Codec codec(int type) {
        Codec codec = ours.codec(type);
        return codec != null || ours.isEvent(type) ? codec : theirs.codec(type);
    }

    public boolean isEvent(int type) {
        return ours.isEvent(type) || (theirs.isEvent(type) && ours.codec(type) == null);
    }

    /** What our key presses go as; null if the peer takes none. */
    public PayloadTypes.@Nullable Events events() {
        return theirs.eventsFor(payload().codec());
    }

    public boolean sendsEvents() {
        return send && events() != null;
    }
}
