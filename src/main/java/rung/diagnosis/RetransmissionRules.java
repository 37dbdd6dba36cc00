package rung.diagnosis;

import java.util.ArrayList;
import java.util.List;
import rung.diagnosis.Finding.Severity;

/** {@code retransmissions}: messages that got through only when they were repeated. */
final class RetransmissionRules {
    /** One or two repeats are a lost packet; from here on they are a pattern. */
    static final int PERSISTENT = 3;

    private RetransmissionRules() {}

    static void examine(ExaminedFlow flow) {
        List<Hop> repeats = new ArrayList<>();
        int worst = 0;
        for (ObservedTransaction transaction : flow.transactions) {
            // Repeats that led nowhere are part of no-response or of ack-missing.
            boolean explained = transaction.answer == null
                    ? transaction.provisionals.isEmpty()
                    : transaction.method.equals("INVITE") && AckRules.unacknowledged(flow, transaction);
            if (!explained) {
                repeats.addAll(transaction.requestRepeats);
                repeats.addAll(transaction.answerRepeats);
                worst = Math.max(worst, Math.max(transaction.requestRepeats.size(), transaction.answerRepeats.size()));
            }
        }
        if (repeats.isEmpty()) {
            return;
        }
        Hop first = repeats.get(0);
        Host near = first.to().own() ? first.to() : first.from();
        Host far = first.to().own() ? first.from() : first.to();
        long sent = repeats.stream()
                .filter(repeat ->
                        near.own() ? repeat.from().own() : repeat.from().equals(near))
                .count();
        flow.report(
                "retransmissions",
                "",
                worst >= PERSISTENT ? Severity.WARNING : Severity.INFO,
                first,
                "Messages were repeated before they got through: " + sent + " by " + (near.own() ? "Rung" : near)
                        + " and " + (repeats.size() - sent) + " by the other side, starting with "
                        + FindingText.quote(first.message().startLine()) + ".",
                "Packets to or from " + far + " are lost, or it takes over "
                        + flow.evidence.t1().toMillis()
                        + " ms to respond. A response to every copy means a slow server, often one that waits for DNS or"
                        + " a database; a single response means loss. TCP avoids the repeats, but loss will hurt the"
                        + " audio too.");
    }
}
