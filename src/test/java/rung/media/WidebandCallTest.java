package rung.media;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static rung.media.stream.EngineFixture.until;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rung.media.codec.Codec;
import rung.testing.PeerMessage;
import rung.testing.Reply;
import rung.testing.TestRung;
import rung.testing.Tones;
import tools.jackson.databind.node.ObjectNode;

class WidebandCallTest extends PhoneFixture {
    WidebandCallTest() {
        super(TestRung.shared());
    }

    private String only(String type) {
        return Sdps.sdp("m=audio " + rtp.port() + " RTP/AVP " + type);
    }

    private String findings() {
        String list = "/api/flows?wait=10s&phone=" + phone;
        return rung.get("/api/flows/" + rung.get(list).ok().text("items.0.id"))
                .at("findings")
                .toString();
    }

    @ParameterizedTest
    @CsvSource({"G722, 6500", "OPUS, 15000"})
    void aHighNoteComesBackFromAnEchoAndIsRecordedBothWays(Codec codec, int hertz) {
        createPhone(Map.of("audio", "echo"));
        String caller = "/api/phones/" + phone + "-caller";
        rung.put(
                        caller,
                        Map.of(
                                "address",
                                "sip:" + phone + "-caller@127.0.0.1",
                                "codecs",
                                List.of(codec.name()),
                                "record",
                                true))
                .ok();
        try {
            String call = path(rung.post(caller + "/invite", Map.of("to", phoneUri())));
            rung.get(call + "?wait=10s&heardAfterAnswer=true").ok();
            rung.post(call + "/play", Tones.wav(hertz, 200, 48_000)).ok();
            until(() -> Wavs.loudest(rung.get(call + "/recording.wav").bytes(), hertz) > 7000);
            Reply ended = rung.post(call + "/bye").ok();

            byte[] sent = rung.get(call + "/recording.wav?direction=sent").ok().bytes();
            assertThat(Wavs.rate(sent)).isEqualTo(codec.sampleRate);
            assertThat(Wavs.loudest(sent, hertz)).isCloseTo(8000, withinPercentage(3));
            assertThat(Wavs.loudest(sent, 440)).isCloseTo(8192, withinPercentage(3));
            short[] both = Wavs.samples(
                    rung.get(call + "/recording.wav?direction=both").ok().bytes());
            assertThat(onsetMs(both, 0, codec, hertz) - onsetMs(both, 1, codec, hertz))
                    .isBetween(0, 520);
            assertThat(ended.text("dtmfReceived")).isEmpty();

            String flow = "/api/flows/" + ended.text("flow");
            assertThat(rung.get(flow + "/streams").items()).isNotEmpty().allSatisfy(stream -> {
                assertThat(stream.path("codec").asString()).isEqualTo(codec.name());
                assertThat(stream.path("mosScale").asString()).isEqualTo("wideband");
            });
            assertThat(rung.get(flow + "/scenario.yml").ok().body()).contains(codec.name());
            rung.get(call + "/recording.wav?direction=left").expect(400);
        } finally {
            rung.delete(caller);
        }
    }

    private static int onsetMs(short[] stereo, int channel, Codec codec, int hertz) {
        short[] window = new short[codec.sampleRate / 100];
        for (int at = 0; 2 * (at + window.length) <= stereo.length; at += window.length) {
            for (int i = 0; i < window.length; i++) {
                window[i] = stereo[2 * (at + i) + channel];
            }
            if (Wavs.amplitude(window, hertz, codec.sampleRate) > 4000) {
                return at * 1000 / codec.sampleRate;
            }
        }
        throw new AssertionError("Channel " + channel + " lacks the note");
    }

    @Test
    void aPhoneThatIsEditedGoesOnTakingAnyCodecUntilItsOwnAreStated() {
        createPhone(Map.of());
        String path = "/api/phones/" + phone;
        ObjectNode view = (ObjectNode) rung.get(path).json();
        assertThat(view.path("codecs").toString()).isEqualTo("[\"PCMU\",\"PCMA\"]");

        assertThat(rung.put(path, view).ok().at("autoCodecs").asBoolean()).isTrue();
        assertThat(rung.put(path, view.deepCopy().without("autoCodecs"))
                        .ok()
                        .at("autoCodecs")
                        .asBoolean())
                .as("a client that does not know the field")
                .isTrue();
        PeerMessage ok = callPhone(only("9"));
        assertThat(ok.body()).contains("a=rtpmap:9 G722/8000");
        sip.awaitFinal(sip.dialog(ok).bye());

        assertThat(rung.put(path, view.deepCopy().put("codecs", "pcma"))
                        .ok()
                        .at("autoCodecs")
                        .asBoolean())
                .isFalse();
        assertThat(rung.put(path, view.put("autoCodecs", false))
                        .ok()
                        .at("autoCodecs")
                        .asBoolean())
                .isFalse();
        assertThat(callPhone(only("9")).status()).isEqualTo(488);
        until(() -> findings().contains("Add G722 to the codecs of " + phone));
    }

    @Test
    void aMismatchNamesAllThatThePhoneWouldTake() {
        createPhone(Map.of());

        assertThat(callPhone(only("18")).status()).isEqualTo(488);
        until(() -> findings().contains(phone + " has PCMU, PCMA, G722, OPUS, and"));
    }

    @Test
    void anAnswerInACodecThatWasNotOfferedFailsAndSaysWhatToAdd() {
        createPhone(Map.of());
        var call = dial(sip.uri("far"));
        sip.response(sip.awaitRequest("INVITE"), 200).sdp(only("9")).send();
        sip.respond(sip.awaitRequest("BYE"), 200);

        call.join().expect(502);
        until(() -> findings().contains("Add G722 to the codecs of " + phone));
    }
}
