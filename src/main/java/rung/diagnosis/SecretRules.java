package rung.diagnosis;

import org.jspecify.annotations.Nullable;
import rung.base.Withheld;
import rung.diagnosis.Finding.Severity;

/** What our phones kept back to guard a secret: {@code credentials-withheld} and {@code downgrade-refused}. */
final class SecretRules {
    private SecretRules() {}

    static void examine(ExaminedFlow flow) {
        for (Withheld withheld : flow.own.withheld()) {
            if (withheld.kind() == Withheld.Kind.DIGEST) {
                Hop challenge = flow.transactions.stream()
                        .filter(one -> one.client.own() && AuthenticationRules.isChallenge(one.status()))
                        .reduce((earlier, later) -> later)
                        .map(one -> one.answer)
                        .orElse(null);
                digest(flow, challenge, withheld.detail());
            } else {
                flow.report(
                        "downgrade-refused",
                        withheld.target(),
                        Severity.WARNING,
                        null,
                        withheld.detail(),
                        "In clear, anybody on the way could read the SRTP keys in the SDP and the digest of the password."
                                + " Have the server keep to TLS. If the network beyond is safe, set allowDowngrade on the"
                                + " phone.");
            }
        }
    }

    static void digest(ExaminedFlow flow, @Nullable Hop challenge, String detail) {
        flow.report(
                "credentials-withheld",
                "",
                Severity.ERROR,
                challenge,
                detail,
                "Whoever holds a digest can guess the password offline, and asking for one is a known attack. If the host"
                        + " is your provider's, add it to trustedHosts on the phone.");
    }
}
