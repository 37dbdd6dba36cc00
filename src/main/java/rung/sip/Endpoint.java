package rung.sip;

import java.net.InetSocketAddress;
import java.util.Locale;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import rung.base.Budget;
import rung.base.Limits;
import rung.base.Memory;
import rung.sip.net.Link;
import rung.sip.net.Loop;
import rung.sip.net.MessageReceiver;
import rung.sip.net.Ports;
import rung.sip.net.Received;
import rung.sip.net.Shed;
import rung.sip.net.Target;
import rung.sip.net.Tls;
import rung.sip.net.Transports;
import rung.sip.net.Wiring;
import rung.sip.stack.ServerExchange;
import rung.sip.stack.Transactions;
import rung.sip.text.Draft;
import rung.wire.Tap;
import rung.wire.Transport;
import rung.wire.Via;

/** One running stack: its thread, sockets and transactions, and the checks that come before any of them. */
public final class Endpoint {
    /** What runs on the stack. */
    public interface Handler extends Transactions.User {
        /** The phone that a message is for, given its request line or tag. Null if there is none. */
        default @Nullable String phoneOf(Received message) {
            return null;
        }
    }

    private static final long RECOUNT_MS = 1000;

    private final Budget budget;
    private final Budget.Lease held;
    private final Loop loop;
    private final Shed shed = new Shed();
    private final Backlog backlog = new Backlog();
    private final Tap tap;
    private final Handler handler;
    private final Transports transports;
    private final Transactions transactions;

    /** Opens the ports; nothing is read from them until {@link #start}. */
    public Endpoint(
            String name,
            Ports ports,
            Tls tls,
            SipSettings settings,
            Limits limits,
            Memory memory,
            Tap tap,
            Handler handler) {
        budget = memory.transactions;
        held = budget.lease();
        this.tap = tap;
        this.handler = handler;
        loop = new Loop(name);
        Wiring wiring = new Wiring(
                loop,
                tap,
                new Gate(),
                shed,
                (int) limits.sipMessage().toBytes(),
                limits.tcpConnections(),
                memory.sipConnections,
                settings.t1().toMillis());
        transports = new Transports(ports, tls, settings.keepAlive(), wiring);
        transactions = new Transactions(name, loop, (int) settings.t1().toMillis(), handler);
    }

    public void start() {
        transports.start();
        loop.execute(this::recount);
        loop.start();
    }

    public void stop() {
        loop.stop();
        transports.close();
        transactions.stop();
    }

    /** False if a thread that it cannot do without has died or hangs. Any thread may ask. */
    public boolean alive() {
        return loop.alive() && transports.alive();
    }

    public Loop loop() {
        return loop;
    }

    public Transports transports() {
        return transports;
    }

    public Transactions transactions() {
        return transactions;
    }

    public Shed shed() {
        return shed;
    }

    /** Whether new work should be turned away, so that calls in progress and their trace stay whole. */
    public boolean overloaded() {
        return backlog.tooLong(transports.backlogMs(), loop.now())
                || tap.congested()
                || !held.resize(transactions.bytes());
    }

    /** Calls in progress get a fifth more, for all but their end. */
    private boolean flooded(Received request) {
        return transactions.bytes() > budget.limit() / 5 * 6
                && !request.method().matches("ACK|BYE|CANCEL")
                && transactions.isNew(request);
    }

    /** What has ended must leave room for others even if nothing more arrives. */
    private void recount() {
        held.resize(transactions.bytes());
        loop.schedule(RECOUNT_MS, this::recount);
    }

    /** Should the request's connection close, its responses go on a new one (RFC 3261 §18.2.2). Returns the undoing. */
    public Runnable followReconnect(ServerExchange exchange) {
        Link link = exchange.link();
        return link.onClose(why -> link.orReopened(exchange.request().wayBack(), exchange::moveTo, fault -> {}));
    }

    /** Where responses go: the source's address, and its port only if asked (RFC 3261 §18.2.2, RFC 3581). */
    private void withLinkBack(Received request, Consumer<Link> action) {
        Link link = request.link();
        int port = link.reliable()
                ? link.remote().getPort()
                : Via.top(request.message()).replyPort(link.remote().getPort());
        if (port == link.remote().getPort()) {
            action.accept(link);
        } else {
            InetSocketAddress address = new InetSocketAddress(link.remote().getAddress(), port);
            transports.connect(Target.plain(Transport.UDP, address), 0, action, fault -> {});
        }
    }

    /** Answers and keeps nothing (RFC 3261 §8.2.7), if the message is a request that can be answered at all. */
    private void turnAway(Received request, int status, Consumer<Draft> explain) {
        if (request.message().requestUri() == null || request.method().equals("ACK") || request.header("Via") == null) {
            return;
        }
        Draft response = ServerExchange.responseTo(request, status, ServerExchange.steadyTag(request));
        explain.accept(response);
        withLinkBack(request, link -> transactions.sendOnce(response, link, handler.phoneOf(request)));
    }

    private final class Gate implements MessageReceiver {
        @Override
        public @Nullable String phoneOf(Received message) {
            return handler.phoneOf(message);
        }

        @Override
        public void receive(Received message) {
            String problem = message.message().problem();
            if (problem != null) {
                turnAway(message, 400, response -> response.warn(399, problem));
            } else if (message.status() > 0) {
                transactions.receiveResponse(message);
            } else if (!message.message().startLine().toUpperCase(Locale.ROOT).endsWith("SIP/2.0")) {
                turnAway(message, 505, response -> {});
            } else if ((overloaded() && transactions.startsSomething(message)) || flooded(message)) {
                shed.requests.incrementAndGet();
                turnAway(message, 503, response -> response.add("Retry-After", "5"));
            } else {
                withLinkBack(message, link -> transactions.receiveRequest(message, link, handler.phoneOf(message)));
            }
        }

        @Override
        public void tooLarge(Received message) {
            turnAway(message, 513, response -> response.warn(399, "The message is over rung.limits.sip-message."));
        }
    }
}
