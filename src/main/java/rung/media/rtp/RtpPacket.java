package rung.media.rtp;

import java.nio.ByteBuffer;

/** The fields of an RTP packet (RFC 3550 §5.1) that lies in a buffer from 0 to its limit. */
public final class RtpPacket {
    public static final int HEADER = 12;
    public static final int MAX_PTIME = 120;

    /** Room for any packet that crosses a network whole. */
    public static final int MAX_PACKET = 2048;

    private RtpPacket() {}

    /** The packet's own array, for ciphers and codecs to work on in place. */
    public static byte[] bytes(ByteBuffer packet) {
        if (packet.arrayOffset() != 0) {
            throw new IllegalArgumentException("A packet must start its array.");
        }
        return packet.array();
    }

    /** Where the payload starts, or -1 if this is not RTP. */
    public static int payloadStart(ByteBuffer packet) {
        if (packet.limit() < HEADER || (packet.get(0) & 0xC0) != 0x80) {
            return -1;
        }
        int type = type(packet);
        int start = HEADER + 4 * (packet.get(0) & 15);
        if ((packet.get(0) & 0x10) != 0) {
            start += 4 + (start + 4 <= packet.limit() ? 4 * packet.getChar(start + 2) : 0);
        }
        // RTCP sent to the RTP port reads as types 72 to 79 (RFC 5761 §4).
        return start > packet.limit() || (type >= 72 && type <= 79) ? -1 : start;
    }

    /** Where the payload ends and any padding starts. */
    public static int payloadEnd(ByteBuffer packet) {
        boolean padded = (packet.get(0) & 0x20) != 0;
        return packet.limit() - (padded ? packet.get(packet.limit() - 1) & 0xFF : 0);
    }

    public static boolean marker(ByteBuffer packet) {
        return packet.get(1) < 0;
    }

    public static int type(ByteBuffer packet) {
        return packet.get(1) & 0x7F;
    }

    public static int sequence(ByteBuffer packet) {
        return packet.getChar(2);
    }

    public static int timestamp(ByteBuffer packet) {
        return packet.getInt(4);
    }

    public static int ssrc(ByteBuffer packet) {
        return packet.getInt(8);
    }

    /** Starts a packet, leaving the buffer's position at the payload. */
    public static void begin(ByteBuffer packet, boolean marker, int type, long index, int timestamp, int ssrc) {
        packet.clear().put((byte) 0x80).put((byte) (marker ? type | 0x80 : type));
        packet.putShort((short) index).putInt(timestamp).putInt(ssrc);
    }
}
