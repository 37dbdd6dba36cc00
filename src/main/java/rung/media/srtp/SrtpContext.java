package rung.media.srtp;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import rung.media.rtp.RtpPacket;
import rung.media.rtp.SequenceWindow;

/** SRTP and SRTCP for one direction and one master key (RFC 3711 §3). Packets change in place, and so do limits. */
public final class SrtpContext {
    private static final int RTCP_HEADER = 8;
    private static final int RTCP_TAG = 10;
    private static final int ENCRYPTED = 0x8000_0000;
    private static final int MAX_SOURCES = 16;

    private final CryptoAttribute crypto;
    private final SrtpKeys rtp;
    private final SrtpKeys rtcp;
    private final int tagLength;
    private final Map<Integer, SequenceWindow> rtpSources = new LinkedHashMap<>();
    private final Map<Integer, SequenceWindow> rtcpSources = new LinkedHashMap<>();
    private long rollovers;

    public SrtpContext(CryptoAttribute crypto) {
        byte[] master = Base64.getDecoder().decode(crypto.key());
        this.crypto = crypto;
        this.rtp = SrtpKeys.of(master, SrtpKeys.RTP_LABEL);
        this.rtcp = SrtpKeys.of(master, SrtpKeys.RTCP_LABEL);
        this.tagLength = crypto.suite().equals(CryptoAttribute.SHA1_32) ? 4 : 10;
    }

    /** The context for a key after a new offer and answer: the old one, with its counters, if the key is the same. */
    public static @Nullable SrtpContext following(@Nullable SrtpContext old, @Nullable CryptoAttribute crypto) {
        if (crypto == null) {
            return null;
        }
        if (old != null && old.crypto.equals(crypto)) {
            return old;
        }
        var next = new SrtpContext(crypto);
        next.rollovers = old == null ? 0 : old.rollovers;
        return next;
    }

    public void protect(ByteBuffer packet, long index) {
        int end = packet.limit();
        rtp.crypt(RtpPacket.bytes(packet), RtpPacket.HEADER, end, RtpPacket.ssrc(packet), index);
        packet.limit(end + tagLength).put(end, rtp.tag(RtpPacket.bytes(packet), end, (int) (index >> 16), tagLength));
    }

    /** False for a packet that is forged, damaged or replayed. */
    public boolean unprotect(ByteBuffer packet, int payloadStart) {
        int end = packet.limit() - tagLength - crypto.mkiLength();
        if (end < payloadStart) {
            return false;
        }
        int ssrc = RtpPacket.ssrc(packet);
        long index = authenticIndex(packet, end, rtpSources.get(ssrc));
        if (index < 0 || !fresh(rtpSources, ssrc, index)) {
            return false;
        }
        rollovers = index >> 16;
        rtp.crypt(RtpPacket.bytes(packet), payloadStart, end, ssrc, index);
        packet.limit(end);
        return true;
    }

    private long authenticIndex(ByteBuffer packet, int end, @Nullable SequenceWindow window) {
        int sequence = RtpPacket.sequence(packet);
        // A new source may have wrapped before its first packet arrived, and peers differ on
        // whether a new key restarts the rollover counter.
        long[] guesses = window != null
                ? new long[] {window.extend(sequence)}
                : new long[] {sequence, (1 << 16) | sequence, (rollovers << 16) | sequence};
        for (long index : guesses) {
            if (endsWith(packet, rtp.tag(RtpPacket.bytes(packet), end, (int) (index >> 16), tagLength))) {
                return index;
            }
        }
        return -1;
    }

    public void protectRtcp(ByteBuffer packet, int index) {
        int end = packet.limit();
        rtcp.crypt(RtpPacket.bytes(packet), RTCP_HEADER, end, packet.getInt(4), index);
        packet.limit(end + 4 + RTCP_TAG).putInt(end, ENCRYPTED | index);
        packet.put(end + 4, rtcp.tag(RtpPacket.bytes(packet), end, ENCRYPTED | index, RTCP_TAG));
    }

    public boolean unprotectRtcp(ByteBuffer packet) {
        int end = packet.limit() - RTCP_TAG - crypto.mkiLength() - 4;
        if (end < RTCP_HEADER) {
            return false;
        }
        int word = packet.getInt(end);
        int index = word & ~ENCRYPTED;
        int ssrc = packet.getInt(4);
        if (!endsWith(packet, rtcp.tag(RtpPacket.bytes(packet), end, word, RTCP_TAG))
                || !fresh(rtcpSources, ssrc, index)) {
            return false;
        }
        if (word != index) {
            rtcp.crypt(RtpPacket.bytes(packet), RTCP_HEADER, end, ssrc, index);
        }
        packet.limit(end);
        return true;
    }

    private static boolean endsWith(ByteBuffer packet, byte[] tag) {
        return MessageDigest.isEqual(
                tag, Arrays.copyOfRange(RtpPacket.bytes(packet), packet.limit() - tag.length, packet.limit()));
    }

    private static boolean fresh(Map<Integer, SequenceWindow> sources, int ssrc, long index) {
        SequenceWindow window = sources.get(ssrc);
        if (window != null) {
            return window.add(index);
        }
        if (sources.size() == MAX_SOURCES) {
            sources.remove(sources.keySet().iterator().next());
        }
        sources.put(ssrc, new SequenceWindow(index));
        return true;
    }
}
