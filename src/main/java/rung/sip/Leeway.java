package rung.sip;

import java.util.List;
import rung.wire.SipUri;

/**
 * How far the user lets a phone's secrets go beyond the usual.
 *
 * @param hosts that may have a digest too; one with no port stands for all of its ports
 * @param anyHost whether every host may
 * @param downgrade whether what began on TLS may go on in clear
 */
public record Leeway(List<SipUri> hosts, boolean anyHost, boolean downgrade) {
    static final Leeway NONE = new Leeway(List.of(), false, false);
}
