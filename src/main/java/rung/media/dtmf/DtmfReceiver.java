package rung.media.dtmf;

import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;
import rung.media.rtp.RtpPacket;

/** Turns the many packets of a telephone-event into one key press (RFC 4733 §2.5.2), whichever of them arrive. */
public final class DtmfReceiver {
    private static final int REMEMBERED = 16;
    private static final int SHORTEST_PRESS_MS = 30;

    /** The SSRC and timestamp of recent presses, so that a late packet of one is not taken for another. */
    private final long[] recent = new long[REMEMBERED];

    private long presses;
    private int code = -1;
    private int ssrc;
    private int timestamp;
    private int duration;
    private int sequence;
    private boolean ended;

    /** The key, if this packet is the first news of a press. */
    public @Nullable Character read(ByteBuffer packet, int start, int clockRate) {
        int nextCode = packet.get(start) & 0xFF;
        boolean end = packet.get(start + 1) < 0;
        long id = ((long) RtpPacket.ssrc(packet) << 32) | Integer.toUnsignedLong(RtpPacket.timestamp(packet));
        boolean sameSource = presses > 0 && RtpPacket.ssrc(packet) == ssrc;
        boolean newest = !sameSource || (short) (RtpPacket.sequence(packet) - sequence) > 0;
        boolean known = remembers(id);
        if (known && !newest) {
            return null;
        }
        // A very long press, and some gateways, move the timestamp on within one press.
        int moved = RtpPacket.timestamp(packet) - timestamp;
        boolean continues = sameSource
                && nextCode == code
                && !RtpPacket.marker(packet)
                && (end || !ended)
                && moved >= 0
                && moved <= Math.max(duration, clockRate / 1000 * SHORTEST_PRESS_MS);
        // A tool that replays a capture starts every press at the same timestamp.
        boolean replayed = ended && RtpPacket.marker(packet) && !end;
        boolean press = known ? replayed : !continues;
        if (!known) {
            recent[(int) (presses++ % REMEMBERED)] = id;
        }
        code = nextCode;
        ssrc = RtpPacket.ssrc(packet);
        timestamp = RtpPacket.timestamp(packet);
        sequence = RtpPacket.sequence(packet);
        duration = packet.getChar(start + 2);
        ended = end;
        return press && code < DtmfInfo.KEYS.length() ? DtmfInfo.KEYS.charAt(code) : null;
    }

    private boolean remembers(long id) {
        for (int i = 0; i < Math.min(presses, REMEMBERED); i++) {
            if (recent[i] == id) {
                return true;
            }
        }
        return false;
    }
}
