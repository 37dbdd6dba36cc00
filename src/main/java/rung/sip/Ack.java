package rung.sip;

import java.util.List;
import java.util.function.BiConsumer;
import rung.sip.net.Link;
import rung.sip.net.Target;
import rung.sip.text.Draft;
import rung.sip.text.Tokens;

/** The ACK of a 2xx, which no transaction sends (RFC 3261 §13.2.2.4). Loop thread only. */
public final class Ack {
    private static final int FALLBACK_T1S = 4;

    private final Dialog dialog;
    private final Agent agent;
    private final long cseq;
    private final BiConsumer<Draft, Link> compose;
    private final String branch = Tokens.branch();
    private int copies;

    public Ack(Dialog dialog, long cseq, BiConsumer<Draft, Link> compose) {
        this.dialog = dialog;
        this.cseq = cseq;
        this.compose = compose;
        agent = dialog.agent();
    }

    /** Sends it, or sends it again. With no way to, the peer's repeated 2xx and its BYE tell the story. */
    public void send() {
        // A 2xx that keeps coming shows that the first hop leads nowhere.
        boolean unheard = ++copies == 3;
        agent.routing()
                .nextHops(
                        dialog,
                        false,
                        hops -> {
                            List<Target> targets = hops.targets();
                            if (unheard && targets.size() > 1) {
                                passOver(targets);
                            } else {
                                sendTo(targets);
                            }
                        },
                        fault -> {});
    }

    private void sendTo(List<Target> targets) {
        boolean last = targets.size() == 1;
        int connectMs = last ? Agent.CONNECT_MS : FALLBACK_T1S * agent.sip().t1();
        agent.sip().endpoint().transports().connect(targets.get(0), connectMs, this::sendOn, fault -> {
            if (!last) {
                passOver(targets);
            }
        });
    }

    private void passOver(List<Target> targets) {
        agent.sip().locator().suspect(targets.get(0));
        sendTo(targets.subList(1, targets.size()));
    }

    private void sendOn(Link link) {
        Draft ack = dialog.draft("ACK", cseq, agent.via(link, branch));
        compose.accept(ack, link);
        agent.sip()
                .endpoint()
                .transactions()
                .sendOnce(ack, link, agent.identity().name());
    }
}
