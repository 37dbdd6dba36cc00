package rung.media;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rung.testing.Baresip;
import rung.testing.Reply;
import rung.testing.TestRung;
import rung.testing.Tones;

class BaresipAudioTest extends PhoneFixture {
    BaresipAudioTest() {
        super(TestRung.shared());
    }

    @ParameterizedTest(name = "{0} calls; srtp {1} meets {2}; {3}")
    @CsvSource({
        "rung, off, '', PCMU",
        "baresip, off, '', PCMA",
        "rung, required, mediaenc=srtp-mand, PCMA",
        "baresip, required, mediaenc=srtp-mand, PCMU",
        "rung, optional, mediaenc=srtp, PCMU",
        "baresip, optional, mediaenc=srtp, PCMU"
    })
    void tonesAndDigitsArriveInBothDirections(String caller, String srtp, String account, String codec)
            throws Exception {
        createPhone(Map.of("srtp", srtp, "codecs", codec, "record", true));
        try (Baresip baresip = Baresip.direct("far", account)) {
            if (caller.equals("rung")) {
                dial(baresip.uri()).join().ok();
            } else {
                baresip.command("dial " + phoneUri());
            }
            baresip.awaitEvent("CALL_ESTABLISHED");
            String call = awaitCall("established");

            awaitRecorded(call, Baresip.TONE_HERTZ);
            await().pollInterval(Duration.ofMillis(50)).until(() -> Tones.frequency(baresip.recording()) == 440);

            // The digits then show that keys and counters outlast new offers from each side.
            holdAndPressEachWay(baresip, call);

            Reply ended = rung.post(call + "/bye").ok();
            assertThat(ended.text("dtmfReceived")).isEqualTo("7");
            assertThat(ended.text("audio.codec")).isEqualTo(codec);
            assertThat(ended.at("audio.heard").asBoolean()).isTrue();
            assertThat(ended.at("audio.packetsLost").asInt()).isZero();
            assertThat(ended.at("audio.srtp").asBoolean()).isEqualTo(!srtp.equals("off"));
        }
    }

    @Test
    void baresipTakesACallWhoseAudioIsOff() throws Exception {
        createPhone(Map.of("audio", "off"));
        try (Baresip baresip = Baresip.direct("far")) {
            String call = path(dial(baresip.uri()).join());
            baresip.awaitEvent("CALL_ESTABLISHED");

            assertThat(rung.post(call + "/bye").ok().text("endedBy")).isEqualTo("local");
        }
    }
}
