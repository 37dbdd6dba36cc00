package rung.sip.stack;

import gov.nist.javax.sip.message.SIPMessage;
import gov.nist.javax.sip.message.SIPRequest;
import gov.nist.javax.sip.message.SIPResponse;
import gov.nist.javax.sip.parser.ParseExceptionListener;
import gov.nist.javax.sip.parser.StringMsgParser;
import java.text.ParseException;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import rung.wire.Header;
import rung.wire.WireMessage;

/**
 * JAIN-SIP's own reading of a message: every header, the required ones and the exact length. Rung reads
 * forgivingly, so this is a second opinion on what a stricter peer may have minded.
 */
public final class StrictParser {
    private static final int LONGEST_QUOTE = 100;
    private static final Pattern MISSING =
            Pattern.compile("(?i)(?:missing a required header : ([\\w-]+)|([\\w-]+) is missing)");

    // With no listener, the parser drops a header that it cannot read and says nothing.
    private static final ParseExceptionListener REFUSE = (cause, message, type, line, text) -> {
        throw cause;
    };

    /**
     * Why it refuses a message.
     *
     * @param header the name of the header at fault; null if that is the first line, or no one header
     */
    public record Refusal(@Nullable String header, String detail) {}

    /** Knows where it was when it failed, which not all of the parser's exceptions say. */
    private static final class Parser extends StringMsgParser {
        boolean begun;

        @Nullable
        String header;

        @Override
        protected void processHeader(String line, SIPMessage message, ParseExceptionListener listener, byte[] raw)
                throws ParseException {
            begun = true;
            header = line;
            super.processHeader(line, message, listener, raw);
            header = null;
        }
    }

    private StrictParser() {}

    /** Null if it accepts the message. */
    public static @Nullable Refusal refusal(byte[] bytes) {
        Parser parser = new Parser();
        try {
            SIPMessage message = parser.parseSIPMessage(bytes, true, true, REFUSE);
            if (message instanceof SIPRequest request) {
                request.checkHeaders();
            } else {
                ((SIPResponse) message).checkHeaders();
            }
        } catch (ParseException | RuntimeException e) {
            return parser.header != null
                    ? header(parser.header)
                    : parser.begun
                            ? whole(e)
                            : refusal(
                                    null,
                                    "the first line",
                                    WireMessage.read(bytes).startLine());
        }
        return null;
    }

    private static Refusal header(String line) {
        String name = Header.fullName(line.split(":", 2)[0].strip());
        if (!Header.isToken(name)) {
            return refusal(null, "a header line", line);
        }
        // Credentials are not for quoting.
        return refusal(name, "the " + name + " header", name.matches("(?i).*authorization") ? null : line);
    }

    private static Refusal whole(Exception cause) {
        String said = String.valueOf(cause.getMessage()).lines().findFirst().orElse("");
        Matcher missing = MISSING.matcher(said);
        if (missing.find()) {
            String name = Objects.requireNonNullElse(missing.group(1), missing.group(2));
            return refusal(name, "a message with no " + name + " header", null);
        }
        return said.matches("(?i).*(content length|extraneous characters).*")
                ? refusal("Content-Length", "the Content-Length header, which is not the body's length", null)
                : refusal(null, "the message", said);
    }

    private static Refusal refusal(@Nullable String header, String what, @Nullable String text) {
        String quote = text == null ? "" : text.strip().replaceAll("\\p{Cc}+", " ");
        quote = quote.length() > LONGEST_QUOTE ? quote.substring(0, LONGEST_QUOTE) + "..." : quote;
        return new Refusal(
                header, "JAIN-SIP's strict parser refuses " + what + (quote.isEmpty() ? "" : " (" + quote + ")") + ".");
    }
}
