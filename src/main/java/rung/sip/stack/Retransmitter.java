package rung.sip.stack;

import rung.sip.net.Timer;

/** Sends a response again at T1, 2*T1, 4*T1 and so on, and gives up after 64*T1. */
public final class Retransmitter {
    private final Transactions transactions;
    private final long longestMs;
    private final Runnable send;
    private final Runnable gaveUp;
    private long leftMs;
    private Timer timer = Timer.NONE;

    /** The interval of a 2xx stops growing at T2; that of a reliable 1xx does not. */
    Retransmitter(Transactions transactions, boolean capped, Runnable send, Runnable gaveUp) {
        this.transactions = transactions;
        this.send = send;
        this.gaveUp = gaveUp;
        leftMs = transactions.lifeMs();
        longestMs = capped ? 8L * transactions.t1() : leftMs;
        after(transactions.t1());
    }

    public void cancel() {
        timer.cancel();
    }

    private void after(long intervalMs) {
        if (intervalMs >= leftMs) {
            timer = transactions.loop().schedule(leftMs, gaveUp);
            return;
        }
        leftMs -= intervalMs;
        timer = transactions.loop().schedule(intervalMs, () -> {
            after(Math.min(2 * intervalMs, longestMs));
            send.run();
        });
    }
}
