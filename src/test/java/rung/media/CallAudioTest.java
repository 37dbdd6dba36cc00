package rung.media;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static rung.media.RtpPeer.LOUD;
import static rung.media.stream.EngineFixture.until;

import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import rung.testing.PeerMessage;
import rung.testing.Reply;
import rung.testing.TestRung;

class CallAudioTest extends PhoneFixture {
    CallAudioTest() {
        super(TestRung.shared());
    }

    @Test
    void aStreamWithKnownLossAndJitterGivesThoseFigures() {
        createPhone(Map.of());
        String call = callPeer();

        // 100 packets of 10 ms across a sequence wrap and a change of SSRC. Five are lost, and each
        // packet that is sent is 30 ms out of step with the one before it.
        long start = System.nanoTime();
        int sent = 0;
        for (int i = 0; i < 100; i++) {
            while (System.nanoTime() - start < i * 10_000_000L) {
                LockSupport.parkNanos(200_000);
            }
            if (i % 20 != 10) {
                int timestamp = 80 * i + 240 * (sent++ % 2);
                rtp.send(0, i < 40 ? 65525 + i : 7000 + i, timestamp, i < 40 ? 1 : 2, LOUD);
            }
        }
        until(() -> rung.get(call).at("audio.packetsReceived").asInt() == 95);

        Reply figures = rung.get(call);
        assertThat(figures.at("audio.packetsLost").asInt()).isEqualTo(5);
        assertThat(figures.at("audio.jitterMs").asDouble()).isCloseTo(30, within(8.0));
        assertThat(figures.at("audio.mos").asDouble()).isCloseTo(3.84, within(0.03));
        assertThat(figures.at("audio.heard").asBoolean()).isTrue();
    }

    @Test
    void digitsGoBothWaysByRtpAndByInfo() {
        createPhone(Map.of());
        String call = callPeer();
        CompletableFuture<Reply> waiting = rung.getAsync(call + "?wait=10s&dtmf=11*");
        rung.get(call + "?wait=50ms&dtmf=1").expect(504);

        rtp.press(101, 1, 0);
        rtp.press(101, 1, 4);
        rung.get(call + "?wait=10s&dtmf=11").ok();
        PeerMessage info = sip.dialog(invite)
                .request("INFO")
                .body("application/dtmf-relay", "Signal=*\r\nDuration=100\r\n")
                .send();
        assertThat(sip.awaitFinal(info).status()).isEqualTo(200);
        sip.resend(info);
        waiting.join().ok();

        rung.post(call + "/dtmf", Map.of("digits", "9#", "mode", "rtp")).ok();
        assertThat(rtp.next(2, packet -> packet.type() == 101 && packet.marker()))
                .extracting(packet -> (int) packet.payload()[0])
                .containsExactly(9, 11);

        CompletableFuture<Reply> byInfo = rung.postAsync(call + "/dtmf", Map.of("digits", "4#", "mode", "info"));
        for (String key : new String[] {"4", "#"}) {
            PeerMessage request = sip.awaitRequest("INFO");
            assertThat(request.header("Content-Type")).isEqualTo("application/dtmf-relay");
            assertThat(request.body()).startsWith("Signal=" + key + "\r\n");
            sip.respond(request, 200);
        }
        assertThat(byInfo.join().ok().text("dtmfReceived")).isEqualTo("11*");
        assertThat(rung.post(call + "/dtmf", Map.of("digits", "1x")).expect(400).detail())
                .containsIgnoringCase("digits");
    }

    @Test
    void theLabEchoesAPlayedFileAndDigits() {
        createPhone(Map.of(
                "address",
                "sip:" + phone + "@rung.test",
                "server",
                "127.0.0.1:" + rung.labPort(),
                "audio",
                "silence",
                "record",
                true));
        String call = path(dial("echo").join());
        until(() -> rung.get(call).at("audio.packetsReceived").asInt() > 5);
        assertThat(rung.get(call).at("audio.heard").asBoolean()).isFalse();
        assertThat(rung.get(call).at("audio.spoke").asBoolean()).isFalse();

        rung.post(call + "/play", Wavs.extensible(Wavs.tone(1200, "PCM_SIGNED", 44100, 24, 2)))
                .ok();
        rung.post(call + "/play", Wavs.tone(2000, "ULAW", 8000, 8, 1)).ok();
        rung.post(call + "/dtmf", Map.of("digits", "55", "mode", "rtp")).ok();
        rung.get(call + "?wait=10s&heard=true&dtmf=55").ok();
        rung.post(call + "/dtmf", Map.of("digits", "0", "mode", "info")).ok();
        rung.get(call + "?wait=10s&dtmf=550").ok();
        assertThat(rung.post(call + "/bye").ok().at("audio.spoke").asBoolean()).isTrue();

        Reply recording = rung.get(call + "/recording.wav").ok();
        assertThat(recording.header("Content-Type")).isEqualTo("audio/wav");
        short[] samples = Wavs.samples(recording.bytes());
        assertThat(loudest(samples, 1200)).isCloseTo(Wavs.LEVEL, within(500.0));
        assertThat(loudest(samples, 2000)).isCloseTo(Wavs.LEVEL, within(500.0));
    }

    private static double loudest(short[] samples, int hertz) {
        double loudest = 0;
        for (int at = 0; at + 160 <= samples.length; at += 160) {
            loudest = Math.max(loudest, Wavs.amplitude(Arrays.copyOfRange(samples, at, at + 160), hertz));
        }
        return loudest;
    }

    @Test
    void playSaysWhatAWrongFileIsAndWhyItCannotPlay() {
        createPhone(Map.of());
        String call = callPeer();

        assertThat(rung.post(call + "/play", "ID3 and so on".getBytes(ISO_8859_1))
                        .expect(415)
                        .detail())
                .contains("an MP3 file");
        rung.get(call + "/recording.wav").expect(404);

        sip.ack(sip.awaitFinal(sip.dialog(invite)
                        .request("INVITE")
                        .sdp(rtp.sdp("a=sendonly"))
                        .send()))
                .send();
        assertThat(rung.post(call + "/play", Wavs.tone(1000, "ALAW", 8000, 8, 1))
                        .expect(409)
                        .detail())
                .contains("on hold");
    }

    @Test
    void earlyMediaIsHeardAndTheAnswerMovesIt() {
        createPhone(Map.of());
        CompletableFuture<Reply> answered = dial(sip.uri("far"));
        invite = sip.awaitRequest("INVITE");
        try (RtpPeer announcer = new RtpPeer().aimAt(invite.body())) {
            sip.response(invite, 183).sdp(announcer.sdp()).send();
            announcer.next();
            announcer.sendAudio(0, 5, LOUD);
            Reply early =
                    rung.get(awaitCall("ringing") + "?wait=10s&heard=true").ok();
            assertThat(early.at("earlyMedia").asBoolean()).isTrue();

            sip.response(invite, 200).sdp(rtp.sdp()).send();
            rtp.next();
            announcer.awaitQuiet();
        }
        assertThat(rung.get(path(answered.join())).text("audio.remote")).isEqualTo("127.0.0.1:" + rtp.port());
    }

    @Test
    void noCommonCodecIsA488ThatSaysSoAndLeavesACallInProgressAlone() {
        createPhone(Map.of("codecs", "pcmu"));
        PeerMessage refusal = callPhone(Sdps.sdp("m=audio " + rtp.port() + " RTP/AVP 8 18"));
        assertThat(refusal.status()).isEqualTo(488);
        assertThat(refusal.header("Warning")).contains("the offer has PCMA, G729; this phone has PCMU");

        PeerMessage ok = callPhone(rtp.sdp("m=video " + rtp.port() + " RTP/AVP 31"));
        assertThat(ok.body()).contains("m=video 0 RTP/AVP 31");
        String fax = Sdps.sdp("m=audio 0 RTP/AVP 0", "m=image " + rtp.port() + " udptl t38");
        refusal = sip.awaitFinal(sip.dialog(ok).request("INVITE").sdp(fax).send());
        sip.ack(refusal).send();
        assertThat(refusal.status()).isEqualTo(488);

        rtp.aimAt(ok.body()).sendAudio(0, 5, LOUD);
        rung.get(awaitCall("established") + "?wait=10s&heard=true").ok();
    }
}
