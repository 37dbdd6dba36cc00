package rung.wire;

import org.jspecify.annotations.Nullable;

/**
 * A stored message.
 *
 * @param retransmission the same bytes went the same way, to or from the same peer, shortly before
 * @param message the reading of the capture's bytes
 */
public record Traced(long seq, Capture capture, @Nullable String flow, boolean retransmission, WireMessage message) {
    public Traced(long seq, Capture capture, @Nullable String flow, boolean retransmission) {
        this(seq, capture, flow, retransmission, WireMessage.read(capture.bytes()));
    }
}
