package rung.diagnosis;

import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;
import rung.diagnosis.Finding.Severity;
import rung.wire.Traced;

/** {@code codec-mismatch}, with both sides' lists as far as the flow shows them. */
final class Codecs {
    private static final List<String> BUILT_IN = List.of("PCMU", "PCMA");

    private Codecs() {}

    static void examine(Flow flow) {
        for (Exchange exchange : flow.exchanges) {
            Traced answer = exchange.answer;
            if (answer == null || !(exchange.method.equals("INVITE") || exchange.method.equals("UPDATE"))) {
                continue;
            }
            Offer offer = Offer.in(exchange.request);
            if (exchange.status() == 488 || exchange.status() == 606) {
                if (offer != null) {
                    refused(flow, exchange, answer, offer);
                }
            } else if (exchange.succeeded()) {
                // An INVITE without SDP has the offer in its 2xx and the answer in its ACK (RFC 3261 §13.2.1).
                Offer ofCaller = offer != null ? offer : Offer.in(exchange.ack);
                Offer ofCallee = Offer.in(answer);
                if (ofCaller != null && ofCallee != null) {
                    compare(flow, exchange, answer, ofCaller.codecs(), ofCallee.codecs());
                }
            }
        }
    }

    private static void refused(Flow flow, Exchange exchange, Traced answer, Offer offer) {
        if (!exchange.ours) {
            compare(flow, exchange, answer, offer.codecs(), codecsOf(flow, exchange));
            return;
        }
        Offer accepted = Offer.in(answer);
        if (accepted != null) {
            compare(flow, exchange, answer, offer.codecs(), accepted.codecs());
        } else if (!exchange.inDialog() && !blamesSomethingElse(answer) && !calleeIsOurs(flow)) {
            flow.reportFailure(
                    "codec-mismatch",
                    exchange,
                    Severity.ERROR,
                    answer,
                    exchange.phone() + " offered " + list(offer.codecs()) + ", and " + exchange.peer() + " answered "
                            + Words.status(answer) + " without listing its own codecs." + Words.explanation(answer),
                    advice(exchange, null) + " Its answer to OPTIONS may list what it takes. If the codecs agree, it"
                            + (offer.secure()
                                    ? " may not do SRTP: set srtp to optional or off."
                                    : " may insist on SRTP: set srtp to required."));
        }
    }

    private static void compare(Flow flow, Exchange exchange, Traced at, List<String> caller, List<String> callee) {
        if (caller.isEmpty() || callee.isEmpty() || !Collections.disjoint(caller, callee)) {
            return;
        }
        List<String> ours = exchange.ours ? caller : callee;
        List<String> theirs = exchange.ours ? callee : caller;
        flow.reportFailure(
                "codec-mismatch",
                exchange,
                Severity.ERROR,
                at,
                "No codec in common: " + exchange.phone() + " has " + list(ours) + ", and " + exchange.peer() + " has "
                        + list(theirs) + ".",
                advice(exchange, theirs));
    }

    private static String advice(Exchange exchange, @Nullable List<String> theirs) {
        List<String> usable = theirs == null
                ? List.of()
                : theirs.stream().filter(BUILT_IN::contains).toList();
        return usable.isEmpty()
                ? "Rung speaks G.711 only. Allow PCMU or PCMA (ulaw, alaw) on " + exchange.peer()
                        + ", and have both in the codecs of " + exchange.phone() + "."
                : "Add " + list(usable) + " to the codecs of " + exchange.phone() + ".";
    }

    /** Warnings 300 to 302, 306, 307 and 370 name causes other than the media format (RFC 3261 §20.43). */
    private static boolean blamesSomethingElse(Traced answer) {
        return answer.message().headers("Warning").stream()
                .anyMatch(warning -> warning.matches("(?is)(30[01267]|370)\\b.*|.*(srtp|savp|crypto).*"));
    }

    /** If so, the callee's side of the flow knows the real cause. */
    private static boolean calleeIsOurs(Flow flow) {
        return flow.exchanges.stream().anyMatch(other -> !other.ours && other.status() == 488);
    }

    private static List<String> codecsOf(Flow flow, Exchange exchange) {
        PhoneFacts phone = flow.evidence.phones().get(exchange.phone());
        return phone == null ? BUILT_IN : phone.codecs();
    }

    private static String list(List<String> codecs) {
        return codecs.isEmpty() ? "no audio codec" : Words.quote(String.join(", ", codecs));
    }
}
