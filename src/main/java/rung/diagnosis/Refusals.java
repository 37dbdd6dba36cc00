package rung.diagnosis;

import java.util.Set;
import rung.diagnosis.Finding.Severity;
import rung.wire.Traced;

/** Final responses of 300 and above: {@code refused}, {@code redirected} and {@code interval-too-brief}. */
final class Refusals {
    /** The callee was reached and is unwilling or away: nothing is broken. */
    private static final Set<Integer> PERSONAL = Set.of(480, 486, 600, 603);

    private Refusals() {}

    static void examine(Flow flow) {
        for (Exchange exchange : flow.exchanges) {
            Traced answer = exchange.answer;
            if (answer == null || exchange.status() < 300 || routine(flow, exchange)) {
                continue;
            }
            if (!exchange.ours) {
                byUs(flow, exchange, answer);
            } else if (exchange.next != null || !retriable(exchange.status()) || !flow.followUpDue(answer)) {
                byPeer(flow, exchange, answer);
            }
        }
    }

    private static boolean retriable(int status) {
        return status < 400 || status == 422 || status == 423 || status == 503;
    }

    /** Statuses that belong to the ordinary course of a call, or that another rule explains. */
    private static boolean routine(Flow flow, Exchange exchange) {
        return switch (exchange.status()) {
            case 401, 407 -> true;
            case 422 -> exchange.next != null || !exchange.ours;
            // A CANCEL or a BYE that crossed the other side's end of the call (RFC 5407 §3.1.2, §3.2.1).
            case 481 -> exchange.method.equals("CANCEL") || (exchange.inDialog() && crossedBye(flow, exchange));
            case 487 -> exchange.cancelled || exchange.inDialog() || !exchange.ours;
            // Glare: the retry follows after up to 4 s (RFC 3261 §14.1).
            case 491 -> exchange.next != null || !exchange.ours || !flow.commandFailed();
            default -> false;
        };
    }

    private static boolean crossedBye(Flow flow, Exchange exchange) {
        return flow.exchanges.stream().anyMatch(other -> other.method.equals("BYE") && other.ours != exchange.ours);
    }

    private static void byPeer(Flow flow, Exchange exchange, Traced answer) {
        int status = exchange.status();
        Exchange retry = exchange.next;
        if (status == 423) {
            tooBrief(flow, exchange, answer);
        } else if (status < 400 && retry != null) {
            flow.report(
                    "redirected",
                    String.valueOf(answer.seq()),
                    Severity.INFO,
                    answer,
                    exchange.peer() + " answered " + Words.status(answer) + ", and " + exchange.phone() + " went on to "
                            + Words.quote(retry.request.message().requestUri()) + ".",
                    "Nothing needs doing. If you did not expect it, look for call forwarding on the callee.");
        } else {
            Statuses.Entry entry = Statuses.of(status);
            boolean failingOver =
                    status == 503 && retry != null && !retry.peer().equals(exchange.peer());
            boolean authenticated =
                    status == 403 && !Challenges.credentials(exchange.request).isEmpty();
            flow.reportFailure(
                    "refused",
                    exchange,
                    PERSONAL.contains(status) || failingOver ? Severity.WARNING : Severity.ERROR,
                    answer,
                    exchange.peer() + " answered " + exchange.method + " with " + Words.status(answer) + ": "
                            + entry.meaning() + Words.explanation(answer),
                    entry.advice(exchange.request, answer)
                            + (authenticated ? " The request carried credentials, which may be wrong too." : ""));
        }
    }

    private static void tooBrief(Flow flow, Exchange exchange, Traced answer) {
        String least = answer.message().header("Min-Expires");
        String asked = exchange.request.message().header("Expires");
        boolean retried = exchange.next != null && exchange.next.status() != 423;
        flow.report(
                "interval-too-brief",
                exchange.phone(),
                retried ? Severity.INFO : Severity.ERROR,
                answer,
                exchange.peer() + " finds " + (asked == null ? "the interval" : Words.quote(asked) + " s")
                        + " too brief for " + exchange.method
                        + (least == null
                                ? " and names no minimum."
                                : " and wants at least " + Words.quote(least) + " s.")
                        + (retried ? " " + exchange.phone() + " asked again for longer." : ""),
                least == null
                        ? "A 423 must carry Min-Expires (RFC 3261 §10.3). Try an expires of 3600."
                        : "Ask for an expires of " + Words.quote(least) + " or more from the start. If the server"
                                + " refuses that too, its minimum and its maximum contradict each other.");
    }

    private static void byUs(Flow flow, Exchange exchange, Traced answer) {
        boolean nobody = exchange.status() == 404 && exchange.request.capture().phone() == null;
        flow.reportFailure(
                "refused",
                exchange,
                nobody ? Severity.WARNING : Severity.INFO,
                answer,
                exchange.phone() + " answered " + exchange.method + " from " + exchange.peer() + " with "
                        + Words.status(answer) + ": "
                        + Statuses.of(exchange.status()).meaning()
                        + Words.explanation(answer),
                nobody
                        ? "No phone has the user of "
                                + Words.quote(exchange.request.message().requestUri())
                                + ". A trunk often sends the dialled number there: add a phone with that user. If you"
                                + " do not know the sender, it is probably a scanner."
                        : ownAdvice(exchange));
    }

    private static String ownAdvice(Exchange exchange) {
        if (exchange.status() == 488) {
            return "Compare the offer with the codecs and srtp settings of " + exchange.phone() + ".";
        }
        if (exchange.method.equals("REFER") && exchange.status() == 603) {
            return "Set followTransfers on " + exchange.phone() + " to let a peer make it dial.";
        }
        return exchange.method.equals("INVITE") && !exchange.inDialog()
                ? "Rung itself sent this. Unless a command or the answer setting of " + exchange.phone()
                        + " asked for it, the response's headers give the cause."
                : "Rung itself sent this, because it cannot serve the request. Its headers give the cause.";
    }
}
