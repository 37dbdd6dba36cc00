package rung.media;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.Map;
import java.util.function.Supplier;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rung.media.codec.Codec;
import rung.testing.Baresip;
import rung.testing.Reply;
import rung.testing.TestRung;
import rung.testing.Tones;

class BaresipWidebandTest extends PhoneFixture {
    BaresipWidebandTest() {
        super(TestRung.shared());
    }

    /** A phone that is called is left with its default codecs. */
    @ParameterizedTest(name = "{0} calls in {1}; srtp {3}")
    @CsvSource({
        "rung, G722, g722, off, 6500",
        "baresip, G722, g722, off, 5000",
        "rung, OPUS, opus, required, 12000",
        "baresip, OPUS, opus, off, 12000"
    })
    void highNotesAndDigitsArriveInBothDirections(String caller, Codec codec, String module, String srtp, int hertz)
            throws Exception {
        createPhone(Map.of("srtp", srtp, "record", true));
        try (Baresip baresip = Baresip.wideband(module, codec.sampleRate, srtp.equals("off") ? "" : Baresip.SRTP)) {
            if (caller.equals("rung")) {
                rung.post(
                                "/api/phones/" + phone + "/invite",
                                Map.of("to", baresip.uri(), "codecs", new String[] {module, "pcmu"}))
                        .ok();
            } else {
                baresip.command("dial " + phoneUri());
            }
            baresip.awaitEvent("CALL_ESTABLISHED");
            String call = awaitCall("established");

            awaitNote(() -> rung.get(call + "/recording.wav").bytes(), Baresip.HIGH_HERTZ);
            awaitNote(baresip::recording, 440);
            rung.post(call + "/play", Tones.wav(hertz, 200, 48_000)).ok();
            awaitNote(baresip::recording, hertz);

            // baresip records no more after a hold, so the digits show that the streams go on.
            holdAndPressEachWay(baresip, call);

            Reply ended = rung.post(call + "/bye").ok();
            assertThat(ended.text("dtmfReceived")).isEqualTo("7");
            assertThat(ended.text("audio.codec")).isEqualTo(codec.name());
            assertThat(ended.text("audio.mosScale")).isEqualTo("wideband");
            assertThat(ended.at("audio.heardAfterAnswer").asBoolean()).isTrue();
            assertThat(ended.at("audio.packetsLost").asInt()).isZero();
            assertThat(ended.at("audio.srtp").asBoolean()).isEqualTo(!srtp.equals("off"));
            assertThat(ended.at("audio.packetsIgnored").propertyNames()).isSubsetOf("before-sdp");
        }
    }

    private static void awaitNote(Supplier<byte[]> wav, int hertz) {
        await().pollInterval(Duration.ofMillis(50)).until(() -> Wavs.loudest(wav.get(), hertz), level -> level > 7000);
    }
}
