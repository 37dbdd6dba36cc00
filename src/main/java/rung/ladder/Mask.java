package rung.ladder;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import rung.wire.Capture;
import rung.wire.Traced;

/** Overwrites the secrets in a message with X, byte for byte, so that Content-Length and every offset stay true. */
public final class Mask {
    /** Each pattern's first group is a secret. They ignore the message's structure, so a malformed one is covered. */
    private static final List<Pattern> SECRETS = List.of(
            // A digest response lets its reader guess the password offline (RFC 7616 §5.7).
            Pattern.compile("(?i)(?<![\\w-])(?:response|rspauth)\\s*+=\\s*+\"?([\\w+/=]++)"),
            Pattern.compile("(?i)Authorization\\s*+:\\s*+(?:Basic|Bearer)\\s++(\\S++)"),
            // SRTP master keys: SDES (RFC 4568), MIKEY (RFC 4567) and SDP's own k= line.
            Pattern.compile("(?i)\\binline:([\\w+/=]++)"),
            Pattern.compile("(?i)a=key-mgmt:\\S++ ++(\\S++)"),
            Pattern.compile("(?m)^k=(?:clear|base64):([^\\r\\n]++)"));

    private Mask() {}

    public static Traced apply(Traced traced) {
        Capture capture = traced.capture();
        byte[] bytes = capture.bytes().clone();
        String text = new String(bytes, ISO_8859_1);
        for (Pattern secret : SECRETS) {
            for (Matcher found = secret.matcher(text); found.find(); ) {
                Arrays.fill(bytes, found.start(1), found.end(1), (byte) 'X');
            }
        }
        Capture masked = new Capture(
                capture.micros(),
                capture.direction(),
                capture.transport(),
                capture.local(),
                capture.remote(),
                capture.phone(),
                bytes);
        return new Traced(traced.seq(), masked, traced.flow(), traced.retransmission());
    }
}
