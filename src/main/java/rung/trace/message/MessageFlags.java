package rung.trace.message;

import rung.wire.Direction;
import rung.wire.Transport;
import rung.wire.WireMessage;

/** The bits of a stored message's flags, which are part of the file's format. */
final class MessageFlags {
    static final int OUT = 1;
    static final int RETRANSMISSION = 2;
    static final int TAIL = 4;
    static final int TCP = 8;
    static final int TLS = 16;
    static final int RESPONSE = 32;
    static final int MALFORMED = 64;
    static final int STATELESS = 128;

    private MessageFlags() {}

    static int of(Direction direction) {
        return direction == Direction.OUT ? OUT : 0;
    }

    static int of(Transport transport) {
        return switch (transport) {
            case UDP -> 0;
            case TCP -> TCP;
            case TLS -> TLS;
        };
    }

    static int of(WireMessage.Kind kind) {
        return switch (kind) {
            case REQUEST -> 0;
            case RESPONSE -> RESPONSE;
            case MALFORMED -> MALFORMED;
        };
    }

    static Direction direction(int flags) {
        return (flags & OUT) != 0 ? Direction.OUT : Direction.IN;
    }

    static Transport transport(int flags) {
        return (flags & TLS) != 0 ? Transport.TLS : (flags & TCP) != 0 ? Transport.TCP : Transport.UDP;
    }
}
