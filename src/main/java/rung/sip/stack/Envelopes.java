package rung.sip.stack;

import gov.nist.core.HostPort;
import gov.nist.javax.sip.address.GenericURI;
import gov.nist.javax.sip.header.CSeq;
import gov.nist.javax.sip.header.CallID;
import gov.nist.javax.sip.header.From;
import gov.nist.javax.sip.header.MaxForwards;
import gov.nist.javax.sip.header.RequestLine;
import gov.nist.javax.sip.header.To;
import gov.nist.javax.sip.header.Via;
import gov.nist.javax.sip.message.SIPRequest;
import gov.nist.javax.sip.message.SIPResponse;
import java.text.ParseException;
import org.jspecify.annotations.Nullable;

/**
 * Our messages as JAIN-SIP sees them: the fields that its transactions match on, around bytes that it never rewrites.
 * Its own parser refuses or drops headers that real equipment sends, and its encoder reorders and recodes ours, so
 * text is read by {@link rung.wire.WireMessage} and written by {@link rung.sip.text.Draft}.
 */
final class Envelopes {
    private static final GenericURI NO_URI = noUri();
    private static final HostPort NO_HOST = new HostPort();
    private static final From NO_FROM = new From();
    private static final To NO_TO = new To();
    private static final MaxForwards NO_HOPS = new MaxForwards();

    static {
        NO_HOST.setPort(Stack.NOMINAL_PORT);
    }

    private Envelopes() {}

    /** A request, arriving or leaving. {@code id} is its key in the transaction table. */
    @SuppressWarnings("serial")
    static final class Request extends SIPRequest {
        final Channel channel;
        private final String id;
        private final Via via = new Via();

        Request(String id, String branch, String method, String callId, long cseq, Channel channel) {
            this.id = id;
            this.channel = channel;
            requestLine = new RequestLine(NO_URI, method);
            via.setSentBy(NO_HOST);
            via.getParameters().set(Via.BRANCH, branch);
            fromHeader = NO_FROM;
            toHeader = NO_TO;
            maxForwardsHeader = NO_HOPS;
            callIdHeader = callId(callId);
            cSeqHeader = new CSeq(cseq, method);
            setRemoteAddress(channel.getPeerInetAddress());
        }

        @Override
        public String getTransactionId() {
            return id;
        }

        @Override
        public Via getTopmostVia() {
            return via;
        }

        @Override
        public String getMergeId() {
            return "";
        }

        /** What a request needs was checked on its text, and a user may leave things out on purpose. */
        @Override
        public void checkHeaders() {}
    }

    /** A response to one of those requests. */
    @SuppressWarnings("serial")
    static final class Response extends SIPResponse {
        private final Request request;
        private final int status;

        Response(Request request, int status) {
            this.request = request;
            this.status = status;
            fromHeader = NO_FROM;
            toHeader = NO_TO;
            callIdHeader = (CallID) request.getCallId();
            cSeqHeader = (CSeq) request.getCSeq();
            setRemoteAddress(request.getRemoteAddress());
        }

        @Override
        public int getStatusCode() {
            return status;
        }

        @Override
        public String getTransactionId() {
            return request.getTransactionId();
        }

        @Override
        public Via getTopmostVia() {
            return request.getTopmostVia();
        }

        /** The stack compares a 1xx with the last, and the original would fail on fields that an envelope lacks. */
        @Override
        public boolean equals(@Nullable Object other) {
            return this == other;
        }

        @Override
        public int hashCode() {
            return System.identityHashCode(this);
        }
    }

    private static CallID callId(String text) {
        CallID header = new CallID();
        header.setCallIdentifier(new gov.nist.javax.sip.header.CallIdentifier(text, null));
        return header;
    }

    private static GenericURI noUri() {
        try {
            return new GenericURI("sip:envelope");
        } catch (ParseException e) {
            throw new IllegalStateException(e);
        }
    }
}
