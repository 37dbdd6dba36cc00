package rung.sip.stack;

import static java.util.Objects.requireNonNull;

import gov.nist.javax.sip.stack.SIPClientTransaction;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import rung.base.Fault;
import rung.sip.net.Link;
import rung.sip.net.Received;
import rung.sip.net.Timer;
import rung.sip.net.Transports;
import rung.sip.text.Draft;
import rung.wire.Header;

/** One request sent to one address, in a client transaction or statelessly, and the responses to it. */
public final class ClientExchange {
    /** Told of any number of responses up to the final one, or else of one fault. */
    public interface Listener {
        void response(Received response);

        void failed(Fault fault);
    }

    /** The fields of the request that its ACK and CANCEL repeat. */
    public record Head(String method, String uri, String branch, String callId, long cseq) {}

    /** For a request whose outcome changes nothing. */
    public static final Listener DEAF = new Listener() {
        @Override
        public void response(Received response) {}

        @Override
        public void failed(Fault fault) {}
    };

    private final Transactions transactions;
    private final Head head;
    private final Draft request;
    private final Link link;
    private final String phone;
    private final Envelopes.Request envelope;
    private final long began;
    private Listener listener;
    private @Nullable SIPClientTransaction transaction;
    private Runnable stopWaiting = () -> {};
    private Runnable stopWatching = () -> {};
    private Timer deadline = Timer.NONE;
    private boolean heard;
    private @Nullable List<Header> cancelHeaders;
    private boolean done;

    public ClientExchange(
            Transactions transactions, Head head, Draft request, Link link, String phone, Listener listener) {
        this.transactions = transactions;
        this.head = head;
        this.request = request;
        this.link = link;
        this.phone = phone;
        this.listener = listener;
        began = transactions.loop().now();
        envelope = transactions.envelope(head.branch(), head.method(), head.callId(), head.cseq(), link, phone);
    }

    /** A stateless request goes through the provider: once, never retransmitted. */
    public void send(byte[] bytes, boolean stateless) {
        envelope.channel.load(bytes);
        envelope.channel.onFailure(e ->
                transactions.loop().execute(() -> lost(Transports.unsendable(link.target(), e))));
        stopWatching = link.onClose(this::lost);
        if (stateless) {
            deadline = transactions.loop().schedule(transactions.lifeMs(), this::timedOut);
            stopWaiting = transactions.sendStatelessly(envelope, this);
        } else {
            transaction = transactions.sendInTransaction(envelope, this);
        }
    }

    public Draft request() {
        return request;
    }

    public Link link() {
        return link;
    }

    /** Whether any response has come. */
    public boolean heard() {
        return heard;
    }

    /** The fault to report if the wait ends now. */
    public Fault unanswered() {
        String what = heard ? " got no final response from " : " got no response from ";
        String why = link.stalled() ? ", which has stopped reading from the connection." : ".";
        return new Fault(
                Fault.Kind.NO_RESPONSE, link.target().toString(), "The " + head.method() + what + link.target() + why);
    }

    /** Cancels an INVITE, as soon as a provisional response allows it (RFC 3261 §9.1). */
    public void cancel(List<Header> extra) {
        if (!done && cancelHeaders == null && isInvite()) {
            cancelHeaders = extra;
            if (heard) {
                sendCancel();
            }
        }
    }

    /** Stops retransmitting and reporting. An INVITE is cancelled, and a 2xx to it is treated as a stray. */
    public void abandon(Consumer<Received> stray) {
        listener = new Listener() {
            @Override
            public void response(Received response) {
                if (response.success()) {
                    stray.accept(response);
                }
            }

            @Override
            public void failed(Fault fault) {}
        };
        if (done) {
            return;
        }
        if (isInvite() && transaction != null) {
            transaction.disableRetransmissionTimer();
            cancel(List.of());
        } else {
            fail();
        }
    }

    /** Forgets the request with no CANCEL, so that it can be sent another way under the same branch. */
    public void withdraw() {
        if (!done) {
            fail();
        }
    }

    Envelopes.Request envelope() {
        return envelope;
    }

    /** The transaction is about to acknowledge a refusal, and needs the bytes for it (RFC 3261 §17.1.1.3). */
    void prepareFor(Received response) {
        if (!envelope.channel.link().open() && response.link().transport() == link.transport()) {
            envelope.channel.moveTo(response.link());
        }
        if (isInvite() && response.status() >= 300) {
            envelope.channel.load(sibling("ACK", response.to()).bytes());
        }
    }

    void received(Received response) {
        boolean first = !heard;
        heard = true;
        if (response.status() >= 200) {
            finish();
        } else if (first && cancelHeaders != null) {
            sendCancel();
        }
        listener.response(response);
    }

    void timedOut() {
        if (!done) {
            link.silentSince(began);
            fail();
            listener.failed(unanswered());
        }
    }

    /** A peer that has begun to answer may finish on a new connection (RFC 3261 §18.2.2). */
    private void lost(Fault fault) {
        if (!done && !heard) {
            fail();
            listener.failed(fault);
        }
    }

    private void sendCancel() {
        // The stack would wait for the 487 for ever.
        deadline = transactions.loop().schedule(transactions.lifeMs(), this::timedOut);
        sendCancel(true);
    }

    /** On a new connection if the INVITE's has closed, and once more if the CANCEL's closes under it. */
    private void sendCancel(boolean mayRepeat) {
        Draft cancel = sibling("CANCEL", request.values("To").get(0)).override(requireNonNull(cancelHeaders));
        Head cancelHead = new Head("CANCEL", head.uri(), head.branch(), head.callId(), head.cseq());
        Listener again = new Listener() {
            @Override
            public void response(Received response) {}

            @Override
            public void failed(Fault fault) {
                if (mayRepeat && !done && link.reliable() && fault.kind() != Fault.Kind.NO_RESPONSE) {
                    sendCancel(false);
                }
            }
        };
        envelope.channel
                .link()
                .orReopened(
                        link.target(),
                        way -> {
                            envelope.channel.moveTo(way);
                            new ClientExchange(transactions, cancelHead, cancel, way, phone, again)
                                    .send(cancel.bytes(), false);
                        },
                        fault -> {
                            if (!done) {
                                fail();
                                listener.failed(new Fault(
                                        fault.kind(),
                                        fault.target(),
                                        "The CANCEL could not be sent. " + fault.detail()));
                            }
                        });
    }

    private Draft sibling(String method, String to) {
        return Draft.request(method, head.uri())
                .add("Via", request.values("Via").get(0))
                .addAll("Route", request.values("Route"))
                .add("Max-Forwards", "70")
                .addAll("From", request.values("From"))
                .add("To", to)
                .add("Call-ID", head.callId())
                .add("CSeq", head.cseq() + " " + method);
    }

    private void fail() {
        finish();
        if (transaction != null) {
            transaction.setState(javax.sip.TransactionState._TERMINATED);
        }
    }

    private void finish() {
        done = true;
        deadline.cancel();
        stopWaiting.run();
        stopWatching.run();
        envelope.channel.onFailure(null);
        if (transaction != null) {
            transaction.setApplicationData(null);
        }
        if (isInvite()) {
            transactions.inviteSettled(head.branch());
        }
    }

    private boolean isInvite() {
        return head.method().equals("INVITE");
    }
}
