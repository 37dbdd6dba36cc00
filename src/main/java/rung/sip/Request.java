package rung.sip;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import rung.base.Fault;
import rung.sip.digest.Authorization;
import rung.sip.net.Link;
import rung.sip.net.Received;
import rung.sip.net.Target;
import rung.sip.net.Timer;
import rung.sip.stack.ClientExchange;
import rung.sip.text.Draft;
import rung.sip.text.Tokens;
import rung.sip.text.UserHeaders;
import rung.wire.FlowId;
import rung.wire.Header;
import rung.wire.SipUri;
import rung.wire.Transport;

/**
 * One request as the user means it, however often it must be sent: it finds the server, connects, moves on to the next
 * server after a time-out or 503 (RFC 3263 §4.3), and answers challenges (RFC 3261 §22.2). Loop thread only.
 */
public final class Request {
    /** Gets any provisional responses, and then exactly one of {@code completed} and {@code failed}. */
    public interface Handler {
        /** Adds what this kind of request needs. Called for each copy, when the link to use is known. */
        default void compose(Draft request, Link link) {}

        default void provisional(Received response) {}

        void completed(Received response);

        void failed(Fault fault);
    }

    private static final int LARGEST_FOR_UDP = 1300; // RFC 3261 §18.1.1
    private static final int TCP_ATTEMPT_MS = 1000;
    // With another server to try, the full 64*T1 would use up the whole of a command's time.
    private static final int FAILOVER_T1S = 8;

    private final Dialog dialog;
    private final Agent agent;
    private final SipService sip;
    private final String method;
    private final Handler handler;

    private final Deque<Target> untried = new ArrayDeque<>(2);
    private Authorization authorization;
    private String triedBefore = "";
    private boolean outgrewUdp;
    private UserHeaders headers = UserHeaders.NONE;
    private boolean stateless;
    private long cseq;
    private @Nullable Target target;
    private @Nullable ClientExchange exchange;
    private Timer failover = Timer.NONE;
    private @Nullable String hint;
    private boolean cancelled;
    private boolean over;

    public Request(Dialog dialog, String method, Handler handler) {
        this.dialog = dialog;
        this.method = method;
        this.handler = handler;
        agent = dialog.agent();
        sip = agent.sip();
        authorization = agent.authorization();
    }

    public Request headers(UserHeaders given) {
        headers = given;
        return this;
    }

    /** Sends through the provider, with no client transaction. */
    public Request stateless(boolean wanted) {
        stateless = wanted;
        return this;
    }

    /** The handler is never called back before this returns, but for {@code compose}. */
    public Request start() {
        cseq = dialog.nextCseq();
        dialog.nextHops(
                targets -> {
                    untried.addAll(targets);
                    tryNext();
                },
                this::failLater);
        return this;
    }

    public String method() {
        return method;
    }

    /** The link that carried the latest copy; null if none has been sent. */
    public @Nullable Link link() {
        return exchange == null ? null : exchange.link();
    }

    /** The id of the flow, once there is a message in it. */
    public @Nullable String flow() {
        return exchange == null && dialog.source() == null ? null : FlowId.of(dialog.callId());
    }

    /** Why a final 401 or 407 was not answered. */
    public @Nullable String hint() {
        return hint;
    }

    /** Whether the latest copy has had any response. */
    public boolean heard() {
        return exchange != null && exchange.heard();
    }

    /** The credentials of the latest copy, which the ACK of its 2xx repeats (RFC 3261 §13.2.2.4). */
    public List<Header> credentials() {
        List<Header> credentials = new ArrayList<>(0);
        for (String name : List.of("Authorization", "Proxy-Authorization")) {
            requireNonNull(exchange).request().values(name).forEach(value -> credentials.add(new Header(name, value)));
        }
        return credentials;
    }

    /** What had not happened yet, when the user's time ran out. */
    public Fault unanswered() {
        if (target == null) {
            String host = agent.firstHop(SipUri.parse(dialog.target())).host();
            return new Fault(Fault.Kind.DNS_FAILED, host, "DNS had not answered for " + host + ".");
        }
        String what = heard() ? " got no final response from " : " got no response from ";
        boolean sent = exchange != null && exchange.link().remote().equals(target.address());
        return new Fault(
                Fault.Kind.NO_RESPONSE,
                target.toString(),
                sent ? "The " + method + what + target + "." : "No connection to " + target + " had been made.");
    }

    /** Cancels an INVITE, once a provisional response allows it. The handler still hears the end. */
    public void cancel(List<Header> extra) {
        cancelled = true;
        untried.clear();
        if (exchange != null) {
            exchange.cancel(extra);
        }
    }

    /** Loses interest: the handler hears no more, and an INVITE that is answered after all is hung up. */
    public void abandon() {
        over = true;
        dropExchange();
    }

    private void tryNext() {
        if (target != null) {
            triedBefore += (triedBefore.isEmpty() ? "" : ", ") + target;
            // One server's nonces mean nothing to the next.
            authorization = agent.authorization();
        }
        Target next = untried.remove();
        target = next;
        int connectMs = untried.isEmpty() ? Agent.CONNECT_MS : FAILOVER_T1S * sip.t1();
        connect(next, connectMs);
    }

    private void connect(Target to, int connectMs) {
        if (!over) {
            sip.endpoint().transports().connect(to, connectMs, this::compose, this::unreachable);
        }
    }

    private void compose(Link link) {
        if (over) {
            return;
        }
        String branch = Tokens.branch();
        Draft draft = dialog.draft(method, cseq, agent.via(link, branch));
        if (dialog.source() == null) {
            draft.add("User-Agent", "Rung");
        }
        handler.compose(draft, link);
        authorization.addTo(draft.override(headers.headers()), method, dialog.requestUri());
        byte[] bytes = draft.bytes();
        Target byTcp = Target.plain(Transport.TCP, link.remote());
        if (link.reliable() || bytes.length <= LARGEST_FOR_UDP || sip.locator().isSuspect(byTcp)) {
            send(draft, bytes, branch, link);
            return;
        }
        Consumer<Link> onTcp =
                tcp -> send(draft, draft.set("Via", agent.via(tcp, branch)).bytes(), branch, tcp);
        sip.endpoint().transports().connect(byTcp, TCP_ATTEMPT_MS, onTcp, refused -> {
            // A refusal is quick to repeat; only a wait is worth remembering.
            if (refused.kind() == Fault.Kind.NO_RESPONSE) {
                sip.locator().suspect(byTcp);
            }
            send(draft, bytes, branch, link);
        });
    }

    private void send(Draft draft, byte[] bytes, String branch, Link link) {
        if (over || cancelled) {
            failLater(unanswered());
            return;
        }
        outgrewUdp = link.transport() != requireNonNull(target).transport();
        ClientExchange.Head head = new ClientExchange.Head(method, dialog.requestUri(), branch, dialog.callId(), cseq);
        exchange = new ClientExchange(
                sip.endpoint().transactions(),
                head,
                draft,
                link,
                agent.identity().name(),
                new Responses());
        exchange.send(bytes, stateless);
        if (!untried.isEmpty()) {
            failover = sip.loop().schedule((long) FAILOVER_T1S * sip.t1(), () -> {
                dropExchange();
                unreachable(unanswered());
            });
        }
    }

    private void unreachable(Fault fault) {
        failover.cancel();
        if (untried.isEmpty()) {
            String before = triedBefore.isEmpty() ? "" : " Tried before it: " + triedBefore + ".";
            failLater(new Fault(fault.kind(), fault.target(), fault.detail() + before));
        } else {
            sip.locator().suspect(requireNonNull(target));
            tryNext();
        }
    }

    private void failLater(Fault fault) {
        sip.loop().execute(() -> {
            if (!over) {
                over = true;
                handler.failed(fault);
            }
        });
    }

    private void dropExchange() {
        failover.cancel();
        if (exchange != null) {
            boolean starting = dialog.source() == null;
            exchange.abandon(response -> {
                if (method.equals("INVITE")) {
                    Strays.dismiss(agent, response, starting);
                }
            });
        }
    }

    private void completed(Received response) {
        if (!cancelled && (response.status() == 401 || response.status() == 407)) {
            hint = authorization.challenged(response.message());
            if (hint == null) {
                cseq = dialog.nextCseq();
                connect(requireNonNull(target), Agent.CONNECT_MS);
                return;
            }
        }
        if (response.status() == 503 && !untried.isEmpty()) {
            tryNext();
            return;
        }
        over = true;
        handler.completed(response);
    }

    private final class Responses implements ClientExchange.Listener {
        @Override
        public void response(Received response) {
            failover.cancel();
            // A connection made for one large request says nothing of how our datagrams are mapped.
            if (method.equals("REGISTER") && !outgrewUdp) {
                agent.learn(requireNonNull(link()), response);
            }
            if (response.status() < 200) {
                handler.provisional(response);
            } else {
                completed(response);
            }
        }

        @Override
        public void failed(Fault fault) {
            unreachable(fault);
        }
    }
}
