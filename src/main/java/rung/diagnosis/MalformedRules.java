package rung.diagnosis;

import java.util.List;
import rung.diagnosis.Finding.Severity;
import rung.wire.WireMessage;

/** {@code malformed-message}. */
final class MalformedRules {
    private MalformedRules() {}

    static void examine(ExaminedFlow flow) {
        List<Hop> broken = flow.evidence.messages().stream()
                .filter(hop -> hop.message().kind() == WireMessage.Kind.MALFORMED)
                .toList();
        if (broken.isEmpty()) {
            return;
        }
        Hop first = broken.get(0);
        boolean received = !first.from().own();
        Host peer = received ? first.from() : first.to();
        String problem = FindingText.quote(first.message().problem());
        Integer line = first.message().problemLine();
        flow.report(
                "malformed-message",
                "",
                Severity.ERROR,
                first,
                "A message " + (received ? "from " : "to ") + peer + " is not valid SIP"
                        + (line == null ? "" : " at line " + line) + ". " + problem
                        + (broken.size() > 1 ? " This flow has " + broken.size() + " such messages." : ""),
                received
                        ? "Compare it with what " + peer + " logged as sent. If they differ, a SIP ALG in a router"
                                + " rewrote it or a fragment was lost: turn the ALG off, or use TLS. If they agree,"
                                + " the fault is the sender's, often a header that a script or a dial plan added."
                        : "Check the headers and the body that were given with the command.");
    }
}
