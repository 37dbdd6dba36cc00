package rung.diagnosis;

import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;
import rung.diagnosis.Finding.Severity;
import rung.wire.Traced;

/** {@code codec-mismatch}, with both sides' lists as far as the flow shows them. */
final class CodecRules {
    private static final List<String> BUILT_IN = List.of("PCMU", "PCMA");

    private CodecRules() {}

    static void examine(ExaminedFlow flow) {
        for (ObservedTransaction transaction : flow.transactions) {
            Traced answer = transaction.answer;
            if (answer == null || !(transaction.method.equals("INVITE") || transaction.method.equals("UPDATE"))) {
                continue;
            }
            DescribedAudio offer = DescribedAudio.in(transaction.request);
            if (transaction.status() == 488 || transaction.status() == 606) {
                if (offer != null) {
                    refused(flow, transaction, answer, offer);
                }
            } else if (transaction.succeeded()) {
                // An INVITE without SDP has the offer in its 2xx and the answer in its ACK (RFC 3261 §13.2.1).
                DescribedAudio ofCaller = offer != null ? offer : DescribedAudio.in(transaction.ack);
                DescribedAudio ofCallee = DescribedAudio.in(answer);
                if (ofCaller != null && ofCallee != null) {
                    compare(flow, transaction, answer, ofCaller.codecs(), ofCallee.codecs());
                }
            }
        }
    }

    private static void refused(
            ExaminedFlow flow, ObservedTransaction transaction, Traced answer, DescribedAudio offer) {
        if (!transaction.ours) {
            compare(flow, transaction, answer, offer.codecs(), codecsOf(flow, transaction));
            return;
        }
        DescribedAudio accepted = DescribedAudio.in(answer);
        if (accepted != null) {
            compare(flow, transaction, answer, offer.codecs(), accepted.codecs());
        } else if (!transaction.inDialog() && !blamesSomethingElse(answer) && !calleeIsOurs(flow)) {
            flow.reportFailure(
                    "codec-mismatch",
                    transaction,
                    Severity.ERROR,
                    answer,
                    transaction.phone() + " offered " + list(offer.codecs()) + ", and " + transaction.peer()
                            + " answered " + FindingText.status(answer) + " without listing its own codecs."
                            + FindingText.explanation(answer),
                    advice(transaction, null) + " Its answer to OPTIONS may list what it takes. If the codecs agree, it"
                            + (offer.secure()
                                    ? " may not do SRTP: set srtp to optional or off."
                                    : " may insist on SRTP: set srtp to required."));
        }
    }

    private static void compare(
            ExaminedFlow flow, ObservedTransaction transaction, Traced at, List<String> caller, List<String> callee) {
        if (caller.isEmpty() || callee.isEmpty() || !Collections.disjoint(caller, callee)) {
            return;
        }
        List<String> ours = transaction.ours ? caller : callee;
        List<String> theirs = transaction.ours ? callee : caller;
        flow.reportFailure(
                "codec-mismatch",
                transaction,
                Severity.ERROR,
                at,
                "No codec in common: " + transaction.phone() + " has " + list(ours) + ", and " + transaction.peer()
                        + " has " + list(theirs) + ".",
                advice(transaction, theirs));
    }

    private static String advice(ObservedTransaction transaction, @Nullable List<String> theirs) {
        List<String> usable = theirs == null
                ? List.of()
                : theirs.stream().filter(BUILT_IN::contains).toList();
        return usable.isEmpty()
                ? "Rung speaks G.711 only. Allow PCMU or PCMA (ulaw, alaw) on " + transaction.peer()
                        + ", and have both in the codecs of " + transaction.phone() + "."
                : "Add " + list(usable) + " to the codecs of " + transaction.phone() + ".";
    }

    /** Warnings 300 to 302, 306, 307 and 370 name causes other than the media format (RFC 3261 §20.43). */
    private static boolean blamesSomethingElse(Traced answer) {
        return answer.message().headers("Warning").stream()
                .anyMatch(warning -> warning.matches("(?is)(30[01267]|370)\\b.*|.*(srtp|savp|crypto).*"));
    }

    /** If so, the callee's side of the flow knows the real cause. */
    private static boolean calleeIsOurs(ExaminedFlow flow) {
        return flow.transactions.stream().anyMatch(other -> !other.ours && other.status() == 488);
    }

    private static List<String> codecsOf(ExaminedFlow flow, ObservedTransaction transaction) {
        PhoneFacts phone = flow.evidence.phones().get(transaction.phone());
        return phone == null ? BUILT_IN : phone.codecs();
    }

    private static String list(List<String> codecs) {
        return codecs.isEmpty() ? "no audio codec" : FindingText.quote(String.join(", ", codecs));
    }
}
