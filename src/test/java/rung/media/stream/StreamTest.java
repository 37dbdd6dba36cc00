package rung.media.stream;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;
import static rung.media.RtpPeer.LOUD;
import static rung.media.RtpPeer.QUIET;
import static rung.media.RtpPeer.SSRC;
import static rung.testing.Loopback.V4;
import static rung.testing.Loopback.V6;

import java.net.NetworkInterface;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import rung.media.MediaOptions;
import rung.media.MediaSession;
import rung.media.RtpPeer;
import rung.media.RtpPeer.Packet;
import rung.media.Sdps;
import rung.media.Wavs;
import rung.media.codec.Codec;
import rung.media.srtp.SrtpMode;
import rung.media.wav.Clip;
import rung.testing.Installed;
import rung.testing.Tones;

class StreamTest extends EngineFixture {
    @Test
    void sendsItsToneInTheAgreedCodecAndPacketSize() throws Exception {
        open(AudioMode.TONE).answer(Sdps.sdp("m=audio " + peer.port() + " RTP/AVP 8", "a=ptime:30"), V4, false);

        List<Packet> packets = peer.next(5, packet -> true);
        ByteBuffer sound = ByteBuffer.allocate(5 * 240);
        for (int i = 0; i < 5; i++) {
            Packet packet = packets.get(i);
            assertThat(packet.type()).isEqualTo(8);
            assertThat(packet.marker()).isEqualTo(i == 0);
            assertThat(packet.sequence() - packets.get(0).sequence()).isEqualTo(i);
            assertThat(packet.timestamp() - packets.get(0).timestamp()).isEqualTo(240 * i);
            sound.put(packet.payload());
        }
        assertThat(Wavs.amplitude(Wavs.decode(Codec.PCMA, sound.array()), 440)).isCloseTo(8192, withinPercentage(2));
        assertThat(metrics.timer("rung.rtp.send.lateness").count()).isGreaterThanOrEqualTo(5);
    }

    @Test
    void heardMeansSoundAndNotMerelyPackets() throws Exception {
        MediaSession session = open(AudioMode.SILENCE);
        var heard = new CompletableFuture<Void>();
        session.onNews(() -> heard.complete(null));
        connect(session);
        byte[] silenceInTheOtherLaw = new byte[160];
        Arrays.fill(silenceInTheOtherLaw, (byte) 0xD5);

        peer.sendAudio(0, 1, LOUD);
        peer.sendAudio(1, 5, QUIET);
        peer.sendAudio(6, 5, silenceInTheOtherLaw);
        peer.send(13, 11, 0, SSRC, new byte[] {60});
        awaitReceived(session, 12);
        assertThat(session.stats().heard()).isFalse();

        peer.sendAudio(12, 3, LOUD);
        heard.get(10, SECONDS);
        assertThat(session.stats().heard()).isTrue();
        assertThat(session.stats().packetsLost()).isZero();
    }

    @Test
    void answersWherePacketsComeFromAndThenIgnoresStrangers() throws Exception {
        MediaSession session = open(AudioMode.TONE);
        String answer = connect(session);
        try (RtpPeer nat = new RtpPeer().aimAt(answer);
                RtpPeer stranger = new RtpPeer().aimAt(answer)) {
            stranger.send(new byte[] {1, 2, 3});
            stranger.send(77, 1, 0, SSRC, LOUD);
            nat.sendAudio(0, 1, QUIET);
            nat.next();
            stranger.sendAudio(1, 5, LOUD);
            awaitIgnored(7);

            connect(session); // A session refresh changes nothing.
            stranger.sendAudio(6, 5, LOUD);
            awaitIgnored(12);
            assertThat(stranger.poll()).isNull();
            assertThat(session.stats().remote()).isEqualTo("127.0.0.1:" + nat.port());
            assertThat(session.stats().packetsReceived()).isEqualTo(1);
            assertThat(session.stats().heard()).isFalse();
        }
    }

    @Test
    void theSdpsOwnAddressTakesTheStreamFromAStrangerWhoWasFirst() throws Exception {
        MediaSession session = open(AudioMode.TONE);
        try (RtpPeer stranger = new RtpPeer().aimAt(connect(session))) {
            stranger.sendAudio(0, 1, QUIET);
            stranger.next();
            peer.sendAudio(1, 1, QUIET);

            stranger.awaitQuiet();
            assertThat(session.stats().remote()).isEqualTo("127.0.0.1:" + peer.port());
        }
    }

    @Test
    void followsAPeerThatMovesWhileItsOldAddressGoesOnSending() throws Exception {
        MediaSession session = open(AudioMode.TONE);
        connect(session);
        peer.sendAudio(0, 1, QUIET);
        awaitReceived(session, 1);
        try (RtpPeer moved = new RtpPeer()) {
            moved.aimAt(session.answer(moved.sdp(), V4, false));
            peer.sendAudio(1, 3, QUIET);
            awaitIgnored(3);

            moved.next();
            peer.awaitQuiet();
            moved.send(0, 5000, 0, 99, QUIET);
            awaitReceived(session, 2);
            assertThat(session.stats().packetsLost()).isZero();
        }
    }

    @Test
    void aHoldStopsThePacketsButNotTheClock() throws Exception {
        MediaSession session = open(AudioMode.TONE);
        connect(session);
        Packet before = peer.next();
        CompletableFuture<Void> digits = session.sendDtmf("1".repeat(100), false);

        connect(session, "c=IN IP4 0.0.0.0");
        peer.awaitQuiet();
        long sendingMs = session.stats().sendingMs();
        assertThatThrownBy(() -> digits.get(10, SECONDS)).hasMessageContaining("on hold");
        assertThatThrownBy(() -> session.sendDtmf("1", false).get(10, SECONDS)).hasMessageContaining("on hold");
        assertThat(session.canSendDtmf()).isFalse();
        assertThat(peer.poll()).isNull();
        assertThat(session.stats().sendingMs()).isEqualTo(sendingMs);

        connect(session);
        Packet after = peer.next();
        assertThat(after.marker()).isTrue();
        assertThat(after.timestamp() - before.timestamp())
                .isGreaterThan(160 * (after.sequence() - before.sequence()) + 800);
    }

    @Test
    void carriesAudioOverIpv6() throws Exception {
        Installed.require(NetworkInterface.getByInetAddress(V6) != null, "this machine has no ::1");
        MediaSession session = engine.open(new MediaOptions(AudioMode.TONE, List.of(), SrtpMode.OFF, null, V6));
        try (RtpPeer six = new RtpPeer(V6)) {
            six.aimAt(session.offer(V6, false));
            session.acceptAnswer(six.sdp("c=IN IP6 ::1"));
            six.next();
            six.sendAudio(0, 2, QUIET);

            awaitReceived(session, 2);
            assertThat(session.stats().remote()).isEqualTo("[::1]:" + six.port());
        }
    }

    @Test
    void sendsAPressOnTheAnswersPayloadTypeAndEndsItThreeTimes() throws Exception {
        MediaSession session = open(AudioMode.TONE);
        session.offer(V4, false);
        session.acceptAnswer(Sdps.sdp("m=audio " + peer.port() + " RTP/AVP 0 96", "a=rtpmap:96 telephone-event/8000"));
        CompletableFuture<Void> sent = session.sendDtmf("#", false);

        List<Packet> press = peer.next(7, packet -> packet.type() == 96);
        sent.get(10, SECONDS);
        assertThat(press)
                .extracting(packet -> HexFormat.of().formatHex(packet.payload()))
                .containsExactly("0b0a00a0", "0b0a0140", "0b0a01e0", "0b0a0280", "0b8a0320", "0b8a0320", "0b8a0320");
        assertThat(press)
                .extracting(Packet::timestamp)
                .containsOnly(press.get(0).timestamp());
        assertThat(press).filteredOn(Packet::marker).containsExactly(press.get(0));
    }

    @Test
    void echoReturnsTheVerySamplesAndDigits() throws Exception {
        connect(open(AudioMode.ECHO));
        peer.sendAudio(0, 3, LOUD);

        assertThat(peer.next(3, packet -> packet.payload()[0] != (byte) 0xFF))
                .allSatisfy(packet -> assertThat(packet.payload()).isEqualTo(LOUD));
        peer.press(101, 7, 3);
        assertThat(peer.next(packet -> packet.type() == 101).payload()[0]).isEqualTo((byte) 7);
    }

    @Test
    void twoEncryptedEchoesPassADigitBackOnlyOnce() throws Exception {
        MediaSession caller = open(AudioMode.ECHO, SrtpMode.REQUIRED, null);
        MediaSession callee = open(AudioMode.ECHO, SrtpMode.OPTIONAL, null);
        List<Character> atCaller = new CopyOnWriteArrayList<>();
        List<Character> atCallee = new CopyOnWriteArrayList<>();
        caller.onDigit(atCaller::add);
        callee.onDigit(atCallee::add);
        caller.acceptAnswer(callee.answer(caller.offer(V4, false), V4, false));

        caller.sendDtmf("aa", false).get(10, SECONDS);
        long packets = callee.stats().packetsReceived();
        until(() -> callee.stats().packetsReceived() > packets + 12);

        assertThat(atCaller).containsExactly('A', 'A').isEqualTo(atCallee);
        assertThat(caller.stats().srtp()).isTrue();
    }

    @Test
    void anEncryptedCallIgnoresPlainPackets() throws Exception {
        MediaSession session = open(AudioMode.SILENCE, SrtpMode.OPTIONAL, null);
        connect(session, Sdps.CRYPTO);
        peer.sendAudio(0, 5, LOUD);

        awaitIgnored(5);
        assertThat(session.stats().packetsReceived()).isZero();
        assertThat(HexFormat.of().formatHex(peer.next().payload()))
                .hasSize(2 * 170)
                .doesNotContain("ff".repeat(8));
    }

    @Test
    void exchangesReportsAtThePortThatARtcpNames() throws Exception {
        MediaSession session = open(AudioMode.TONE);
        try (RtpPeer control = new RtpPeer()) {
            control.aimAt(RtpPeer.audioPort(connect(session, "a=rtcp:" + control.port())) + 1);
            peer.sendAudio(10, 3, QUIET);
            peer.sendAudio(14, 4, QUIET);
            int ssrc = peer.next().ssrc();
            ByteBuffer theirs = ByteBuffer.allocate(52).putInt(0x81C8000C).putInt(SSRC);
            control.send(theirs.putLong(0x1111222233334444L)
                    .putInt(28, ssrc)
                    .putInt(32, 9)
                    .array());

            ByteBuffer ours = control.next().bytes();
            assertThat(ours.getInt(0)).as("a sender report with one block").isEqualTo(0x81C8000C);
            assertThat(ours.getInt(4)).isEqualTo(ssrc);
            assertThat(ours.getInt(24)).isPositive().isEqualTo(160 * ours.getInt(20));
            assertThat(List.of(ours.getInt(28), ours.getInt(32), ours.getInt(36), ours.getInt(44)))
                    .containsExactly(SSRC, 0x20000001, 17, 0x22223333);
            assertThat(ours.getInt(52)).as("a CNAME").isEqualTo(0x81CA0006);
            assertThat(session.stats().remotePacketsLost()).isEqualTo(9);

            session.close();
            ByteBuffer last = control.next().bytes();
            assertThat(last.getInt(last.limit() - 8)).as("a goodbye").isEqualTo(0x81CB0001);
        }
    }

    @Test
    void whatCannotBeSentFailsWithTheReason() throws Exception {
        Clip clip = Clip.read(Tones.wav(1000, 20));
        MediaSession session = open(AudioMode.TONE);
        assertFails(open(AudioMode.OFF).play(clip), "audio is off");
        assertFails(session.play(clip), "No audio has been agreed");

        connect(session);
        assertFails(session.sendDtmf("1x", false), "Digits are");
        assertFails(session.sendDtmf("1".repeat(257), false), "At most 256");
        session.answer(Sdps.sdp("m=audio " + peer.port() + " RTP/AVP 0"), V4, false);
        assertFails(session.sendDtmf("1", false), "use mode info");

        CompletableFuture<Void> first = session.play(clip);
        CompletableFuture<Void> second = session.play(clip);
        session.close();
        assertFails(first, "Another clip");
        assertFails(second, "The call ended");
        assertFails(session.play(clip), "The call ended");
    }

    private static void assertFails(CompletableFuture<Void> outcome, String reason) {
        assertThatThrownBy(() -> outcome.get(10, SECONDS))
                .hasCauseInstanceOf(IllegalStateException.class)
                .hasMessageContaining(reason);
    }
}
