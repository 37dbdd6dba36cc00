package rung.media;

import static org.assertj.core.api.Assertions.assertThat;
import static rung.media.stream.EngineFixture.until;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import rung.testing.Loopback;
import rung.testing.PeerMessage;
import rung.testing.Reply;
import rung.testing.TestRung;

/** A Rung of its own, with ports for one call and flows that may be cleared. */
class AudioLimitsTest extends PhoneFixture {
    private static TestRung small;

    AudioLimitsTest() {
        super(small);
    }

    @BeforeAll
    static void start() {
        int port = (Loopback.freePorts(3) + 1) & ~1;
        small = TestRung.start("rung.rtp.ports=" + port + "-" + (port + 1));
    }

    @AfterAll
    static void stop() {
        small.close();
    }

    private void awaitPortsBack() {
        until(() -> rung.get("/actuator/prometheus").body().contains("rung_rtp_ports_used 0.0"));
    }

    @Test
    void anEmptyPoolRefusesCallsInBothDirectionsUntilPortsComeBack() {
        createPhone(Map.of());
        awaitPortsBack();
        callPeer();

        assertThat(callPhone(rtp.sdp()).status()).isEqualTo(503);
        assertThat(dial(sip.uri("far")).join().expect(503).detail()).contains("rung.rtp.ports");

        sip.awaitFinal(sip.dialog(invite).bye());
        awaitPortsBack();
        assertThat(callPhone(Sdps.sdp("m=audio " + rtp.port() + " RTP/AVP 18")).status())
                .isEqualTo(488);
        awaitPortsBack();
        var busy = dial(sip.uri("far"));
        sip.respond(sip.awaitRequest("INVITE"), 486);
        busy.join().expect(502);
        awaitPortsBack();

        PeerMessage ok = callPhone(rtp.sdp());
        assertThat(ok.status()).isEqualTo(200);
        sip.awaitFinal(sip.dialog(ok).bye());
    }

    @Test
    void aRecordingOutlivesARestartAndGoesWithItsFlow() throws IOException {
        createPhone(Map.of("record", true));
        awaitPortsBack();
        String call = callPeer();
        rtp.sendAudio(0, 20, RtpPeer.LOUD);
        awaitRecorded(call, 1000);
        sip.awaitFinal(sip.dialog(invite).bye());

        rung.restart();
        Reply ended = rung.get(call).ok();
        assertThat(ended.at("audio.packetsReceived").asInt()).isEqualTo(20);
        assertThat(Wavs.samples(rung.get(call + "/recording.wav").ok().bytes())).hasSize(20 * 160);
        assertThat(Wavs.samples(rung.get(call + "/recording.wav?direction=both")
                                .ok()
                                .bytes())
                        .length)
                .isGreaterThanOrEqualTo(2 * 20 * 160);
        assertThat(recordings()).hasSize(3);

        rung.delete("/api/flows").ok();
        rung.get(call + "/recording.wav").expect(404);
        until(() -> recordings().isEmpty());
    }

    private List<Path> recordings() throws IOException {
        try (Stream<Path> files = Files.walk(rung.dataDir())) {
            return files.filter(file -> file.getParent().endsWith("recordings")).toList();
        }
    }
}
