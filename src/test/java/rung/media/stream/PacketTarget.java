package rung.media.stream;

import static org.assertj.core.api.Assertions.assertThat;
import static rung.testing.Loopback.V4;

import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import rung.fuzz.Target;
import rung.media.Sdps;
import rung.media.codec.Codec;
import rung.media.codec.Pcm;
import rung.media.negotiation.Agreement;
import rung.media.negotiation.OfferAnswer;
import rung.media.rtp.RtpPacket;
import rung.media.sdp.Sdp;
import rung.media.sdp.SdpException;
import rung.media.srtp.CryptoAttribute;
import rung.media.srtp.SrtpContext;
import rung.media.srtp.SrtpMode;

/**
 * Plays a call's packets into a stream that has no socket. Each has three bytes before it: its length, the
 * milliseconds since the last in twenties, and flags.
 */
public final class PacketTarget implements Target {
    private static final int RTCP = 1;
    private static final int OTHER_PORT = 2;
    /** The fuzzer cannot forge a tag, nor guess our SSRC. */
    private static final int PROTECT = 4;

    private static final int ABOUT_US = 8;
    private static final int SSRC = 7;

    private final boolean reports;
    private final boolean encrypted;

    public PacketTarget(boolean reports, boolean encrypted) {
        this.reports = reports;
        this.encrypted = encrypted;
    }

    @Override
    public List<byte[]> seeds() {
        ByteBuffer seed = ByteBuffer.allocate(1000);
        ByteBuffer packet = ByteBuffer.allocate(255);
        for (int i = 0; i < 6; i++) {
            RtpPacket.begin(packet, i == 0, i < 4 ? 0 : 101, 65_533 + i, 160 * Math.min(i, 4), SSRC);
            add(seed, PROTECT, i < 4 ? packet.put(new byte[20]) : packet.putInt(0x018a00a0));
        }
        if (reports || encrypted) {
            packet.clear()
                    .putInt(0x81c8000c)
                    .putInt(SSRC)
                    .put(new byte[12])
                    .putInt(6)
                    .putInt(120);
            packet.putInt(1)
                    .putInt(3)
                    .putInt(50)
                    .put(new byte[12])
                    .putInt(0x81cb0001)
                    .putInt(SSRC);
            add(seed, RTCP | PROTECT | ABOUT_US, packet);
            add(seed, RTCP | PROTECT, packet.clear().putInt(0x80c90001).putInt(SSRC));
        }
        return List.of(Arrays.copyOf(seed.array(), seed.position()));
    }

    private static void add(ByteBuffer seed, int flags, ByteBuffer packet) {
        seed.put((byte) packet.position()).put((byte) 1).put((byte) flags).put(packet.flip());
    }

    @Override
    public void check(byte[] input) throws SdpException {
        String offer =
                Sdps.sdp("m=audio 4000 RTP/AVP 0 8 9 111 101", "a=rtpmap:111 opus/48000/2", Sdps.EVENTS, Sdps.CRYPTO);
        Agreement agreement = new OfferAnswer(Codec.ALL, encrypted ? SrtpMode.REQUIRED : SrtpMode.OFF, 5000)
                .answer(offer, V4, false)
                .agreement();
        SrtpContext peer = encrypted
                ? new SrtpContext(
                        CryptoAttribute.best(Sdp.parse(offer).streams().get(0)))
                : null;
        var end = ReceivingEnd.of(agreement);
        ByteBuffer packet = ByteBuffer.allocate(RtpPacket.MAX_PACKET);
        Pcm scratch = new Pcm();

        long now = 0;
        int count = 0;
        for (ByteBuffer rest = ByteBuffer.wrap(input); rest.remaining() >= 3; count++) {
            int length = Math.min(rest.get() & 0xff, rest.remaining() - 2);
            now += (rest.get() & 0xff) * 20_000_000L;
            int flags = rest.get();
            rest.get(packet.clear().limit(length).array(), 0, length);
            boolean report = (flags & RTCP) != 0 && (reports || encrypted);
            var source = new InetSocketAddress(V4, 4000 + (report ? 1 : 0) + (flags & OTHER_PORT));
            if (report && (flags & ABOUT_US) != 0 && length >= 32) {
                packet.putInt(packet.get(1) == (byte) 200 ? 28 : 8, end.sender().ssrc());
            }
            if (peer != null && (flags & PROTECT) != 0 && length >= RtpPacket.HEADER) {
                if (report) {
                    peer.protectRtcp(packet, count);
                } else {
                    peer.protect(packet, RtpPacket.sequence(packet));
                }
            }
            if (report) {
                end.rtcp().read(packet, source, now);
                end.rtcp().write(packet, false, now);
            } else {
                end.receiver().read(packet, source, scratch, agreement, now);
                end.sender().write(packet, scratch, agreement, now, now);
            }
        }

        AudioStats stats = end.counters().snapshot();
        assertThat(stats.packetsReceived()).isBetween(0L, (long) count);
        assertThat(stats.packetsLost()).isNotNegative();
        assertThat(stats.mos() == null ? 1 : stats.mos()).isBetween(1.0, 4.5);
    }
}
