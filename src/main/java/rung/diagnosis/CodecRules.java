package rung.diagnosis;

import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;
import rung.diagnosis.Finding.Severity;
import rung.media.codec.Codec;

/** {@code codec-mismatch}, with both sides' lists as far as the flow shows them. */
final class CodecRules {
    private static final List<String> BUILT_IN = Codec.NAMES;
    private static final List<String> ANNEXES = List.of("G729A", "G729B", "G729AB");

    private record Disagreement(Hop at, List<String> caller, List<String> callee) {}

    private CodecRules() {}

    static void examine(ExaminedFlow flow) {
        for (ObservedTransaction transaction : flow.everyHop) {
            Hop answer = transaction.answer;
            if (answer == null || !transaction.negotiates()) {
                continue;
            }
            DescribedAudio offer = DescribedAudio.in(transaction.request);
            if (transaction.status() == 488 || transaction.status() == 606) {
                if (offer != null && offer.live() && !toldFurtherOn(transaction)) {
                    refused(flow, transaction, answer, offer);
                }
            } else if (transaction.downstream.stream().allMatch(further -> disagreement(further) == null)) {
                Disagreement found = disagreement(transaction);
                if (found != null) {
                    compare(flow, transaction, found.at, found.caller, found.callee);
                }
            }
        }
    }

    /** A refusal that was passed on is told where it began. */
    private static boolean toldFurtherOn(ObservedTransaction transaction) {
        return Branches.passedOn(transaction) || transaction.downstream.stream().anyMatch(Branches::unseen);
    }

    /** Null unless the request succeeded with no codec in common. */
    private static @Nullable Disagreement disagreement(ObservedTransaction transaction) {
        DescribedAudio offer = transaction.succeeded() ? DescribedAudio.in(transaction.request) : null;
        if (!transaction.succeeded() || (offer != null && !offer.live())) {
            return null;
        }
        // An INVITE without SDP has the offer in its 2xx and the answer in its ACK (RFC 3261 §13.2.1).
        DescribedAudio ofCaller = offer != null ? offer : DescribedAudio.in(transaction.ack);
        Hop describing = transaction.describing();
        DescribedAudio ofCallee = DescribedAudio.in(describing);
        return ofCaller == null
                        || describing == null
                        || ofCallee == null
                        || !disjoint(ofCaller.codecs(), ofCallee.codecs())
                ? null
                : new Disagreement(describing, ofCaller.codecs(), ofCallee.codecs());
    }

    private static boolean disjoint(List<String> caller, List<String> callee) {
        return !caller.isEmpty() && !callee.isEmpty() && Collections.disjoint(families(caller), families(callee));
    }

    /** Some phones name G.729 by its annex, which is the same on the wire (RFC 3551 §4.5.6). */
    private static List<String> families(List<String> codecs) {
        return codecs.stream()
                .map(name -> ANNEXES.contains(name) ? "G729" : name)
                .toList();
    }

    private static void refused(ExaminedFlow flow, ObservedTransaction transaction, Hop answer, DescribedAudio offer) {
        DescribedAudio accepted = DescribedAudio.in(answer);
        if (transaction.server.own()) {
            PhoneFacts phone = flow.phone(transaction.server);
            compare(flow, transaction, answer, offer.codecs(), phone == null ? BUILT_IN : phone.codecs());
        } else if (accepted != null) {
            compare(flow, transaction, answer, offer.codecs(), accepted.codecs());
        } else if (!transaction.inDialog() && !blamesSomethingElse(answer) && !calleeIsOurs(flow)) {
            String srtp = offer.srtpAdvice(transaction.client);
            String codecs = advice(transaction.client, transaction.server, List.of())
                    + " Its answer to OPTIONS may list what it takes.";
            flow.reportFailure(
                    "codec-mismatch",
                    transaction,
                    Severity.ERROR,
                    answer,
                    transaction.client + " offered " + list(offer.codecs()) + ", and " + transaction.server
                            + " answered "
                            + FindingText.status(answer) + " without listing its own codecs."
                            + FindingText.explanation(answer),
                    // Few servers lack G.711, so in an offer with a key, the key is the likelier cause.
                    offer.keyed()
                            ? "It " + srtp + " If that does not help, the codecs are the cause. " + codecs
                            : codecs + " If the codecs agree, it " + srtp);
        }
    }

    private static void compare(
            ExaminedFlow flow, ObservedTransaction transaction, Hop at, List<String> caller, List<String> callee) {
        if (!disjoint(caller, callee)) {
            return;
        }
        boolean calleeFirst = transaction.server.own();
        Host one = calleeFirst ? transaction.server : transaction.client;
        Host other = calleeFirst ? transaction.client : transaction.server;
        List<String> others = calleeFirst ? caller : callee;
        flow.reportFailure(
                "codec-mismatch",
                transaction,
                Severity.ERROR,
                at,
                "No codec in common: " + one + " has " + list(calleeFirst ? callee : caller) + ", and " + other
                        + " has " + list(others) + ".",
                advice(one, other, others));
    }

    private static String advice(Host one, Host other, List<String> others) {
        if (!one.own()) {
            return "Allow one codec on both " + one + " and " + other + ", or have a server between them transcode.";
        }
        List<String> usable = others.stream().filter(BUILT_IN::contains).toList();
        return usable.isEmpty()
                ? "Rung has PCMU and PCMA (ulaw, alaw), G722 and OPUS. Allow one of them on " + other
                        + ", and have it in the codecs of " + one + "."
                : "Add " + list(usable) + " to the codecs of " + one + ".";
    }

    /** Warnings 300 to 302, 306, 307 and 370 name causes other than the media format (RFC 3261 §20.43). */
    private static boolean blamesSomethingElse(Hop answer) {
        return answer.message().headers("Warning").stream()
                .anyMatch(warning -> warning.matches("(?is)(30[01267]|370)\\b.*|.*(srtp|savp|crypto).*"));
    }

    /** If so, the callee's side of the flow knows the real cause. */
    private static boolean calleeIsOurs(ExaminedFlow flow) {
        return flow.transactions.stream().anyMatch(other -> other.server.own() && other.status() == 488);
    }

    private static String list(List<String> codecs) {
        return codecs.isEmpty() ? "no audio codec" : FindingText.quote(String.join(", ", codecs));
    }
}
