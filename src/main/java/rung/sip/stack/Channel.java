package rung.sip.stack;

import gov.nist.javax.sip.message.SIPMessage;
import gov.nist.javax.sip.stack.MessageChannel;
import gov.nist.javax.sip.stack.MessageProcessor;
import gov.nist.javax.sip.stack.RawMessageChannel;
import gov.nist.javax.sip.stack.SIPTransactionStack;
import java.io.IOException;
import java.net.InetAddress;
import java.util.function.Consumer;
import javax.sip.address.Hop;
import org.jspecify.annotations.Nullable;
import rung.sip.net.Link;
import rung.sip.net.Received;
import rung.wire.Transport;

/**
 * A {@link Link} as JAIN-SIP's message channel, for one transaction. It holds that transaction's latest message, and
 * sends it whenever the stack says so: the first time, as a retransmission, or as the ACK of a refusal.
 */
final class Channel extends MessageChannel implements RawMessageChannel {
    private static final byte[] NOTHING = {};

    private final @Nullable String phone;
    private Link link;
    private @Nullable Received request;
    private byte[] latest = NOTHING;
    private boolean stateless;
    private @Nullable Consumer<IOException> onFailure;

    Channel(MessageProcessor processor, Link link, @Nullable String phone) {
        this.messageProcessor = processor;
        this.link = link;
        this.phone = phone;
    }

    Link link() {
        return link;
    }

    void moveTo(Link other) {
        link = other;
    }

    /** Its Via says where responses go, should a connection that the peer made close. */
    void answering(Received received) {
        request = link.accepted() ? received : null;
    }

    /** Its request belongs to no transaction, which the trace notes, since the bytes do not show it. */
    void stateless() {
        stateless = true;
    }

    void load(byte[] message) {
        latest = message;
    }

    /** The stack is never told of a failure, because it would report it with no cause. */
    void onFailure(@Nullable Consumer<IOException> listener) {
        onFailure = listener;
    }

    /** A message outlives its connection: it goes on a new one (RFC 3261 §18.2.2). */
    void send() {
        byte[] message = latest;
        if (message.length == 0) {
            return;
        }
        if (link.open() || (link.accepted() && request == null)) {
            write(message);
            return;
        }
        link.orReopened(
                request == null ? link.target() : request.wayBack(),
                reopened -> {
                    link = reopened;
                    write(message);
                },
                fault -> failed(new IOException("the connection is closed")));
    }

    private void write(byte[] message) {
        try {
            link.send(message, phone, stateless);
        } catch (IOException e) {
            failed(e);
        }
    }

    private void failed(IOException cause) {
        if (onFailure != null) {
            onFailure.accept(cause);
        }
    }

    @Override
    public void sendMessage(SIPMessage message) {
        send();
    }

    @Override
    public void sendMessage(SIPMessage message, Hop hop) {
        send();
    }

    @Override
    public void sendMessage(SIPMessage message, InetAddress address, int port) {
        send();
    }

    @Override
    protected void sendMessage(byte[] message, InetAddress address, int port, boolean reconnect) {
        send();
    }

    /** The stack's short cut for messages to itself, which would keep them off the wire. No peer ever matches it. */
    @Override
    public void processMessage(SIPMessage message) {
        throw new IllegalStateException("A message must cross a socket");
    }

    /** Connections outlive transactions. */
    @Override
    public void close() {}

    @Override
    public SIPTransactionStack getSIPStack() {
        return messageProcessor.getSIPStack();
    }

    @Override
    public String getTransport() {
        return link.transport().name();
    }

    @Override
    public boolean isReliable() {
        return link.reliable();
    }

    @Override
    public boolean isSecure() {
        return link.transport() == Transport.TLS;
    }

    @Override
    public String getPeerAddress() {
        return getPeerInetAddress().getHostAddress();
    }

    @Override
    protected InetAddress getPeerInetAddress() {
        return link.remote().getAddress();
    }

    @Override
    protected String getPeerProtocol() {
        return "";
    }

    @Override
    public int getPeerPort() {
        return link.remote().getPort();
    }

    @Override
    public int getPeerPacketSourcePort() {
        return getPeerPort();
    }

    @Override
    public InetAddress getPeerPacketSourceAddress() {
        return getPeerInetAddress();
    }

    @Override
    public String getKey() {
        return link.target().toString();
    }

    @Override
    public String getViaHost() {
        return getPeerAddress();
    }

    @Override
    public int getViaPort() {
        return getPeerPort();
    }
}
