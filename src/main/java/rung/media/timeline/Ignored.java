package rung.media.timeline;

import org.jspecify.annotations.Nullable;

/**
 * Datagrams on the RTP port that were not used, all for one cause.
 *
 * @param source where the first came from
 * @param payloadType that of the first, if it was RTP
 */
public record Ignored(
        Cause cause, long packets, String source, @Nullable Integer payloadType) {
    public enum Cause {
        /** Offer and answer were not complete. */
        BEFORE_SDP,
        NOT_RTP,
        /** From an address that no SDP has named. */
        OTHER_SOURCE,
        /** From the address that a new SDP has left. */
        FORMER_SOURCE,
        /** Of a payload type that was not agreed. */
        WRONG_CODEC,
        /** SRTP was agreed, and they failed its authentication or its replay check. */
        SRTP_FAILED,
        /** Plain RTP was agreed, and they are SRTP. */
        ENCRYPTED,
        /** Repeated, or far out of sequence. */
        DUPLICATE,
        /** Of an agreed payload type, and not in its codec. */
        UNDECODABLE
    }

    /** The sum if the cause is the same, and otherwise the more numerous. */
    public static @Nullable Ignored most(@Nullable Ignored one, @Nullable Ignored other) {
        if (one == null || other == null) {
            return one == null ? other : one;
        }
        Ignored more = one.packets >= other.packets ? one : other;
        return one.cause == other.cause
                ? new Ignored(one.cause, one.packets + other.packets, more.source, more.payloadType)
                : more;
    }
}
