package rung.sip;

import java.net.InetSocketAddress;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import rung.sip.net.Link;
import rung.sip.stack.ServerExchange;

/** Takes a phone's calls from its own server and its trusted hosts only. Loop thread only. */
public final class CallerScreen {
    private static final long KNOWN_MS = 30_000;
    // DNS may have failed, or a container may be about to start.
    private static final long STRANGER_MS = 2000;
    private static final int MOST_REMEMBERED = 16;
    private static final int MOST_UNDECIDED = 64;

    private record Verdict(boolean known, long until) {}

    private final Agent agent;
    private final Map<InetSocketAddress, Verdict> verdicts = new HashMap<>();
    private int undecided;

    CallerScreen(Agent agent) {
        this.agent = agent;
    }

    /** Runs {@code take} or refuses: at once, or after a 100 if DNS has to be asked. */
    public void admit(ServerExchange invite, Runnable take) {
        Link link = invite.request().link();
        // The port from which a connection was made says nothing.
        InetSocketAddress source =
                link.accepted() ? new InetSocketAddress(link.remote().getAddress(), 0) : link.remote();
        Verdict earlier = verdicts.get(source);
        if (earlier != null && earlier.until() > now()) {
            decide(invite, earlier.known(), false, take);
        } else if (undecided >= MOST_UNDECIDED && !agent.routing().isHome(link.remote())) {
            invite.stateless().refuse(503, "Too many callers are being looked up.");
        } else {
            lookUp(invite, source, take);
        }
    }

    private void lookUp(ServerExchange invite, InetSocketAddress source, Runnable take) {
        AtomicBoolean late = new AtomicBoolean();
        int before = undecided++;
        agent.trust().isOwn(source, known -> {
            undecided--;
            if (late.get()) {
                remember(source, known);
            }
            decide(invite, known, late.get(), take);
        });
        if (undecided > before) {
            late.set(true);
            invite.respond(100);
            invite.onCancel(() -> invite.respond(487));
        }
    }

    private void remember(InetSocketAddress source, boolean known) {
        if (verdicts.size() >= MOST_REMEMBERED) {
            verdicts.clear();
        }
        verdicts.put(source, new Verdict(known, now() + (known ? KNOWN_MS : STRANGER_MS)));
    }

    private static void decide(ServerExchange invite, boolean known, boolean inTransaction, Runnable take) {
        if (!known) {
            (inTransaction ? invite : invite.stateless())
                    .refuse(403, "This phone takes calls only from its server and its trustedHosts (serverOnly).");
        } else if (!invite.answered()) {
            take.run();
        }
    }

    private long now() {
        return agent.sip().loop().now();
    }
}
