package rung.sip;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;
import rung.base.Fault;
import rung.base.Withheld;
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
    private String branch = "";
    private @Nullable Link way;
    private @Nullable Detour detour;

    private boolean resent;
    private boolean followDns;
    private @Nullable Withheld ifAllFail;
    private @Nullable Withheld withheld;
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

    /** Lets DNS lead it away from the server that holds the registration. */
    public Request followDns(boolean wanted) {
        followDns = wanted;
        return this;
    }

    /** The handler is never called back before this returns, but for {@code compose}. */
    public Request start() {
        cseq = dialog.nextCseq();
        branch = Tokens.branch();
        locate();
        return this;
    }

    public String method() {
        return method;
    }

    /** The link of the latest copy, which stays UDP if only its size took it over TCP; null if none has been sent. */
    public @Nullable Link link() {
        return exchange == null ? null : way;
    }

    /** The id of the flow, once there is a message in it. */
    public @Nullable String flow() {
        return exchange == null && dialog.source() == null ? null : FlowId.of(dialog.callId());
    }

    /** Why a final 401 or 407 was not answered. */
    public @Nullable String hint() {
        return hint;
    }

    /** The digest or the way in clear for lack of which it failed. */
    public @Nullable Withheld withheld() {
        return withheld;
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
            String host = agent.routing().firstHop(dialog).host();
            return new Fault(Fault.Kind.DNS_FAILED, host, "DNS had not answered for " + host + ".");
        }
        return explained(silence(target));
    }

    /** Cancels an INVITE, once a provisional response allows it. The handler still hears the end. */
    public void cancel(List<Header> extra) {
        cancelled = true;
        untried.clear();
        if (mayGoBackToUdp()) {
            failover.cancel();
        }
        if (exchange != null) {
            exchange.cancel(extra);
        }
    }

    /** Loses interest: the handler hears no more, and an INVITE that is answered after all is hung up. */
    public void abandon() {
        over = true;
        dropExchange();
    }

    private void locate() {
        agent.routing()
                .nextHops(
                        dialog,
                        followDns,
                        hops -> {
                            untried.addAll(hops.targets());
                            ifAllFail = hops.ifAllFail();
                            tryNext();
                        },
                        this::failLater);
    }

    private void tryNext() {
        if (target != null) {
            triedBefore += (triedBefore.isEmpty() ? "" : ", ") + target;
            branch = Tokens.branch();
            // One server's nonces mean nothing to the next.
            authorization = agent.authorization();
        }
        Target next = untried.remove();
        target = next;
        connect(next, connectMs());
    }

    private int connectMs() {
        return untried.isEmpty() ? Agent.CONNECT_MS : FAILOVER_T1S * sip.t1();
    }

    private void connect(Target to, int connectMs) {
        detour = null;

        if (!over) {
            sip.endpoint().transports().connect(to, connectMs, this::compose, this::unreachable);
        }
    }

    private void compose(Link link) {
        if (over) {
            return;
        }
        way = link;
        dialog.sentOn(link);
        Draft draft = dialog.draft(method, cseq, agent.via(link, branch));
        if (dialog.source() == null) {
            draft.add("User-Agent", "Rung");
        }
        handler.compose(draft, link);
        authorization.addTo(draft.override(headers.headers()), method, dialog.requestUri());
        byte[] bytes = draft.bytes();
        if (link.reliable() || bytes.length <= Detour.LARGEST_FOR_UDP) {
            send(draft, bytes, link);
        } else {
            detour = new Detour(agent, draft, branch, link, (moved, other) -> send(draft, moved, other));
            detour.start();
        }
    }

    private boolean mayGoBackToUdp() {
        return detour != null && detour.onTcp() && !stateless;
    }

    private void backToUdp() {
        requireNonNull(exchange).withdraw();
        requireNonNull(detour).backToUdp();
    }

    private void send(Draft draft, byte[] bytes, Link link) {
        failover.cancel();
        if (over || cancelled) {
            failLater(silence(requireNonNull(target)));
            return;
        }
        ClientExchange.Head head = new ClientExchange.Head(method, dialog.requestUri(), branch, dialog.callId(), cseq);
        exchange = new ClientExchange(
                sip.endpoint().transactions(),
                head,
                draft,
                link,
                agent.identity().name(),
                new Responses());
        exchange.send(bytes, stateless);
        if (mayGoBackToUdp()) {
            failover = sip.loop().schedule((long) Detour.ANSWER_T1S * sip.t1(), this::backToUdp);
        } else if (!untried.isEmpty()) {
            failover = sip.loop().schedule((long) FAILOVER_T1S * sip.t1(), () -> {
                dropExchange();
                unreachable(silence(requireNonNull(target)));
            });
        }
    }

    /** A connection that served may close just as a request leaves. It goes once more, as the same transaction. */
    private void lost(Fault fault) {
        Link link = requireNonNull(exchange).link();
        failover.cancel();
        if (cancelled || heard() || stateless) {
            unreachable(fault);
        } else if (mayGoBackToUdp()) {
            backToUdp();
        } else if (resent || link.open() || !link.served() || fault.kind() == Fault.Kind.NO_RESPONSE) {
            unreachable(fault);
        } else if (link.accepted()) {
            resent = true;
            target = null;
            untried.clear();
            authorization = agent.authorization();
            locate();
        } else {
            resent = true;
            connect(link.target(), connectMs());
        }
    }

    private void unreachable(Fault fault) {
        failover.cancel();
        if (fault.kind() == Fault.Kind.TLS_FAILED && !agent.leeway().downgrade()) {
            leaveOutClear();
        }
        if (!untried.isEmpty()) {
            agent.routing().silent(requireNonNull(target), method);
            tryNext();
            return;
        }
        failLater(explained(triedBefore.isEmpty() ? fault : fault.and("Tried before it: " + triedBefore + ".")));
    }

    private void leaveOutClear() {
        for (Target other : List.copyOf(untried)) {
            if (other.transport() != Transport.TLS && dialog.source() == null) {
                untried.remove(other);
                ifAllFail = Routing.notInClear(other);
            }
        }
    }

    private Fault silence(Target at) {
        return exchange != null && exchange.link().remote().equals(at.address())
                ? exchange.unanswered()
                : new Fault(Fault.Kind.NO_RESPONSE, at.toString(), "No connection to " + at + " had been made.");
    }

    /** Adds what no message shows: why the transport changed, or why it did not. */
    private Fault explained(Fault fault) {
        if (heard()) {
            return fault;
        }
        if (ifAllFail != null) {
            withheld = dialog.provenance().withhold(ifAllFail);
            return fault.and(withheld.detail());
        }
        return detour == null ? fault : detour.explaining(fault);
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
                    Strays.dismiss(starting ? dialog.sibling(response) : dialog, response, starting);
                }
            });
        }
    }

    private void completed(Received response) {
        if (!cancelled && (response.status() == 401 || response.status() == 407)) {
            hint = authorization.challenged(response.message());
            if (hint == null) {
                agent.trust()
                        .check(
                                dialog,
                                requireNonNull(target),
                                response.status(),
                                authorization.realms(),
                                verdict -> challenged(response, verdict));
                return;
            }
        }
        if (response.status() == 503 && !untried.isEmpty()) {
            tryNext();
        } else {
            finish(response);
        }
    }

    private void challenged(Received response, @Nullable Withheld verdict) {
        if (over) {
            return;
        }
        if (verdict != null) {
            withheld = dialog.provenance().withhold(verdict);
            hint = verdict.detail();
        }
        if (verdict != null || cancelled) {
            finish(response);
            return;
        }
        cseq = dialog.nextCseq();
        branch = Tokens.branch();
        resent = false;
        connect(requireNonNull(target), Agent.CONNECT_MS);
    }

    private void finish(Received response) {
        over = true;
        handler.completed(response);
    }

    private final class Responses implements ClientExchange.Listener {
        @Override
        public void response(Received response) {
            failover.cancel();
            Link link = requireNonNull(way);
            // A connection made for one large request says nothing of how our datagrams are mapped.
            if ((method.equals("REGISTER") || agent.needsMapping(link)) && (detour == null || !detour.onTcp())) {
                agent.learn(link, response);
            }
            if (response.status() < 200) {
                handler.provisional(response);
            } else {
                completed(response);
            }
        }

        @Override
        public void failed(Fault fault) {
            lost(fault);
        }
    }
}
