package rung.sip;

import org.jspecify.annotations.Nullable;
import rung.wire.SipUri;
import rung.wire.Transport;

/**
 * Who a phone is in SIP, and how it reaches the network.
 *
 * @param server the outbound proxy and registrar; null to go straight to each target
 * @param transport null to let DNS choose, and UDP if it does not
 * @param instance the URN of {@code +sip.instance}; null unless the phone uses SIP Outbound (RFC 5626)
 */
public record Identity(
        String name,
        SipUri address,
        @Nullable String displayName,
        String authUser,
        @Nullable String password,
        @Nullable SipUri server,
        @Nullable Transport transport,
        boolean tlsVerify,
        @Nullable String instance) {

    /** With no password. */
    @Override
    public String toString() {
        return name + " " + address;
    }
}
