package rung.base;

/**
 * Something that a peer or DNS asked for, and that Rung kept back to guard a secret.
 *
 * @param target the host or URI that would have got it
 * @param detail sentences that say why, and name the phone's setting that allows it
 */
public record Withheld(Kind kind, String target, String detail) {
    public enum Kind {
        /** A challenge was left unanswered. */
        DIGEST,
        /** What began on TLS was not carried on in clear. */
        DOWNGRADE
    }

    public static Withheld digest(String target, String why) {
        return new Withheld(
                Kind.DIGEST,
                target,
                "Rung withheld the digest of the password from " + target + ": " + why
                        + ". The phone's trustedHosts can allow it.");
    }

    public static Withheld downgrade(String target, String why) {
        return new Withheld(
                Kind.DOWNGRADE,
                target,
                "Rung refused to leave TLS for " + target + ": " + why + ". The phone's allowDowngrade can allow it.");
    }
}
