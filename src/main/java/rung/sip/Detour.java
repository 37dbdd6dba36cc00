package rung.sip;

import java.util.function.BiConsumer;
import rung.base.Fault;
import rung.sip.net.Link;
import rung.sip.net.Target;
import rung.sip.text.Draft;
import rung.wire.Transport;

/**
 * Takes a request that is too large for UDP over TCP (RFC 3261 §18.1.1). Many a firewall or server accepts the
 * connection and then ignores it, so the way back stays open. Loop thread only.
 */
final class Detour {
    static final int LARGEST_FOR_UDP = 1300;
    static final int ANSWER_T1S = 4;

    private static final int CONNECT_MS = 1000;

    private enum Stage {
        ON_TCP,
        TCP_UNAVAILABLE,
        TCP_IGNORED
    }

    private final Agent agent;
    private final Draft draft;
    private final String branch;
    private final Link udp;
    private final Target byTcp;
    private final BiConsumer<byte[], Link> sender;
    private Stage stage = Stage.TCP_UNAVAILABLE;
    private int size;

    Detour(Agent agent, Draft draft, String branch, Link udp, BiConsumer<byte[], Link> sender) {
        this.agent = agent;
        this.draft = draft;
        this.branch = branch;
        this.udp = udp;
        this.sender = sender;
        byTcp = Target.plain(Transport.TCP, udp.remote());
        size = draft.bytes().length;
    }

    void start() {
        if (agent.sip().locator().isSuspect(byTcp)) {
            send(udp, Stage.TCP_UNAVAILABLE);
            return;
        }
        agent.sip().endpoint().transports().connect(byTcp, CONNECT_MS, tcp -> send(tcp, Stage.ON_TCP), refused -> {
            // A refusal is quick to repeat; only a wait is worth remembering.
            if (refused.kind() == Fault.Kind.NO_RESPONSE) {
                agent.sip().locator().suspect(byTcp);
            }
            send(udp, Stage.TCP_UNAVAILABLE);
        });
    }

    boolean onTcp() {
        return stage == Stage.ON_TCP;
    }

    /** Under the same branch, so that a server that was only slow sees one request. */
    void backToUdp() {
        agent.sip().locator().suspect(byTcp);
        send(udp, Stage.TCP_IGNORED);
    }

    Fault explaining(Fault fault) {
        String what = switch (stage) {
            case ON_TCP -> "so it went by TCP in place of UDP.";
            case TCP_UNAVAILABLE ->
                "but TCP was not to be had, so it went by UDP, where a firewall may drop its fragments.";
            case TCP_IGNORED -> "so it went by TCP first, and by UDP again when nothing answered there.";
        };
        return fault.and("At " + size + " bytes it is over the " + LARGEST_FOR_UDP + " that are safe on UDP, " + what);
    }

    private void send(Link link, Stage next) {
        byte[] bytes = draft.set("Via", agent.via(link, branch)).bytes();
        stage = next;
        size = bytes.length;
        sender.accept(bytes, link);
    }
}
