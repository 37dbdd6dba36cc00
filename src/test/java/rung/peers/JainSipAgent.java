package rung.peers;

import java.time.Duration;
import java.util.EventObject;
import java.util.List;
import java.util.Properties;
import java.util.function.Predicate;
import javax.sip.ClientTransaction;
import javax.sip.Dialog;
import javax.sip.DialogTerminatedEvent;
import javax.sip.IOExceptionEvent;
import javax.sip.RequestEvent;
import javax.sip.ResponseEvent;
import javax.sip.ServerTransaction;
import javax.sip.SipFactory;
import javax.sip.SipListener;
import javax.sip.SipProvider;
import javax.sip.SipStack;
import javax.sip.TimeoutEvent;
import javax.sip.TransactionTerminatedEvent;
import javax.sip.address.AddressFactory;
import javax.sip.header.CSeqHeader;
import javax.sip.header.HeaderFactory;
import javax.sip.header.ToHeader;
import javax.sip.message.Message;
import javax.sip.message.MessageFactory;
import javax.sip.message.Request;
import javax.sip.message.Response;
import rung.testing.Inbox;
import rung.testing.Loopback;

/** A user agent as JAIN-SIP's tutorials write one: the public API, with the stack's parser, sockets and dialogs. */
final class JainSipAgent implements SipListener, AutoCloseable {
    private static final Duration PATIENCE = Duration.ofSeconds(10);
    private static final SipFactory FACTORY = SipFactory.getInstance();

    final HeaderFactory headers = FACTORY.createHeaderFactory();

    private final AddressFactory addresses = FACTORY.createAddressFactory();
    private final MessageFactory messages = FACTORY.createMessageFactory();
    private final Inbox<EventObject> events = new Inbox<>();
    private final int port = Loopback.freePort();
    private final String transport;
    private final SipStack stack;
    private final SipProvider provider;
    private int sdpVersion;

    JainSipAgent(String transport) throws Exception {
        this.transport = transport;
        Properties properties = new Properties();
        properties.setProperty("javax.sip.STACK_NAME", "agent-" + port);
        stack = FACTORY.createSipStack(properties);
        provider = stack.createSipProvider(stack.createListeningPoint("127.0.0.1", port, transport));
        provider.addSipListener(this);
    }

    String uri() {
        return "sip:jain@127.0.0.1:" + port + ";transport=" + transport;
    }

    ClientTransaction invite(String uri) throws Exception {
        var to = addresses.createAddress("<" + uri + ";transport=" + transport + ">");
        Request invite = messages.createRequest(
                to.getURI(),
                Request.INVITE,
                provider.getNewCallId(),
                headers.createCSeqHeader(1L, Request.INVITE),
                headers.createFromHeader(addresses.createAddress("<" + uri() + ">"), "jain"),
                headers.createToHeader(to, null),
                List.of(headers.createViaHeader("127.0.0.1", port, transport, null)),
                headers.createMaxForwardsHeader(70));
        invite.addHeader(headers.createSupportedHeader("100rel"));
        return send(withSdp(invite, "sendrecv"));
    }

    /** Sends a request that belongs to no dialog, such as a CANCEL. */
    ClientTransaction send(Request request) throws Exception {
        ClientTransaction transaction = provider.getNewClientTransaction(request);
        transaction.sendRequest();
        return transaction;
    }

    void send(Dialog dialog, Request request) throws Exception {
        dialog.sendRequest(provider.getNewClientTransaction(request));
    }

    void acknowledge(Dialog dialog, Response ok) throws Exception {
        dialog.sendAck(dialog.createAck(cseq(ok).getSeqNumber()));
    }

    Response response(ServerTransaction transaction, int status) throws Exception {
        return tagged(messages.createResponse(status, transaction.getRequest()));
    }

    Response tagged(Response response) throws Exception {
        ToHeader to = (ToHeader) response.getHeader(ToHeader.NAME);
        if (to.getTag() == null) {
            to.setTag("jain");
        }
        return response;
    }

    /** Adds a Contact and a session description. */
    <M extends Message> M withSdp(M message, String direction) throws Exception {
        String sdp = "v=0\r\no=jain 1 " + ++sdpVersion + " IN IP4 127.0.0.1\r\ns=-\r\nc=IN IP4 127.0.0.1\r\nt=0 0\r\n"
                + "m=audio 9 RTP/AVP 0\r\na=" + direction + "\r\n";
        message.setHeader(headers.createContactHeader(addresses.createAddress("<" + uri() + ">")));
        message.setContent(sdp, headers.createContentTypeHeader("application", "sdp"));
        return message;
    }

    RequestEvent awaitRequest(String method) {
        return await(
                method,
                RequestEvent.class,
                event -> event.getRequest().getMethod().equals(method));
    }

    /** The stack makes a transaction by itself only for a request in a dialog. */
    ServerTransaction awaitTransaction(String method) throws Exception {
        RequestEvent event = awaitRequest(method);
        return event.getServerTransaction() != null
                ? event.getServerTransaction()
                : provider.getNewServerTransaction(event.getRequest());
    }

    /** One that the stack matched to a transaction. */
    Response awaitResponse(int status, String method) {
        return await(
                        status + " to " + method,
                        ResponseEvent.class,
                        event -> event.getClientTransaction() != null
                                && event.getResponse().getStatusCode() == status
                                && cseq(event.getResponse()).getMethod().equals(method))
                .getResponse();
    }

    private <E> E await(String what, Class<E> type, Predicate<E> wanted) {
        return events.take(event -> type.isInstance(event) && wanted.test(type.cast(event)), PATIENCE)
                .map(type::cast)
                .orElseThrow(() -> new AssertionError("JAIN-SIP delivered no " + what));
    }

    private static CSeqHeader cseq(Message message) {
        return (CSeqHeader) message.getHeader(CSeqHeader.NAME);
    }

    @Override
    public void processRequest(RequestEvent event) {
        events.add(event);
    }

    @Override
    public void processResponse(ResponseEvent event) {
        events.add(event);
    }

    @Override
    public void processTimeout(TimeoutEvent event) {}

    @Override
    public void processIOException(IOExceptionEvent event) {}

    @Override
    public void processTransactionTerminated(TransactionTerminatedEvent event) {}

    @Override
    public void processDialogTerminated(DialogTerminatedEvent event) {}

    @Override
    public void close() {
        stack.stop();
    }
}
