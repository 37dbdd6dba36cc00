package rung.sip.net;

import java.util.concurrent.atomic.AtomicLong;

/** Counts what was turned away to keep the rest going. */
public final class Shed {
    /** Datagrams that were recorded, but not handled, because the queue was full. */
    public final AtomicLong datagrams = new AtomicLong();

    /** New requests that were answered with 503. */
    public final AtomicLong requests = new AtomicLong();

    /** Connections that were closed at once, being over the limit. */
    public final AtomicLong connections = new AtomicLong();
}
