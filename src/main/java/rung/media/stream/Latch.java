package rung.media.stream;

import java.net.InetSocketAddress;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import rung.media.timeline.Ignored.Cause;

/**
 * Decides who the peer is (symmetric RTP, RFC 4961). Packets go to the SDP's address until the first good packet shows
 * where the peer really is. That fixes the stream. The SDP's own address or a new SDP can move it, and so can another
 * port of the same host once the old one has gone quiet, as when a media server goes from ringback to the call.
 */
final class Latch {
    private static final long IN_FLIGHT_NANOS = 1_000_000_000;

    private static final long QUIET_NANOS = 400_000_000;

    private @Nullable InetSocketAddress signalled;
    private @Nullable InetSocketAddress fixed;
    private @Nullable InetSocketAddress former;
    private boolean formerWasSignalled;
    private long movedAt;
    private long heardAt;
    private boolean fixedInEarlyMedia;
    private long answeredAt;

    /** Takes the address from a new SDP, and says whether the peer moved. */
    boolean signal(@Nullable InetSocketAddress address, long now) {
        if (Objects.equals(address, signalled)) {
            return false;
        }
        // A hold by 0.0.0.0 names no new place, so the old one stays welcome, also after the hold.
        former = address == null || signalled == null ? null : destination();
        formerWasSignalled = Objects.equals(former, signalled);
        movedAt = now;
        signalled = address;
        fixed = address == null ? fixed : null;
        return true;
    }

    @Nullable
    InetSocketAddress destination() {
        return fixed != null ? fixed : signalled;
    }

    /** Where the peer's packets come from, when that is not where its SDP says. */
    @Nullable
    InetSocketAddress translated() {
        return Objects.equals(fixed, signalled) ? null : fixed;
    }

    boolean isFixedOn(InetSocketAddress source) {
        return source.equals(fixed);
    }

    /**
     * Why packets from this source are not the peer's; null if they may be. One with the SRTP key may come from anywhere
     * (a NAT rebinding). {@code expecting} is false in a hold, when the old port's quiet says nothing.
     */
    @Nullable
    Cause refusal(InetSocketAddress source, boolean authenticated, boolean expecting, long now) {
        if (source.equals(fixed) || source.equals(signalled)) {
            return null;
        }
        // The place that the peer left must not win the stream back, but a NAT may keep its outer address.
        if (source.equals(former) && (formerWasSignalled || now - movedAt < IN_FLIGHT_NANOS)) {
            return Cause.FORMER_SOURCE;
        }
        if (fixed == null || authenticated) {
            return null;
        }
        // At the answer a change is to be expected, and a long wait would cut off the first word.
        long quiet = fixedInEarlyMedia ? QUIET_NANOS / 4 : QUIET_NANOS;
        boolean follows = expecting && source.getAddress().equals(fixed.getAddress()) && now - heardAt >= quiet;
        return follows ? null : source.equals(former) ? Cause.FORMER_SOURCE : Cause.OTHER_SOURCE;
    }

    void answered(long now) {
        fixedInEarlyMedia = fixed != null;
        answeredAt = now;
    }

    /**
     * Goes back to the SDP's address if early media came from another port of that host and has ended with the answer.
     * Returns whether it did.
     */
    boolean leaveEarlyMedia(long now) {
        if (!fixedInEarlyMedia || now - answeredAt < QUIET_NANOS) {
            return false;
        }
        fixedInEarlyMedia = false;
        InetSocketAddress other = translated();
        boolean ended = other != null
                && signalled != null
                && other.getAddress().equals(signalled.getAddress())
                && now - heardAt >= QUIET_NANOS / 2;
        fixed = ended ? null : fixed;
        return ended;
    }

    /** Fixes the stream on the source of a good packet, and says whether that is a change. */
    boolean fix(InetSocketAddress source, long now) {
        boolean change = !source.equals(fixed);
        fixed = source;
        heardAt = now;
        return change;
    }
}
