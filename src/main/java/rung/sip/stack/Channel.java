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
import rung.wire.Transport;

/**
 * A {@link Link} as JAIN-SIP's message channel, for one transaction. It holds that transaction's latest message, and
 * sends it whenever the stack says so: the first time, as a retransmission, or as the ACK of a refusal.
 */
final class Channel extends MessageChannel implements RawMessageChannel {
    private static final byte[] NOTHING = {};

    private final @Nullable String phone;
    private Link link;
    private byte[] latest = NOTHING;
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

    void load(byte[] message) {
        latest = message;
    }

    /** The stack is never told of a failure, because it would report it with no cause. */
    void onFailure(@Nullable Consumer<IOException> listener) {
        onFailure = listener;
    }

    void send() {
        try {
            if (latest.length > 0) {
                link.send(latest, phone);
            }
        } catch (IOException e) {
            if (onFailure != null) {
                onFailure.accept(e);
            }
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
