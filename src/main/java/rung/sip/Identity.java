package rung.sip;

import static java.util.Objects.requireNonNullElse;

import org.jspecify.annotations.Nullable;
import rung.sip.text.SipUri;
import rung.wire.Transport;

/**
 * Who a phone is in SIP, and how it reaches the network.
 *
 * @param server the outbound proxy and registrar; null to go straight to each target
 * @param transport null to let DNS choose, and UDP if it does not
 */
public record Identity(
        String name,
        SipUri address,
        @Nullable String displayName,
        String authUser,
        @Nullable String password,
        @Nullable SipUri server,
        @Nullable Transport transport,
        boolean tlsVerify) {

    /** Whether a registrar would see no difference. An unstated transport is shown as UDP, and may come back so. */
    public boolean sameAs(Identity other) {
        return withStatedTransport().equals(other.withStatedTransport());
    }

    private Identity withStatedTransport() {
        return new Identity(
                name,
                address,
                displayName,
                authUser,
                password,
                server,
                requireNonNullElse(transport, Transport.UDP),
                tlsVerify);
    }

    /** With no password. */
    @Override
    public String toString() {
        return name + " " + address;
    }
}
