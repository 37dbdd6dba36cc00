package rung.source;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static rung.source.Wiretap.CALLEE;
import static rung.source.Wiretap.CALLER;
import static rung.source.Wiretap.at;
import static rung.source.Wiretap.sdp;

import java.net.InetSocketAddress;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rung.media.Wavs;
import rung.media.codec.CLibraries;
import rung.media.codec.Codec;
import rung.testing.TestRung;
import tools.jackson.databind.JsonNode;

class CapturedWidebandTest {
    private static final InetSocketAddress A = at(CALLER, 4000);
    private static final InetSocketAddress B = at(CALLEE, 6000);

    private final Wiretap tap = new Wiretap();

    private Imported imported() {
        return Imported.of(TestRung.shared(), tap.pcap());
    }

    private static List<byte[]> note(Codec codec, int hertz, int ms) {
        return CLibraries.encode(codec, Wavs.sine(hertz, 8000, codec.sampleRate, ms));
    }

    private static String audio(InetSocketAddress end, Codec codec, int type) {
        return sdp(
                end,
                "RTP/AVP " + type + " 101",
                "a=rtpmap:" + type + " " + codec.rtpmap,
                "a=rtpmap:101 telephone-event/" + codec.clockRate);
    }

    @ParameterizedTest
    @CsvSource({"G722, 9, 9, 6000", "OPUS, 111, 96, 12000"})
    void playsAndScoresThemAtTheirOwnRates(Codec codec, int callers, int callees, int hertz) {
        tap.dialog("c", CALLER, CALLEE)
                .answered(0, audio(A, codec, callers), audio(B, codec, callees))
                .bye(2400);
        List<byte[]> note = note(codec, hertz, 2000);
        tap.stream(A, B).type(callees, codec.clockRate).send(100, note).press(2100, "42");
        tap.stream(B, A).type(callers, codec.clockRate).losing(n -> n == 50).send(101, note);
        Imported capture = imported();

        List<JsonNode> streams = capture.get("c", "/streams").items();
        assertThat(streams).allSatisfy(stream -> {
            assertThat(stream.path("codec").asString()).isEqualTo(codec.name());
            assertThat(stream.path("mosScale").asString()).isEqualTo("wideband");
            assertThat(stream.path("jitterMs").asDouble()).isZero();
            assertThat(stream.at("/timeline/0/state").asString()).isEqualTo("flowing");
        });
        assertThat(streams.get(0).path("digits").asString()).isEqualTo("42");
        assertThat(streams.get(0).path("mos").asDouble()).isCloseTo(4.33, within(0.011));
        assertThat(streams.get(1).path("mos").asDouble()).isCloseTo(4.09, within(0.011));
        assertThat(capture.get("c", "").at("findings")).isEmpty();

        byte[] wav = capture.get("c", "/streams/s2/audio.wav").ok().bytes();
        assertThat(Wavs.rate(wav)).isEqualTo(codec.sampleRate);
        assertThat(Wavs.samples(wav).length).isEqualTo(2 * codec.sampleRate);
        assertThat(Wavs.loudest(wav, hertz)).isCloseTo(8000, withinPercentage(10));
    }

    @Test
    void aStreamThatBeginsInG711KeepsItsLaterBandwidth() {
        tap.dialog("c", CALLER, CALLEE)
                .answered(0, sdp(A, "RTP/AVP 0 9"), sdp(B, "RTP/AVP 0 9"))
                .bye(600);
        tap.stream(A, B).send(100, 10).type(9, 8000).send(300, note(Codec.G722, 6000, 200));
        tap.stream(B, A).send(101, 20);
        Imported capture = imported();

        byte[] wav = capture.get("c", "/streams/s1/audio.wav").ok().bytes();
        assertThat(Wavs.samples(wav).length).isEqualTo(400 * 16);
        assertThat(Wavs.loudest(wav, 440)).isGreaterThan(7500);
        assertThat(Wavs.loudest(wav, 6000)).isGreaterThan(7500);
        assertThat(Wavs.rate(capture.get("c", "/streams/s2/audio.wav").ok().bytes()))
                .isEqualTo(8000);
    }

    @Test
    void saysWhyACodecThatItLacksCannotBePlayed() {
        tap.dialog("c", CALLER, CALLEE).answered(0, sdp(A, "RTP/AVP 18"), sdp(B, "RTP/AVP 18"));
        tap.stream(A, B).type(18, 8000).send(100, 20);
        Imported capture = imported();

        assertThat(capture.get("c", "/streams").at("items.0.mos").isNull()).isTrue();
        assertThat(capture.get("c", "/streams/s1/audio.wav").expect(409).detail())
                .contains("G729", "G722, OPUS");
    }
}
