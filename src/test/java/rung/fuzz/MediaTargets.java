package rung.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import rung.media.Sdps;
import rung.media.Wavs;
import rung.media.codec.Codec;
import rung.media.negotiation.OfferAnswer;
import rung.media.sdp.Sdp;
import rung.media.sdp.SdpException;
import rung.media.srtp.CryptoAttribute;
import rung.media.srtp.SrtpContext;
import rung.media.srtp.SrtpMode;
import rung.media.wav.Clip;
import rung.media.wav.UnsupportedAudioException;
import rung.testing.Loopback;

/** The readers of session descriptions and of sound files. */
final class MediaTargets {
    private MediaTargets() {}

    static final class Descriptions implements Target {
        @Override
        public List<byte[]> seeds() {
            return TextTargets.utf8(
                    Sdps.sdp(
                            "m=audio 4000 RTP/AVP 0 8 101", Sdps.EVENTS, "a=fmtp:101 0-16", "a=ptime:20", "a=sendonly"),
                    Sdps.sdp(
                            "m=video 0 RTP/AVP 96",
                            "m=audio 4000/2 RTP/SAVP 97",
                            "c=IN IP6 [::1]/127",
                            "a=rtpmap:97 PCMA/8000/1",
                            Sdps.CRYPTO + "|2^20|1:4 WSH=64",
                            "a=rtcp:4003 IN IP4 127.0.0.1"));
        }

        @Override
        public void check(byte[] input) {
            String offer = new String(input, UTF_8);
            String answer;
            List<Sdp.Stream> streams;
            try {
                streams = Sdp.parse(offer).streams();
                for (Sdp.Stream stream : streams) {
                    stream.rtpAddress();
                    stream.rtcpAddress();
                    SrtpContext.following(null, CryptoAttribute.best(stream));
                }
                answer = new OfferAnswer(List.of(Codec.PCMU, Codec.PCMA), SrtpMode.OPTIONAL, 5000)
                        .answer(offer, Loopback.V4, false)
                        .sdp();
            } catch (SdpException refusal) {
                // It goes into a Warning header.
                assertThat(refusal.getMessage()).matches("[ -~&&[^\"\\\\]]+\\.");
                return;
            }
            assertThat(answer.lines().filter(line -> line.startsWith("m="))).hasSameSizeAs(streams);
        }
    }

    static final class Files implements Target {
        @Override
        public List<byte[]> seeds() {
            return Stream.of(
                            Wavs.tone(1000, "PCM_SIGNED", 8000, 16, 1),
                            Wavs.tone(1000, "PCM_UNSIGNED", 44100, 8, 2),
                            Wavs.tone(1000, "PCM_FLOAT", 48000, 32, 1),
                            Wavs.tone(1000, "ULAW", 8000, 8, 1),
                            Wavs.extensible(Wavs.tone(1000, "PCM_SIGNED", 16000, 24, 2)))
                    .map(wav -> Arrays.copyOf(wav, 400))
                    .toList();
        }

        @Override
        public void check(byte[] input) {
            try {
                // No file has less than a byte for each of our samples.
                assertThat(Clip.read(input).size()).isBetween(1, input.length);
            } catch (UnsupportedAudioException refusal) {
                assertThat(refusal.getMessage()).endsWith(".");
            }
        }
    }
}
