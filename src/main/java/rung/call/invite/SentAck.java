package rung.call.invite;

import java.util.List;
import org.jspecify.annotations.Nullable;
import rung.sip.Dialog;
import rung.sip.Request;
import rung.sip.net.Received;
import rung.wire.Header;

/** Our ACK of a 2xx, which goes again for each copy of that 2xx (RFC 3261 §13.2.2.4). */
public final class SentAck {
    private final long cseq;
    private final Runnable again;

    /** Sends it. {@code answer} is for a 2xx that held the offer. */
    public SentAck(Dialog dialog, Received ok, Request invite, @Nullable String answer) {
        cseq = ok.cseq();
        List<Header> credentials = invite.credentials();
        again = dialog.acknowledge(cseq, ack -> {
            ack.override(credentials);
            if (answer != null) {
                ack.sdp(answer);
            }
        });
    }

    /** Returns false if the 2xx is not the one that this acknowledged. */
    public boolean repeatFor(Received ok) {
        if (ok.cseq() == cseq) {
            again.run();
        }
        return ok.cseq() == cseq;
    }
}
