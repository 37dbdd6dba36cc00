package rung.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import gov.nist.javax.sdp.parser.SDPAnnounceParser;
import gov.nist.javax.sip.message.SIPMessage;
import gov.nist.javax.sip.message.SIPRequest;
import gov.nist.javax.sip.message.SIPResponse;
import gov.nist.javax.sip.parser.ParseExceptionListener;
import gov.nist.javax.sip.parser.StringMsgParser;
import java.text.ParseException;

/** JAIN-SIP's own reading of a message: every header, the required ones, the exact length, and any SDP. */
public final class StrictParser {
    // With no listener, the parser drops a header that it cannot read and says nothing.
    private static final ParseExceptionListener REFUSE = (cause, message, type, header, text) -> {
        throw new ParseException(header + ": " + cause.getMessage(), 0);
    };

    private StrictParser() {}

    /** Why it refuses the message; null if it does not. */
    public static String refusal(byte[] bytes) {
        try {
            SIPMessage message = new StringMsgParser().parseSIPMessage(bytes, true, true, REFUSE);
            if (message instanceof SIPRequest request) {
                request.checkHeaders();
            } else {
                ((SIPResponse) message).checkHeaders();
            }
            var type = message.getContentTypeHeader();
            if (type != null && type.getContentSubType().equals("sdp") && message.getRawContent() != null) {
                new SDPAnnounceParser(new String(message.getRawContent(), UTF_8)).parse();
            }
            return null;
        } catch (ParseException | RuntimeException e) {
            return e.toString();
        }
    }
}
