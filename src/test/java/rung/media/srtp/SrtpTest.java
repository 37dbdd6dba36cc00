package rung.media.srtp;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.Base64;
import java.util.HexFormat;
import org.junit.jupiter.api.Test;
import rung.media.rtp.RtpPacket;

class SrtpTest {
    private static final HexFormat HEX = HexFormat.of();
    private static final byte[] MASTER = HEX.parseHex("e1f97a0d3e018be0d64fa32c06de41390ec675ad498afeebb6960b3aabe6");
    private static final CryptoAttribute KEY =
            new CryptoAttribute(1, CryptoAttribute.SHA1_80, Base64.getEncoder().encodeToString(MASTER), 0);

    // The packets that libsrtp checks itself with, under the master key of RFC 3711 B.3.
    private static final String RTP = "800f1234decafbadcafebabe" + "ab".repeat(16);
    private static final String SRTP = "800f1234decafbadcafebabe4e55dc4ce79978d88ca4d215949d2402b78d6acc99ea179b8dbb";
    private static final String RTCP = "81c8000bcafebabe" + "ab".repeat(16);
    private static final String SRTCP = "81c8000bcafebabe7128035be487b9bdbef89041f977a5a880000001993e08cd54d6c1230798";

    private static ByteBuffer packet(String hex) {
        return ByteBuffer.allocate(100).put(HEX.parseHex(hex)).flip();
    }

    private static String hex(ByteBuffer packet) {
        return HEX.formatHex(RtpPacket.bytes(packet), 0, packet.limit());
    }

    private static ByteBuffer sealed(CryptoAttribute key, long index) {
        ByteBuffer packet = packet(RTP).putShort(2, (short) index);
        new SrtpContext(key).protect(packet, index);
        return packet;
    }

    @Test
    void makesTheKeystreamOfRfc3711AppendixB2() {
        byte[] stream = new byte[48];
        new SrtpKeys(
                        HEX.parseHex("2b7e151628aed2a6abf7158809cf4f3c"),
                        MASTER,
                        HEX.parseHex("f0f1f2f3f4f5f6f7f8f9fafbfcfd"))
                .crypt(stream, 0, stream.length, 0, 0);

        assertThat(HEX.formatHex(stream))
                .isEqualTo("e03ead0935c95e80e166b16dd92b4eb4d23513162b02d0f72a43a2fe4a5f97ab"
                        + "41e95b3bb0a2e8dd477901e4fca894c0");
    }

    @Test
    void derivesTheKeysOfRfc3711AppendixB3() {
        assertThat(HEX.formatHex(SrtpKeys.derive(MASTER, 0, 16))).isEqualTo("c61e7a93744f39ee10734afe3ff7a087");
        assertThat(HEX.formatHex(SrtpKeys.derive(MASTER, 1, 20))).isEqualTo("cebe321f6ff7716b6fd4ab49af256a156d38baa4");
        assertThat(HEX.formatHex(SrtpKeys.derive(MASTER, 2, 14))).isEqualTo("30cbbc08863d8c85d49db34a9ae1");
    }

    @Test
    void agreesWithLibsrtpInBothDirections() {
        assertThat(hex(sealed(KEY, 0x1234))).isEqualTo(SRTP);
        ByteBuffer rtp = packet(SRTP);
        assertThat(new SrtpContext(KEY).unprotect(rtp, 12)).isTrue();
        assertThat(hex(rtp)).isEqualTo(RTP);

        ByteBuffer rtcp = packet(RTCP);
        new SrtpContext(KEY).protectRtcp(rtcp, 1);
        assertThat(hex(rtcp)).isEqualTo(SRTCP);
        assertThat(new SrtpContext(KEY).unprotectRtcp(rtcp)).isTrue();
        assertThat(hex(rtcp)).isEqualTo(RTCP);
    }

    @Test
    void refusesAnyChangedByteAndAnyReplay() {
        var srtp = new SrtpContext(KEY);
        for (int at = 0; at < SRTP.length() / 2; at++) {
            ByteBuffer rtp = packet(SRTP);
            ByteBuffer rtcp = packet(SRTCP);
            assertThat(srtp.unprotect(rtp.put(at, (byte) (rtp.get(at) ^ 1)), 12))
                    .isFalse();
            assertThat(srtp.unprotectRtcp(rtcp.put(at, (byte) (rtcp.get(at) ^ 1))))
                    .isFalse();
        }
        assertThat(srtp.unprotect(packet(SRTP), 12)).isTrue();
        assertThat(srtp.unprotect(packet(SRTP), 12)).isFalse();
        assertThat(srtp.unprotectRtcp(packet(SRTCP))).isTrue();
        assertThat(srtp.unprotectRtcp(packet(SRTCP))).isFalse();
    }

    @Test
    void followsTheRolloverCounterThroughReorderingAndNewKeys() {
        SrtpContext srtp = new SrtpContext(KEY);
        for (long index : new long[] {0xFFFE, 0x10000, 0xFFFF, 0x17000, 0x1E000, 0x20005}) {
            assertThat(srtp.unprotect(sealed(KEY, index), 12)).as("%x", index).isTrue();
        }
        assertThat(SrtpContext.following(srtp, KEY)).isSameAs(srtp);

        CryptoAttribute next = CryptoAttribute.fresh();
        assertThat(SrtpContext.following(srtp, next).unprotect(sealed(next, 0x20006), 12))
                .isTrue();
        assertThat(SrtpContext.following(srtp, next).unprotect(sealed(next, 6), 12))
                .isTrue();
    }

    @Test
    void readsAShortTagAfterAKeyIdentifier() {
        ByteBuffer packet = packet(SRTP.substring(0, 56) + "01" + SRTP.substring(56, 64));

        assertThat(new SrtpContext(new CryptoAttribute(1, CryptoAttribute.SHA1_32, KEY.key(), 1)).unprotect(packet, 12))
                .isTrue();
        assertThat(hex(packet)).isEqualTo(RTP);
    }
}
