package rung.sip;

import rung.sip.net.Received;
import rung.sip.stack.Transactions;

/** Deals with a 2xx to an INVITE that nobody wants any more: late, repeated, or from a second fork. */
public final class Strays {
    private Strays() {}

    /** Sends ACK, and with {@code hangUp} one BYE for the dialog (RFC 3261 §13.2.2.4). */
    public static void dismiss(Dialog dialog, Received ok, boolean hangUp) {
        new Ack(dialog, ok.cseq(), (ack, link) -> {}).send();
        Transactions transactions = dialog.agent().sip().endpoint().transactions();
        if (hangUp && transactions.dialogEnded(dialog.localTag(), dialog.remoteTag())) {
            new AwaitedRequest(dialog, "BYE").start();
        }
    }
}
