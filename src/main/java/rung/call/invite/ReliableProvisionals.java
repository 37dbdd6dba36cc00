package rung.call.invite;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;
import rung.sip.net.Received;
import rung.sip.stack.Retransmitter;
import rung.sip.stack.ServerExchange;
import rung.sip.text.Draft;

/** Sends 1xx responses reliably, one at a time, (RFC 3262 §3). */
public final class ReliableProvisionals {
    private final ServerExchange invite;
    private final Runnable unacknowledged;
    private final List<Runnable> afterAll = new ArrayList<>(1);
    private long rseq = ThreadLocalRandom.current().nextInt(1, 1 << 20);
    private @Nullable Retransmitter retransmitter;
    private @Nullable Draft waiting;

    public ReliableProvisionals(ServerExchange invite, Runnable unacknowledged) {
        this.invite = invite;
        this.unacknowledged = unacknowledged;
    }

    public void send(Draft response) {
        if (retransmitter != null) {
            waiting = response;
            return;
        }
        response.add("Require", "100rel").add("RSeq", Long.toString(++rseq));
        retransmitter = invite.sendReliably(response, unacknowledged);
    }

    /** Runs the action once no response waits for its PRACK, or the INVITE is over. */
    public void whenAcknowledged(Runnable action) {
        if (retransmitter == null) {
            action.run();
        } else {
            afterAll.add(action);
        }
    }

    public boolean pending() {
        return retransmitter != null;
    }

    public boolean matches(Received prack) {
        String rack = requireNonNullElse(prack.header("RAck"), "").replaceAll("\\s+", " ");
        return retransmitter != null
                && rack.equalsIgnoreCase(rseq + " " + invite.request().cseq() + " INVITE");
    }

    public void acknowledged() {
        if (retransmitter != null) {
            retransmitter.cancel();
            retransmitter = null;
        }
        Draft next = waiting;
        waiting = null;
        if (next != null) {
            send(next);
        } else {
            List<Runnable> actions = List.copyOf(afterAll);
            afterAll.clear();
            actions.forEach(Runnable::run);
        }
    }

    public void stop() {
        waiting = null;
        acknowledged();
    }
}
