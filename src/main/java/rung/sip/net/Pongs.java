package rung.sip.net;

/**
 * Tells a pong from the other line ends on a connection (RFC 5626 §4.4.1). Some servers never answer a ping but send
 * their own, so a pong is only a lone CRLF soon after our ping.
 */
final class Pongs {
    private static final long SOON_MS = 2000;
    // The halves of a ping may be read apart.
    private static final long TOGETHER_MS = 250;
    private static final long NEVER = Long.MIN_VALUE / 2;

    private long pingedAt = NEVER;
    private long loneAt = NEVER;
    private boolean loneIsPong;
    private boolean answeredBefore;

    void pinged(long now) {
        answeredBefore = answering();
        pingedAt = now;
        loneAt = NEVER;
        loneIsPong = false;
    }

    /** Whether the peer has shown that it answers pings. */
    boolean answering() {
        return answeredBefore || loneIsPong;
    }

    /** Takes a line end. Returns whether it completes a ping of the peer's. */
    boolean lineEnd(long now, boolean trailing) {
        if (loneAt != NEVER && (!loneIsPong || now - loneAt <= TOGETHER_MS)) {
            loneAt = NEVER;
            loneIsPong = false;
            return true;
        }
        keepPong();
        loneAt = now;
        loneIsPong = !trailing && now - pingedAt <= SOON_MS;
        return false;
    }

    /** A line end just before a message is that message's. */
    void message(long now) {
        loneIsPong &= now - loneAt > TOGETHER_MS;
        keepPong();
        loneAt = NEVER;
    }

    /** Whether the line end just taken may be a pong. */
    boolean pong() {
        return loneIsPong;
    }

    private void keepPong() {
        if (loneIsPong) {
            answeredBefore = true;
            loneIsPong = false;
            pingedAt = NEVER;
        }
    }
}
