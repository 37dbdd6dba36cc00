package rung.diagnosis;

import org.jspecify.annotations.Nullable;

/**
 * What one of our calls knows beyond its messages.
 *
 * @param endReason as the API spells it, such as {@code ack-missing}; null while the call lasts
 * @param audio null for a call that has its audio off
 */
public record CallFacts(
        String phone,
        boolean answered,
        @Nullable String endReason,
        @Nullable Audio audio) {

    /**
     * A call's RTP figures.
     *
     * @param sendsSound whether we sent sound of our own, as opposed to silence or an echo
     * @param lostAtPeer from the peer's RTCP reports; null if none came
     * @param expectingMs how long the negotiated direction had us expect RTP
     */
    public record Audio(
            boolean sendsSound,
            long sent,
            long received,
            long lost,
            double jitterMs,
            boolean heard,
            @Nullable Double mos,
            @Nullable String local,
            @Nullable String remote,
            @Nullable Long lostAtPeer,
            long expectingMs) {}
}
