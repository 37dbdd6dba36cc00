package rung.media.stream;

import java.net.InetSocketAddress;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Decides who the peer is (symmetric RTP, RFC 4961). Packets go to the SDP's address until the first good packet shows
 * where the peer really is. That fixes the stream, and only the SDP's own address or a new SDP can move it.
 */
final class Latch {
    private static final long IN_FLIGHT_NANOS = 1_000_000_000;

    private @Nullable InetSocketAddress signalled;
    private @Nullable InetSocketAddress fixed;
    private @Nullable InetSocketAddress former;
    private boolean formerWasSignalled;
    private long movedAt;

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

    /** Fixes the stream on the source of a good packet if it may; one with the SRTP key may always (a NAT rebinding). */
    boolean fix(InetSocketAddress source, boolean authenticated, long now) {
        if (!source.equals(signalled)) {
            // The place that the peer left must not win the stream back, but a NAT may keep its outer address.
            boolean left = source.equals(former) && (formerWasSignalled || now - movedAt < IN_FLIGHT_NANOS);
            if (left || (fixed != null && !authenticated)) {
                return false;
            }
        }
        fixed = source;
        return true;
    }
}
