package rung.testing;

import gov.nist.javax.sdp.parser.SDPAnnounceParser;
import java.text.ParseException;
import rung.wire.WireMessage;

/** JAIN-SIP's own reading of a message, as the product asks for it, and of its SDP too. */
public final class StrictParser {
    private StrictParser() {}

    /** Why it refuses the message; null if it does not. */
    public static String refusal(byte[] bytes) {
        var refusal = rung.sip.stack.StrictParser.refusal(bytes);
        if (refusal != null) {
            return refusal.detail();
        }
        WireMessage message = WireMessage.read(bytes);
        try {
            if ("application/sdp".equals(message.header("Content-Type")) && message.bodyText() != null) {
                new SDPAnnounceParser(message.bodyText()).parse();
            }
            return null;
        } catch (ParseException | RuntimeException e) {
            return e.toString();
        }
    }
}
