package rung.sip.stack;

import gov.nist.javax.sip.ListeningPointImpl;
import gov.nist.javax.sip.stack.MessageProcessor;
import gov.nist.javax.sip.stack.SIPClientTransaction;
import gov.nist.javax.sip.stack.SIPServerTransaction;
import gov.nist.javax.sip.stack.SIPTransaction;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TooManyListenersException;
import javax.sip.DialogTerminatedEvent;
import javax.sip.IOExceptionEvent;
import javax.sip.InvalidArgumentException;
import javax.sip.RequestEvent;
import javax.sip.ResponseEvent;
import javax.sip.SipException;
import javax.sip.SipListener;
import javax.sip.SipProvider;
import javax.sip.TimeoutEvent;
import javax.sip.TransactionState;
import javax.sip.TransactionTerminatedEvent;
import org.jspecify.annotations.Nullable;
import rung.sip.net.Link;
import rung.sip.net.Loop;
import rung.sip.net.Received;
import rung.sip.text.Draft;
import rung.wire.FlowId;

/** The door to JAIN-SIP: hands it what arrives and what is to be sent, and passes on what its listener hears. */
public final class Transactions {
    /** What the layer above is told. */
    public interface User {
        /** A new request, which must be answered or passed on before this returns. */
        void request(ServerExchange exchange);

        /** An ACK that no transaction absorbed, so usually one for a 2xx. */
        default void ack(Received ack) {}

        /** A response that no exchange waits for, such as a repeated or forked 2xx. */
        default void stray(Received response) {}
    }

    private static final long BYTES_EACH = 1300;
    private static final String COOKIE = "z9hg4bk";

    // A transaction that we end keeps its key until its timer next ticks, so the same request sent another way needs
    // its own.
    private static final List<String> TRIES = List.of("", ":2", ":3");

    private final Loop loop;
    private final int t1;
    private final Stack stack;
    private final SipProvider provider;
    private final MessageProcessor processor;
    private final User user;
    private final Map<String, ClientExchange> stateless = new HashMap<>();
    // JAIN-SIP forgets an INVITE at its 2xx; RFC 6026 keeps it for 64*T1, to know its copies and late answers.
    private final RecentKeys accepted;
    private final RecentKeys sent;
    private final RecentKeys ended;
    private boolean toListener;
    private long largeBytes;

    public Transactions(String name, Loop loop, int t1, User user) {
        this.loop = loop;
        this.t1 = t1;
        this.user = user;
        accepted = new RecentKeys(loop, lifeMs());
        sent = new RecentKeys(loop, lifeMs());
        ended = new RecentKeys(loop, lifeMs());
        try {
            stack = new Stack(name, loop, t1);
            ListeningPointImpl point = (ListeningPointImpl)
                    stack.createListeningPoint("0.0.0.0", Stack.NOMINAL_PORT, Stack.NOMINAL_TRANSPORT);
            processor = point.getMessageProcessor();
            provider = stack.createSipProvider(point);
            provider.addSipListener(new Listener());
        } catch (SipException | InvalidArgumentException | TooManyListenersException e) {
            throw new IllegalStateException("JAIN-SIP did not start", e);
        }
    }

    public void stop() {
        stack.stop();
    }

    /** The round-trip estimate, T1 (RFC 3261 §17.1.1.1). */
    public int t1() {
        return t1;
    }

    /** How long a transaction waits: 64*T1. */
    public long lifeMs() {
        return 64L * t1;
    }

    /** How many transactions exist. Any thread may ask. */
    public int count() {
        return stack.getClientTransactionTableSize() + stack.getServerTransactionTableSize();
    }

    /** About what they take in memory. */
    public long bytes() {
        return count() * BYTES_EACH + largeBytes;
    }

    /** Counts a large message for as long as a transaction may keep it. */
    void keeps(int bytes) {
        largeBytes += bytes;
        loop.schedule(lifeMs(), () -> largeBytes -= bytes);
    }

    /** Whether this request is neither a copy of one that we have, nor part of a dialog, nor an ACK or CANCEL. */
    public boolean startsSomething(Received request) {
        if (request.toTag() != null
                || request.method().equals("ACK")
                || request.method().equals("CANCEL")) {
            return false;
        }
        return isNew(request);
    }

    /** Whether it is no copy of a request that we have. */
    public boolean isNew(Received request) {
        String id = serverId(request, request.method());
        return stack.findTransaction(id, true) == null && !accepted.contains(id);
    }

    /** Whether a stray 2xx answers an INVITE that we really sent. */
    public boolean answersOurInvite(Received response) {
        return response.method().equals("INVITE") && sent.contains(clientId(response.branch(), "INVITE"));
    }

    /** Notes that a dialog was sent its BYE or got one. Returns false if that is known already. */
    public boolean dialogEnded(String localTag, @Nullable String remoteTag) {
        return ended.add(localTag + ";" + remoteTag);
    }

    /** {@code back} is the link on which responses go. */
    public void receiveRequest(Received request, Link back, @Nullable String phone) {
        boolean ack = request.method().equals("ACK");
        String id = serverId(request, ack ? "INVITE" : request.method());
        SIPTransaction known = stack.findTransaction(id, true);
        int state = known == null ? TransactionState._TERMINATED : known.getInternalState();
        if (ack && (state == TransactionState._TERMINATED || state == TransactionState._PROCEEDING)) {
            user.ack(request);
            return;
        }
        if (request.method().equals("INVITE") && accepted.contains(id)) {
            return;
        }
        Channel channel = new Channel(processor, back, phone);
        channel.answering(request);
        Envelopes.Request envelope =
                new Envelopes.Request(id, id, request.method(), request.callId(), request.cseq(), channel);
        SIPServerTransaction transaction = (SIPServerTransaction) stack.newSIPServerRequest(envelope, channel);
        toListener = false;
        transaction.processRequest(envelope, channel);
        transaction.releaseSem();
        // Not from inside the listener, where the stack would swallow what our code throws.
        if (toListener) {
            ServerExchange exchange = new ServerExchange(this, request, phone, envelope, transaction);
            if (!request.method().equals("CANCEL") || !cancel(exchange)) {
                user.request(exchange);
            }
        }
    }

    public void receiveResponse(Received response) {
        String id = clientId(response.branch(), response.method());
        SIPClientTransaction transaction = liveClient(id);
        if (transaction == null || !transaction.getMethod().equals(response.method())) {
            ClientExchange waiting = stateless.get(id);
            if (waiting == null) {
                user.stray(response);
            } else {
                waiting.received(response);
            }
            return;
        }
        Channel channel = (Channel) transaction.getMessageChannel();
        if (!(transaction.getApplicationData() instanceof ClientExchange exchange)) {
            afterFinal(transaction, channel, response);
            return;
        }
        exchange.prepareFor(response);
        Envelopes.Response envelope = new Envelopes.Response(exchange.envelope(), response.status());
        toListener = false;
        stack.newSIPServerResponse(envelope, channel).processResponse(envelope, channel);
        transaction.releaseSem();
        if (toListener) {
            exchange.received(response);
        }
    }

    private @Nullable SIPClientTransaction liveClient(String id) {
        for (String suffix : TRIES) {
            SIPTransaction transaction = stack.findTransaction(suffix.isEmpty() ? id : id + suffix, false);
            if (transaction != null && !transaction.isTerminated()) {
                return (SIPClientTransaction) transaction;
            }
        }
        return null;
    }

    /** A repeated refusal gets its ACK again (RFC 3261 §17.1.1.2); a 2xx after a refusal is another fork's. */
    private void afterFinal(SIPClientTransaction transaction, Channel channel, Received response) {
        if (transaction.isInviteTransaction() && response.status() >= 300) {
            channel.send();
        } else if (transaction.isInviteTransaction() && response.success()) {
            user.stray(response);
        }
    }

    /** Sends what belongs to no transaction and expects nothing back. If it cannot go, the peer will ask again. */
    public void sendOnce(Draft message, Link link, @Nullable String phone) {
        Channel channel = new Channel(processor, link, phone);
        channel.load(message.bytes());
        channel.send();
    }

    Loop loop() {
        return loop;
    }

    Envelopes.Request envelope(
            String branch, String method, String callId, long cseq, Link link, @Nullable String phone) {
        String id = clientId(branch, method);
        String key = id;
        for (int i = 1; i < TRIES.size() && stack.findTransaction(key, false) != null; i++) {
            key = id + TRIES.get(i);
        }
        return new Envelopes.Request(key, branch, method, callId, cseq, new Channel(processor, link, phone));
    }

    /** Returns the action that stops listening for responses. */
    Runnable sendStatelessly(Envelopes.Request envelope, ClientExchange exchange) {
        stateless.put(envelope.getTransactionId(), exchange);
        envelope.channel.stateless();
        try {
            provider.sendRequest(envelope);
        } catch (SipException e) {
            throw new IllegalStateException("JAIN-SIP refused a request", e);
        }
        return () -> stateless.remove(envelope.getTransactionId());
    }

    SIPClientTransaction sendInTransaction(Envelopes.Request envelope, ClientExchange exchange) {
        try {
            SIPClientTransaction transaction = (SIPClientTransaction) provider.getNewClientTransaction(envelope);
            transaction.setRetransmitTimer(t1);
            transaction.setApplicationData(exchange);
            transaction.sendRequest();
            return transaction;
        } catch (SipException e) {
            throw new IllegalStateException("JAIN-SIP refused a request", e);
        }
    }

    void inviteSettled(String branch) {
        sent.add(clientId(branch, "INVITE"));
    }

    void respond(SIPServerTransaction transaction, Envelopes.Request request, int status) {
        stack.mapTransaction(transaction);
        if (status / 100 == 2 && transaction.isInviteTransaction()) {
            accepted.add(request.getTransactionId());
        }
        try {
            transaction.sendMessage(new Envelopes.Response(request, status));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** RFC 3261 §9.2. Returns false if no INVITE is known. */
    private boolean cancel(ServerExchange cancel) {
        String id = serverId(cancel.request(), "INVITE");
        SIPTransaction transaction = stack.findTransaction(id, true);
        if (transaction != null && transaction.getApplicationData() instanceof ServerExchange invite) {
            cancel.shareTagWith(invite);
            cancel.respond(200);
            invite.cancelled();
        } else if (transaction != null || accepted.contains(id)) {
            cancel.respond(200);
        } else {
            return false;
        }
        return true;
    }

    private static String clientId(String branch, String method) {
        String id = branch.toLowerCase(Locale.ROOT);
        return method.equals("CANCEL") ? id + ":cancel" : id;
    }

    /** More than the branch of RFC 3261 §17.2.3, because some peers reuse theirs and RFC 2543's have none. */
    private static String serverId(Received request, String method) {
        String identity =
                request.branch() + ' ' + request.callId() + ' ' + request.fromTag() + ' ' + request.cseq() + method;
        return COOKIE + Long.toHexString(FlowId.key(identity));
    }

    private final class Listener implements SipListener {
        @Override
        public void processRequest(RequestEvent event) {
            toListener = true;
        }

        @Override
        public void processResponse(ResponseEvent event) {
            toListener = true;
        }

        @Override
        public void processTimeout(TimeoutEvent event) {
            if (!event.isServerTransaction()
                    && event.getClientTransaction().getApplicationData() instanceof ClientExchange exchange) {
                loop.execute(exchange::timedOut);
            }
        }

        @Override
        public void processIOException(IOExceptionEvent event) {}

        @Override
        public void processTransactionTerminated(TransactionTerminatedEvent event) {}

        @Override
        public void processDialogTerminated(DialogTerminatedEvent event) {}
    }
}
