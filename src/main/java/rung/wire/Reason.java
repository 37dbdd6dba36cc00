package rung.wire;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.List;

/** Why a request was sent or a call refused (RFC 3326). Parts that are absent are empty. */
public record Reason(String protocol, String cause, String text) {

    /** Those in its Reason headers, or else the one that Asterisk's chan_sip gives in headers of its own. */
    public static List<Reason> of(WireMessage message) {
        List<Reason> reasons = new ArrayList<>(1);
        for (String value : message.values("Reason")) {
            reasons.add(new Reason(
                    value.split(";", 2)[0].strip(),
                    requireNonNullElse(Header.parameter(value, "cause"), ""),
                    requireNonNullElse(Header.parameter(value, "text"), "")));
        }
        String asterisk = message.header("X-Asterisk-HangupCauseCode");
        if (asterisk != null && reasons.isEmpty()) {
            reasons.add(new Reason("Q.850", asterisk, ""));
        }
        return reasons;
    }

    /** Such as {@code Q.850 16}. */
    public String code() {
        return protocol + " " + cause;
    }
}
