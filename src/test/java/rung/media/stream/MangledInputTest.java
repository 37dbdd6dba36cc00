package rung.media.stream;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static rung.testing.Loopback.V4;

import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import rung.media.Sdps;
import rung.media.Wavs;
import rung.media.codec.Codec;
import rung.media.codec.Pcm;
import rung.media.negotiation.Agreement;
import rung.media.negotiation.OfferAnswer;
import rung.media.rtp.RtpPacket;
import rung.media.sdp.Sdp;
import rung.media.sdp.SdpException;
import rung.media.srtp.SrtpMode;
import rung.media.wav.Clip;
import rung.media.wav.UnsupportedAudioException;

/** Damaged SDP, files and packets end in a clear refusal or a usable result. Nothing here opens a socket. */
class MangledInputTest {
    private static final String OFFER = Sdps.sdp(
            "m=video 4002 RTP/AVP 96",
            "m=audio 4000 RTP/AVP 0 8 101",
            "c=IN IP6 ::1",
            Sdps.EVENTS,
            Sdps.CRYPTO + "|2^20|1:4",
            "a=rtcp:4001 IN IP4 127.0.0.1",
            "a=ptime:20");
    private static final byte[] WAV = Arrays.copyOf(Wavs.extensible(Wavs.tone(1000, "PCM_SIGNED", 16000, 16, 2)), 120);

    private static byte[] mangle(byte[] clean, Random random) {
        byte[] bytes = Arrays.copyOf(clean, random.nextInt(4) == 0 ? 1 + random.nextInt(clean.length) : clean.length);
        for (int changes = 1 + random.nextInt(4); changes > 0; changes--) {
            int replacement = random.nextBoolean() ? random.nextInt() : clean[random.nextInt(clean.length)];
            bytes[random.nextInt(bytes.length)] = (byte) replacement;
        }
        return bytes;
    }

    private static OfferAnswer phone(SrtpMode srtp) {
        return new OfferAnswer(List.of(Codec.PCMU, Codec.PCMA), srtp, 5000);
    }

    @Property(seed = "1", tries = 2000)
    void anOfferIsAnsweredStreamForStreamOrRefusedInWordsFitForAHeader(@ForAll Random random) {
        String offer = new String(mangle(OFFER.getBytes(ISO_8859_1), random), ISO_8859_1);
        try {
            OfferAnswer.Answer answer = phone(SrtpMode.OPTIONAL).answer(offer, V4, false);
            if (!Sdp.parse(offer).streams().isEmpty()) {
                answer.agreement().peer().rtpAddress();
                answer.agreement().peer().rtcpAddress();
            }
            assertThat(Sdp.parse(answer.sdp()).streams())
                    .hasSameSizeAs(Sdp.parse(offer).streams());
        } catch (SdpException refusal) {
            assertThat(refusal.getMessage()).matches("[ -~&&[^\"\\\\]]+\\.");
        }
    }

    @Property(seed = "2", tries = 1000)
    void aFileIsReadOrNamed(@ForAll Random random) {
        try {
            assertThat(Wavs.samples(Clip.read(mangle(WAV, random)))).isNotEmpty();
        } catch (UnsupportedAudioException refusal) {
            assertThat(refusal.getMessage()).startsWith("The body is ");
        }
    }

    @Property(seed = "3", tries = 100)
    void packetsNeverMakeTheFiguresAbsurd(@ForAll Random random, @ForAll boolean encrypted) throws SdpException {
        Agreement agreement = phone(encrypted ? SrtpMode.REQUIRED : SrtpMode.OFF)
                .answer(OFFER, V4, false)
                .agreement();
        var end = ReceivingEnd.of(agreement);
        ByteBuffer clean = ByteBuffer.allocate(RtpPacket.MAX_PACKET);
        Pcm scratch = new Pcm();

        for (int i = 0; i < 50; i++) {
            RtpPacket.begin(clean, false, i % 2 * 101, i, 160 * i, 7);
            ByteBuffer packet = ByteBuffer.wrap(mangle(Arrays.copyOf(clean.array(), 24), random));
            end.receiver().read(packet, new InetSocketAddress(V4, 4000), scratch, agreement, i * 20_000_000L);
            end.sender().write(clean, scratch, agreement, i * 20_000_000L, i * 20_000_000L);
            end.rtcp().write(clean, true, 0);
            packet = ByteBuffer.wrap(mangle(Arrays.copyOf(clean.array(), clean.limit()), random));
            end.rtcp().read(packet, new InetSocketAddress(V4, 4001), 0);
        }

        AudioStats stats = end.counters().snapshot();
        assertThat(stats.packetsReceived()).isBetween(encrypted ? 0L : 1L, encrypted ? 0L : 50L);
        assertThat(stats.packetsLost()).isNotNegative();
        assertThat(stats.mos() == null ? 1 : stats.mos()).isBetween(1.0, 4.5);
    }
}
