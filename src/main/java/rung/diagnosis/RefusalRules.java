package rung.diagnosis;

import java.util.Set;
import rung.diagnosis.Finding.Severity;
import rung.wire.Traced;

/** Final responses of 300 and above: {@code refused}, {@code redirected} and {@code interval-too-brief}. */
final class RefusalRules {
    /** The callee was reached and is unwilling or away: nothing is broken. */
    private static final Set<Integer> PERSONAL = Set.of(480, 486, 600, 603);

    private RefusalRules() {}

    static void examine(ExaminedFlow flow) {
        for (ObservedTransaction transaction : flow.transactions) {
            Traced answer = transaction.answer;
            if (answer == null || transaction.status() < 300 || routine(flow, transaction)) {
                continue;
            }
            if (!transaction.ours) {
                byUs(flow, transaction, answer);
            } else if (transaction.next != null || !retriable(transaction.status()) || !flow.followUpDue(answer)) {
                byPeer(flow, transaction, answer);
            }
        }
    }

    private static boolean retriable(int status) {
        return status < 400 || status == 422 || status == 423 || status == 503;
    }

    /** Statuses that belong to the ordinary course of a call, or that another rule explains. */
    private static boolean routine(ExaminedFlow flow, ObservedTransaction transaction) {
        return switch (transaction.status()) {
            case 401, 407 -> true;
            case 422 -> transaction.next != null || !transaction.ours;
            // A CANCEL or a BYE that crossed the other side's end of the call (RFC 5407 §3.1.2, §3.2.1).
            case 481 ->
                transaction.method.equals("CANCEL") || (transaction.inDialog() && crossedBye(flow, transaction));
            case 487 -> transaction.cancelled || transaction.inDialog() || !transaction.ours;
            // Glare: the retry follows after up to 4 s (RFC 3261 §14.1).
            case 491 -> transaction.next != null || !transaction.ours || !flow.commandFailed();
            default -> false;
        };
    }

    private static boolean crossedBye(ExaminedFlow flow, ObservedTransaction transaction) {
        return flow.transactions.stream()
                .anyMatch(other -> other.method.equals("BYE") && other.ours != transaction.ours);
    }

    private static void byPeer(ExaminedFlow flow, ObservedTransaction transaction, Traced answer) {
        int status = transaction.status();
        ObservedTransaction retry = transaction.next;
        if (status == 423) {
            tooBrief(flow, transaction, answer);
        } else if (status < 400 && retry != null) {
            flow.report(
                    "redirected",
                    String.valueOf(answer.seq()),
                    Severity.INFO,
                    answer,
                    transaction.peer() + " answered " + FindingText.status(answer) + ", and " + transaction.phone()
                            + " went on to "
                            + FindingText.quote(retry.request.message().requestUri()) + ".",
                    "Nothing needs doing. If you did not expect it, look for call forwarding on the callee.");
        } else {
            Statuses.Entry entry = Statuses.of(status);
            boolean failingOver =
                    status == 503 && retry != null && !retry.peer().equals(transaction.peer());
            boolean authenticated = status == 403
                    && !AuthenticationRules.credentials(transaction.request).isEmpty();
            flow.reportFailure(
                    "refused",
                    transaction,
                    PERSONAL.contains(status) || failingOver ? Severity.WARNING : Severity.ERROR,
                    answer,
                    transaction.peer() + " answered " + transaction.method + " with " + FindingText.status(answer)
                            + ": " + entry.meaning() + FindingText.explanation(answer),
                    entry.advice(transaction.request, answer)
                            + (authenticated ? " The request carried credentials, which may be wrong too." : ""));
        }
    }

    private static void tooBrief(ExaminedFlow flow, ObservedTransaction transaction, Traced answer) {
        String least = answer.message().header("Min-Expires");
        String asked = transaction.request.message().header("Expires");
        boolean retried = transaction.next != null && transaction.next.status() != 423;
        flow.report(
                "interval-too-brief",
                transaction.phone(),
                retried ? Severity.INFO : Severity.ERROR,
                answer,
                transaction.peer() + " finds " + (asked == null ? "the interval" : FindingText.quote(asked) + " s")
                        + " too brief for " + transaction.method
                        + (least == null
                                ? " and names no minimum."
                                : " and wants at least " + FindingText.quote(least) + " s.")
                        + (retried ? " " + transaction.phone() + " asked again for longer." : ""),
                least == null
                        ? "A 423 must carry Min-Expires (RFC 3261 §10.3). Try an expires of 3600."
                        : "Ask for an expires of " + FindingText.quote(least) + " or more from the start. If the server"
                                + " refuses that too, its minimum and its maximum contradict each other.");
    }

    private static void byUs(ExaminedFlow flow, ObservedTransaction transaction, Traced answer) {
        boolean nobody =
                transaction.status() == 404 && transaction.request.capture().phone() == null;
        flow.reportFailure(
                "refused",
                transaction,
                nobody ? Severity.WARNING : Severity.INFO,
                answer,
                transaction.phone() + " answered " + transaction.method + " from " + transaction.peer() + " with "
                        + FindingText.status(answer) + ": "
                        + Statuses.of(transaction.status()).meaning()
                        + FindingText.explanation(answer),
                nobody
                        ? "No phone has the user of "
                                + FindingText.quote(
                                        transaction.request.message().requestUri())
                                + ". A trunk often sends the dialled number there: add a phone with that user. If you"
                                + " do not know the sender, it is probably a scanner."
                        : ownAdvice(transaction));
    }

    private static String ownAdvice(ObservedTransaction transaction) {
        if (transaction.status() == 488) {
            return "Compare the offer with the codecs and srtp settings of " + transaction.phone() + ".";
        }
        if (transaction.method.equals("REFER") && transaction.status() == 603) {
            return "Set followTransfers on " + transaction.phone() + " to let a peer make it dial.";
        }
        return transaction.method.equals("INVITE") && !transaction.inDialog()
                ? "Rung itself sent this. Unless a command or the answer setting of " + transaction.phone()
                        + " asked for it, the response's headers give the cause."
                : "Rung itself sent this, because it cannot serve the request. Its headers give the cause.";
    }
}
