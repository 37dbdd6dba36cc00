package rung.media.stream;

import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;
import rung.media.negotiation.Agreement;
import rung.media.rtp.ReceptionStats;
import rung.media.srtp.SrtpContext;

/** Writes a stream's sender and receiver reports, and reads the peer's (RFC 3550 §6). */
final class RtcpReports {
    private static final int SENDER_REPORT = 200;
    private static final int RECEIVER_REPORT = 201;
    private static final int DESCRIPTION = 202;
    private static final int GOODBYE = 203;
    private static final int BLOCK = 24;

    /** How many of a sender's first packets may have come before its SDP, and so are in its count and not in ours. */
    private static final int UNSEEN = 5;

    private static final long SECOND = 1_000_000_000;
    private static final long SECONDS_FROM_1900_TO_1970 = 2_208_988_800L;

    private final Latch latch;
    private final RtpSender sender;
    private final RtpReceiver receiver;
    private final StreamCounters counters;
    private final byte[] cname =
            HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextLong()).getBytes(StandardCharsets.US_ASCII);

    /** The wall clock is read once, so that setting it during a call cannot spoil a round trip. */
    private final long wallOffset = System.currentTimeMillis() * 1_000_000 - System.nanoTime();

    private @Nullable InetSocketAddress signalled;
    private @Nullable InetSocketAddress learned;
    private @Nullable InetSocketAddress former;
    private boolean started;
    private long due;
    private int index;
    private int packetsAtReport;
    private int peerReport;
    private long peerReportAt;

    RtcpReports(Latch latch, RtpSender sender, RtpReceiver receiver, StreamCounters counters) {
        this.latch = latch;
        this.sender = sender;
        this.receiver = receiver;
        this.counters = counters;
    }

    void apply(Agreement agreement, boolean peerMoved, long now) {
        InetSocketAddress address = agreement.peer().rtcpAddress();
        if (peerMoved || address == null || !address.equals(signalled)) {
            learned = null;
        }
        former = signalled == null || signalled.equals(address) ? former : signalled;
        signalled = address;
        if (!started) {
            started = true;
            due = now + around(SECOND); // Early, because test calls are short; unicast allows it (§6.2).
        }
    }

    boolean isDue(long now) {
        if (now - due < 0) {
            return false;
        }
        due = now + around(5 * SECOND);
        return true;
    }

    private static long around(long interval) {
        return interval / 2 + ThreadLocalRandom.current().nextLong(interval);
    }

    /** Behind a NAT, the port after the peer's RTP is the best guess until its own reports show better. */
    @Nullable
    InetSocketAddress destination() {
        InetSocketAddress translated = latch.translated();
        if (learned != null || signalled == null || translated == null || translated.getPort() == 65535) {
            return learned != null ? learned : signalled;
        }
        return new InetSocketAddress(translated.getAddress(), translated.getPort() + 1);
    }

    void write(ByteBuffer packet, boolean goodbye, long now) {
        boolean sent = sender.packets() != packetsAtReport;
        int blocks = receiver.reception().hasNews() ? 1 : 0;
        packetsAtReport = sender.packets();
        header(packet.clear(), blocks, sent ? SENDER_REPORT : RECEIVER_REPORT, (sent ? 28 : 8) + blocks * BLOCK);
        if (sent) {
            packet.putLong(ntp(now)).putInt(sender.timestamp(now));
            packet.putInt(sender.packets()).putInt(sender.octets());
        }
        if (blocks > 0) {
            receiver.reception().report(packet);
            packet.putInt(peerReport).putInt(peerReport == 0 ? 0 : (int) ((now - peerReportAt) * 65536.0 / SECOND));
        }
        header(packet, 1, DESCRIPTION, 12 + cname.length);
        packet.put((byte) 1).put((byte) cname.length).put(cname).putShort((short) 0);
        if (goodbye) {
            header(packet, 1, GOODBYE, 8);
        }
        packet.flip();
        SrtpContext srtp = sender.srtp();
        if (srtp != null) {
            srtp.protectRtcp(packet, index++);
        }
    }

    private void header(ByteBuffer packet, int count, int type, int bytes) {
        packet.put((byte) (0x80 | count)).put((byte) type).putShort((short) (bytes / 4 - 1));
        packet.putInt(sender.ssrc());
    }

    /** False for a datagram that is not the peer's RTCP. */
    boolean read(ByteBuffer packet, InetSocketAddress source, long now) {
        SrtpContext srtp = receiver.srtp();
        if (packet.limit() < 8
                || !fromPeer(source, packet.getInt(4))
                || (srtp != null && !srtp.unprotectRtcp(packet))) {
            return false;
        }
        int at = 0;
        int blocks = 0;
        int firstReport = 0;
        boolean goodbye = false;
        while (at + 8 <= packet.limit() && (packet.get(at) & 0xC0) == 0x80) {
            int end = at + 4 + 4 * packet.getChar(at + 2);
            int type = packet.get(at + 1) & 0xFF;
            if (end <= packet.limit() && (type == SENDER_REPORT || type == RECEIVER_REPORT)) {
                learned = source;
                firstReport = firstReport == 0 ? type : firstReport;
                blocks += readReport(packet, at, end, type == SENDER_REPORT, now);
            }
            goodbye |= type == GOODBYE;
            at = end;
        }
        // A goodbye must begin with a report, which many leave empty (§6.1).
        if (firstReport != 0 && blocks == 0 && !goodbye) {
            counters.noBlock(now, firstReport == SENDER_REPORT);
        }
        return at > 0;
    }

    /** A PBX that has taken itself out of the path may go on reporting, and no longer speaks for the far end. */
    private boolean fromPeer(InetSocketAddress source, int ssrc) {
        InetSocketAddress rtp = latch.destination();
        return source.equals(signalled)
                || source.equals(learned)
                || (rtp != null
                        && !source.equals(former)
                        && rtp.getAddress().equals(source.getAddress())
                        && receiver.reception().isFrom(ssrc));
    }

    /** Returns how many sources it has heard. Some equipment always sends a block, with SSRC 0 if it has heard none. */
    private int readReport(ByteBuffer packet, int start, int end, boolean fromSender, long now) {
        int reporter = packet.getInt(start + 4);
        int block = start + (fromSender ? 28 : 8);
        if (fromSender && block <= end) {
            peerReport = packet.getInt(start + 10);
            peerReportAt = now;
            ReceptionStats reception = receiver.reception();
            if (reception.isFrom(reporter) && Math.abs(packet.getInt(start + 20) - reception.expected()) <= UNSEEN) {
                counters.senderIdle(now);
            }
        }
        int heard = 0;
        boolean ours = false;
        for (int left = packet.get(start) & 31; left > 0 && block + BLOCK <= end; left--, block += BLOCK) {
            heard += packet.getInt(block) == 0 ? 0 : 1;
            if (packet.getInt(block) == sender.ssrc()) {
                readBlock(packet, block, reporter, now);
                ours = true;
            }
        }
        if (heard > 0 && !ours) {
            counters.foreignBlock(now);
        }
        return heard;
    }

    private void readBlock(ByteBuffer packet, int block, int reporter, long now) {
        // A signed 24-bit count, which duplicates can take below zero.
        int lost = Math.max(0, (packet.getInt(block + 4) << 8) >> 8);
        int highest = packet.getChar(block + 10);
        counters.block(now, reporter, lost, highest, sender.sentSince(highest));
        int ourReport = packet.getInt(block + 16);
        int roundTrip = (int) (ntp(now) >>> 16) - ourReport - packet.getInt(block + 20);
        if (ourReport != 0 && roundTrip >= 0 && roundTrip < 10 * 65536) {
            counters.roundTrip(roundTrip * 1000.0 / 65536);
        }
    }

    private long ntp(long now) {
        long wall = now + wallOffset;
        return ((wall / SECOND + SECONDS_FROM_1900_TO_1970) << 32) | (((wall % SECOND) << 32) / SECOND);
    }
}
