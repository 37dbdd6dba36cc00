package rung.media.rtp;

import java.nio.ByteBuffer;

/** Compares each packet with the one before, for what their numbers and lengths say of the sender. */
public final class Continuity {
    private static final long PAUSE_MS = 200;

    /** A pause stays one if a packet or two at its edge is lost. */
    private static final int MOST_STEP = 3;

    private static final int LONG_TAG = 10;
    private static final int SHORT_TAG = 4;

    private boolean any;
    private int ssrc;
    private int sequence;
    private int timestamp;
    private int length;
    private long arrival;

    private boolean afterPause;
    private boolean afterHole;
    private boolean tagged;

    public void next(ByteBuffer packet, int nextLength, int clockRate, long now) {
        int nextSsrc = RtpPacket.ssrc(packet);
        int nextSequence = RtpPacket.sequence(packet);
        int nextTimestamp = RtpPacket.timestamp(packet);
        int step = any && nextSsrc == ssrc ? (short) (nextSequence - sequence) : 0;
        int samples = nextTimestamp - timestamp;
        long waitedMs = (now - arrival) / 1_000_000;
        boolean talkspurt = RtpPacket.marker(packet) || samples * 1000L / clockRate >= waitedMs / 2;
        afterPause = step > 0 && step <= MOST_STEP && waitedMs >= PAUSE_MS && talkspurt;
        afterHole = step > MOST_STEP;
        if (step == 1 && nextLength == length) {
            tagged = length - samples == LONG_TAG || length - samples == SHORT_TAG;
        } else if (nextLength != length) {
            tagged = false;
        }
        any = true;
        ssrc = nextSsrc;
        sequence = nextSequence;
        timestamp = nextTimestamp;
        length = nextLength;
        arrival = now;
    }

    /** The sequence stood still, while the timestamp ran on or the marker is set: silence suppression (RFC 3551 §4.1). */
    public boolean afterPause() {
        return afterPause;
    }

    public boolean afterHole() {
        return afterHole;
    }

    /** The packets are longer than their clock ticks by just an SRTP tag (RFC 3711 §4.2). That holds for G.711 and G.722. */
    public boolean tagged() {
        return tagged;
    }
}
