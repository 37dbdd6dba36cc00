package rung.sip.stack;

import gov.nist.javax.sip.ListeningPointImpl;
import gov.nist.javax.sip.SipStackImpl;
import gov.nist.javax.sip.message.SIPMessage;
import gov.nist.javax.sip.message.SIPRequest;
import gov.nist.javax.sip.message.SIPResponse;
import gov.nist.javax.sip.stack.DefaultTlsSecurityPolicy;
import gov.nist.javax.sip.stack.MessageChannel;
import gov.nist.javax.sip.stack.MessageProcessor;
import gov.nist.javax.sip.stack.SIPClientTransaction;
import gov.nist.javax.sip.stack.SIPServerTransaction;
import gov.nist.javax.sip.stack.SIPServerTransactionImpl;
import gov.nist.javax.sip.stack.SIPTransaction;
import java.util.List;
import java.util.ListIterator;
import java.util.Map;
import java.util.Properties;
import javax.sip.PeerUnavailableException;
import javax.sip.address.Hop;
import javax.sip.address.Router;
import javax.sip.message.Request;
import org.jspecify.annotations.Nullable;
import rung.sip.net.Loop;

/**
 * JAIN-SIP, set up as a transaction layer (RFC 3261 §17) over our own sockets and timer. Its dialogs are off: they
 * answer some requests without telling us, and end before a challenge to BYE can be met.
 */
@SuppressWarnings("rawtypes")
final class Stack extends SipStackImpl {
    /** The stack insists on a listening point, though it has no socket to put there. */
    static final int NOMINAL_PORT = 1;

    static final String NOMINAL_TRANSPORT = "udp";

    private final Loop loop;
    private final int t1;
    private final Router envelopeRouter = new EnvelopeRouter();

    Stack(String name, Loop loop, int t1) throws PeerUnavailableException {
        super(properties(name));
        this.loop = loop;
        this.t1 = t1;
        messageProcessorFactory = Processor::new;
    }

    Loop loop() {
        return loop;
    }

    private static Properties properties(String name) {
        Properties properties = new Properties();
        properties.setProperty("javax.sip.STACK_NAME", name);
        properties.setProperty("javax.sip.AUTOMATIC_DIALOG_SUPPORT", "off");
        Map.of(
                        "AUTOMATIC_DIALOG_ERROR_HANDLING",
                        "false",
                        "CANCEL_CLIENT_TRANSACTION_CHECKED",
                        "false",
                        "DELIVER_UNSOLICITED_NOTIFY",
                        "true",
                        "REENTRANT_LISTENER",
                        "true",
                        "RELEASE_REFERENCES_STRATEGY",
                        "Aggressive",
                        "LINGER_TIMER",
                        "0",
                        "SECURITY_MANAGER_PROVIDER",
                        NoKeyStores.class.getName(),
                        "TLS_SECURITY_POLICY",
                        DefaultTlsSecurityPolicy.class.getName(),
                        "TIMER_CLASS_NAME",
                        LoopTimer.class.getName())
                .forEach((key, value) -> properties.setProperty("gov.nist.javax.sip." + key, value));
        return properties;
    }

    /** Without the one-second sleep of the original. */
    @Override
    public void stopStack() {
        toExit = true;
        getTimer().stop();
    }

    @Override
    public Router getRouter(SIPRequest request) {
        return envelopeRouter;
    }

    @Override
    public Hop getNextHop(SIPRequest request) {
        return new ChannelHop(((Envelopes.Request) request).channel);
    }

    @Override
    public MessageChannel createMessageChannel(SIPRequest request, MessageProcessor processor, Hop hop) {
        return ((ChannelHop) hop).channel();
    }

    @Override
    public MessageChannel createRawMessageChannel(String address, int port, Hop hop) {
        return ((ChannelHop) hop).channel();
    }

    @Override
    public SIPServerTransaction createServerTransaction(MessageChannel channel) {
        SIPServerTransaction transaction = new ServerTransaction(this, (Channel) channel);
        transaction.setRetransmitTimer(t1);
        return transaction;
    }

    /** The original scans every transaction; {@link Transactions} finds a CANCEL's INVITE by its key. */
    @Override
    public @Nullable SIPTransaction findCancelTransaction(SIPRequest cancel, boolean server) {
        return null;
    }

    /** Likewise a scan, which only the stack's own dialogs need. */
    @Override
    public @Nullable SIPClientTransaction findSubscribeTransaction(SIPRequest notify, ListeningPointImpl point) {
        return null;
    }

    /** Answers by the link that was chosen for the request, where the original would look the Via's host up. */
    @SuppressWarnings("serial")
    private static final class ServerTransaction extends SIPServerTransactionImpl {
        private long sentAt;

        ServerTransaction(Stack stack, Channel channel) {
            super(stack, channel);
        }

        @Override
        protected void sendResponse(SIPResponse response) {
            lastResponse = null;
            sentAt = now();
            resendLastResponseAsBytes();
        }

        @Override
        public void resendLastResponseAsBytes() {
            ((Channel) encapsulatedChannel).send();
        }

        /** The timer has ticked since the first 1xx, so its next tick may come at once after the final response. */
        @Override
        public void fireRetransmissionTimer() {
            if (now() - sentAt < baseTimerInterval / 2) {
                enableRetransmissionTimer();
            } else {
                resendLastResponseAsBytes();
            }
        }

        private long now() {
            return ((Stack) sipStack).loop.now();
        }

        /** The key that found this transaction already holds everything that must match. */
        @Override
        public boolean isMessagePartOfTransaction(SIPMessage message) {
            return true;
        }
    }

    private record ChannelHop(Channel channel) implements Hop {
        @Override
        public String getHost() {
            return channel.getPeerAddress();
        }

        @Override
        public int getPort() {
            return channel.getPeerPort();
        }

        @Override
        public String getTransport() {
            return NOMINAL_TRANSPORT;
        }
    }

    private final class EnvelopeRouter implements Router {
        @Override
        public Hop getNextHop(Request request) {
            return Stack.this.getNextHop((SIPRequest) request);
        }

        @Override
        @SuppressWarnings("deprecation")
        public ListIterator getNextHops(Request request) {
            return List.of(getNextHop(request)).listIterator();
        }

        @Override
        public @Nullable Hop getOutboundProxy() {
            return null;
        }
    }
}
