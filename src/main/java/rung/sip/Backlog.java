package rung.sip;

/** Tells an overload from a burst, by how long datagrams wait to be handled. */
final class Backlog {
    // A cold JVM or a long collection falls this far behind, and catches up by itself.
    private static final long BURST_MS = 1500;
    // Half of the usual T1: a longer wait makes peers retransmit, which deepens an overload.
    private static final long OVERLOAD_MS = 250;
    private static final long CALM_MS = 10_000;

    private long overloadedUntil = Long.MIN_VALUE;

    boolean tooLong(long waitMs, long now) {
        boolean tooLong = waitMs > (now < overloadedUntil ? OVERLOAD_MS : BURST_MS);
        if (tooLong) {
            overloadedUntil = now + CALM_MS;
        }
        return tooLong;
    }
}
