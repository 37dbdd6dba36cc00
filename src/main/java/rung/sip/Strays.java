package rung.sip;

import rung.sip.net.Received;
import rung.sip.stack.Transactions;

/** Deals with a 2xx to an INVITE that nobody wants any more: late, repeated, or from a second fork. */
public final class Strays {
    private Strays() {}

    /** Sends ACK, and with {@code hangUp} one BYE for the dialog (RFC 3261 §13.2.2.4). */
    public static void dismiss(Agent agent, Received ok, boolean hangUp) {
        dismiss(Dialog.answeredBy(agent, ok), ok, hangUp);
    }

    /** The same in a dialog that is known from its early responses, and may have used CSeq numbers. */
    public static void dismiss(Dialog dialog, Received ok, boolean hangUp) {
        dialog.acknowledge(ok.cseq(), ack -> {});
        Transactions transactions = dialog.agent().sip().endpoint().transactions();
        if (hangUp && transactions.dialogEnded(dialog.localTag(), dialog.remoteTag())) {
            new AwaitedRequest(dialog, "BYE").start();
        }
    }
}
