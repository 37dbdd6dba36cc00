package rung.diagnosis;

import java.util.ArrayList;
import java.util.List;
import rung.diagnosis.Finding.Severity;
import rung.wire.Direction;
import rung.wire.Traced;

/** What repeated messages tell: {@code ack-missing} and {@code retransmissions}. */
final class RetransmissionRules {
    /** One or two repeats are a lost packet; from here on they are a pattern. */
    static final int PERSISTENT = 3;

    private RetransmissionRules() {}

    static void examine(ExaminedFlow flow) {
        List<Traced> repeats = new ArrayList<>();
        int worst = 0;
        for (ObservedTransaction transaction : flow.transactions) {
            Traced answer = transaction.answer;
            // Repeats that led nowhere are part of no-response or of ack-missing.
            if ((answer == null && transaction.provisional == null)
                    || (answer != null
                            && transaction.method.equals("INVITE")
                            && ackMissing(flow, transaction, answer))) {
                continue;
            }
            repeats.addAll(transaction.requestRepeats);
            repeats.addAll(transaction.answerRepeats);
            worst = Math.max(worst, Math.max(transaction.requestRepeats.size(), transaction.answerRepeats.size()));
        }
        if (!repeats.isEmpty()) {
            retransmissions(flow, repeats, worst);
        }
    }

    private static boolean ackMissing(ExaminedFlow flow, ObservedTransaction invite, Traced answer) {
        if (invite.ours && invite.repeatsAfterAck() >= PERSISTENT && invite.ack != null) {
            flow.report(
                    "ack-missing",
                    invite.phone(),
                    invite.succeeded() ? Severity.ERROR : Severity.WARNING,
                    invite.ack,
                    invite.peer() + " repeated its " + FindingText.status(answer) + " "
                            + FindingText.times(invite.repeatsAfterAck())
                            + " after " + invite.phone() + " had sent the ACK to "
                            + FindingText.address(invite.ack.capture().remote()) + ", so the ACK does not reach it.",
                    "The ACK of a 2xx follows the response's Record-Route and Contact (" + contact(answer) + "). One"
                            + " of them probably holds an address that cannot be reached from here: set the external"
                            + " address on that server. The callee will hang up after about 32 s.");
            return true;
        }
        if (invite.ours || invite.ack != null) {
            return false;
        }
        boolean gaveUp = invite.succeeded() && invite.next == null && flow.ended(invite.phone(), "ack-missing");
        if (!gaveUp && invite.answerRepeats.size() < PERSISTENT) {
            return false;
        }
        flow.report(
                "ack-missing",
                invite.phone(),
                gaveUp ? Severity.ERROR : Severity.WARNING,
                answer,
                invite.phone() + " sent " + FindingText.status(answer) + " to "
                        + FindingText.address(answer.capture().remote()) + " "
                        + FindingText.times(invite.answerRepeats.size() + 1L) + " and got no ACK"
                        + (gaveUp ? ", so it hung up." : "."),
                invite.succeeded()
                        ? "The caller sends its ACK to the response's Contact (" + contact(answer) + "), by way of any"
                                + " Record-Route. If it cannot reach that address, set rung.sip.advertised-address or"
                                + " have the server correct Contact for NAT; turn off any SIP ALG. This is the usual"
                                + " cause of calls that drop after 32 s."
                        : "The response may not reach " + invite.peer() + ": check the address in the top Via."
                                + " Scanners never send the ACK.");
        return true;
    }

    private static void retransmissions(ExaminedFlow flow, List<Traced> repeats, int worst) {
        Traced first = repeats.get(0);
        long sent = repeats.stream()
                .filter(repeat -> repeat.capture().direction() == Direction.OUT)
                .count();
        String peer = FindingText.address(first.capture().remote());
        flow.report(
                "retransmissions",
                "",
                worst >= PERSISTENT ? Severity.WARNING : Severity.INFO,
                first,
                "Messages were repeated before they got through: " + sent + " by Rung and " + (repeats.size() - sent)
                        + " by the other side, starting with "
                        + FindingText.quote(first.message().startLine()) + ".",
                "Packets to or from " + peer + " are lost, or it takes over "
                        + flow.evidence.t1().toMillis() + " ms to respond. A response to every copy means a slow"
                        + " server, often one that waits for DNS or a database; a single response means loss. TCP"
                        + " avoids the repeats, but loss will hurt the audio too.");
    }

    private static String contact(Traced response) {
        String contact = response.message().header("Contact");
        return contact == null ? "which is missing" : FindingText.quote(contact);
    }
}
