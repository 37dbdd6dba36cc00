package rung.media.negotiation;

import java.math.BigInteger;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;
import rung.media.sdp.Sdp;

/** Keeps our o= line: the same all through a call, but for a version that rises with each change (RFC 3264 §8). */
final class OriginLine {
    private @Nullable String owner;
    private String connection = "";
    private BigInteger version = BigInteger.ZERO;
    private String body = "";

    /** Completes an SDP, given what stands below its o= line. */
    String stamp(String nextBody, String ourConnection) {
        if (owner == null) {
            owner = "rung " + ThreadLocalRandom.current().nextInt(1, Integer.MAX_VALUE);
            connection = ourConnection;
        }
        if (!nextBody.equals(body)) {
            body = nextBody;
            version = version.add(BigInteger.ONE);
        }
        String number = version.bitLength() < Long.SIZE ? Long.toString(version.longValue()) : version.toString();
        return "v=0\r\no=" + owner + " " + number + " " + connection + "\r\n" + body;
    }

    /** Goes on from an SDP that the user wrote. */
    void continueFrom(Sdp.Origin origin, String sentBody) {
        owner = origin.user() + " " + origin.sessionId();
        connection = connection(origin.address());
        version = origin.version().matches("\\d{1,20}") ? new BigInteger(origin.version()) : BigInteger.ZERO;
        body = sentBody;
    }

    static String connection(String address) {
        return (address.indexOf(':') < 0 ? "IN IP4 " : "IN IP6 ") + address;
    }
}
