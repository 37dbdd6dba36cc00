package rung.call.invite;

import static java.util.Objects.requireNonNull;

import java.net.InetSocketAddress;
import java.util.List;
import org.jspecify.annotations.Nullable;
import rung.base.Hosts;
import rung.sip.Ack;
import rung.sip.Dialog;
import rung.sip.Request;
import rung.sip.net.Received;
import rung.wire.Header;

/** Our ACK of a 2xx, which goes again for each copy of that 2xx (RFC 3261 §13.2.2.4). */
public final class SentAck {
    private final long cseq;
    private final @Nullable Ack ack;

    private SentAck(long cseq) {
        this.cseq = cseq;
        ack = null;
    }

    /** Sends it. {@code answer} is for a 2xx that held the offer. */
    public SentAck(Dialog dialog, Received ok, Request invite, @Nullable String answer) {
        cseq = ok.cseq();
        List<Header> credentials = invite.credentials();
        InetSocketAddress challenger = requireNonNull(invite.link()).remote();
        ack = new Ack(dialog, cseq, (draft, link) -> {
            // Past a proxy that did not record-route, the ACK would show its credentials to the callee.
            if (Hosts.sameHost(link.remote(), challenger)) {
                draft.override(credentials);
            }
            if (answer != null) {
                draft.sdp(answer);
            }
        });
        ack.send();
    }

    /** One that never goes, however often the 2xx comes. */
    public static SentAck withheld(Received ok) {
        return new SentAck(ok.cseq());
    }

    /** Returns false if the 2xx is not the one that this acknowledged. */
    public boolean repeatFor(Received ok) {
        if (ok.cseq() == cseq && ack != null) {
            ack.send();
        }
        return ok.cseq() == cseq;
    }
}
