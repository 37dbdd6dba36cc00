package rung.source;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static rung.source.Wiretap.CALLEE;
import static rung.source.Wiretap.CALLER;
import static rung.source.Wiretap.PBX;
import static rung.source.Wiretap.at;
import static rung.source.Wiretap.sdp;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import rung.media.hearing.Signals;
import rung.media.srtp.CryptoAttribute;
import rung.pcap.CaptureWriter;
import rung.testing.Installed;
import rung.testing.PeerProcess;
import rung.testing.Reply;
import rung.testing.TestRung;
import rung.testing.Tones;
import tools.jackson.databind.JsonNode;

/** RTP in a capture: its figures, its sound, and the verdict on it. */
class CapturedAudioTest {

    private static final InetSocketAddress A = at(CALLER, 4000);
    private static final InetSocketAddress B = at(CALLEE, 6000);

    private final TestRung rung = TestRung.shared();
    private final Wiretap tap = new Wiretap();

    private Imported imported() {
        return Imported.of(rung, tap.pcap());
    }

    private Wiretap.Dialog call() {
        return tap.dialog("c", CALLER, CALLEE).answered(0, sdp(A), sdp(B));
    }

    @Test
    void figuresAgreeWithTsharkAlsoAfterAnExport(@TempDir Path dir) throws IOException {
        tap.dialog("c", CALLER, CALLEE).answered(0, sdp(A), sdp(B)).bye(6200);
        tap.stream(A, B).losing(n -> n % 40 == 7).jitter(9000).send(100, 300);
        tap.stream(B, A).jitter(2000).send(100, 300);
        InetSocketAddress c = at(CALLER, 4002);
        InetSocketAddress d = at(CALLEE, 6002);
        tap.dialog("wide", CALLER, CALLEE)
                .answered(
                        0,
                        sdp(c, "RTP/AVP 111", "a=rtpmap:111 opus/48000/2"),
                        sdp(d, "RTP/AVP 111", "a=rtpmap:111 opus/48000/2"));
        tap.stream(c, d).type(111, 48_000).jitter(5000).send(100, 200);
        Imported capture = imported();
        Path exported = Files.write(
                dir.resolve("export.pcap"),
                capture.get(
                                "c",
                                "/capture.pcap?with="
                                        + capture.flow("wide").path("id").asString())
                        .ok()
                        .bytes());

        String table;
        try (PeerProcess tshark = new PeerProcess(
                dir,
                List.of(
                        Installed.require("tshark").toString(),
                        "-n",
                        "-q",
                        "-z",
                        "rtp,streams",
                        "-r",
                        exported.toString()))) {
            table = tshark.awaitSuccess();
        }
        List<JsonNode> streams = Stream.of("c", "wide")
                .flatMap(id -> capture.get(id, "/streams").items().stream())
                .toList();
        assertThat(streams)
                .extracting(stream -> stream.path("packets").asInt())
                .containsExactlyInAnyOrder(292, 300, 200);
        for (JsonNode stream : streams) {
            String ssrc = String.format("0x%08X", stream.path("ssrc").asLong());
            String[] row = table.substring(table.indexOf(ssrc)).split("\\s+");
            assertThat(stream.path("packets").asString()).isEqualTo(row[2]);
            assertThat(stream.path("lost").asString()).isEqualTo(row[3]);
            assertThat(stream.path("maxDeltaMs").asDouble()).isCloseTo(Double.parseDouble(row[7]), within(0.002));
            assertThat(stream.path("jitterMs").asDouble()).isCloseTo(Double.parseDouble(row[9]), within(0.02));
            assertThat(stream.path("maxJitterMs").asDouble()).isCloseTo(Double.parseDouble(row[10]), within(0.02));
        }
    }

    @Test
    void playsEachLawAndReadsDigits() {
        tap.dialog("c", CALLER, CALLEE)
                .answered(
                        0,
                        sdp(A, "RTP/AVP 0 8 101", "a=rtpmap:101 telephone-event/8000"),
                        sdp(B, "RTP/AVP 8 0 101", "a=rtpmap:101 telephone-event/8000"))
                .bye(3500);
        tap.stream(A, B).send(100, 50).press(1100, "42#").send(1460, 100);
        tap.stream(B, A).type(8, 8000).send(101, 168);
        Imported capture = imported();

        Reply streams = capture.get("c", "/streams");
        assertThat(streams.items())
                .extracting(stream -> stream.path("codec").asString() + " "
                        + stream.path("digits").asString())
                .containsExactly("PCMU 42#", "PCMA ");
        for (String id : List.of("s1", "s2")) {
            byte[] wav = capture.get("c", "/streams/" + id + "/audio.wav").ok().bytes();
            assertThat(Tones.frequency(wav)).isEqualTo(440);
            assertThat(wav).hasSize(44 + 168 * 320);
        }
        assertThat(capture.get("c", "/bands").items())
                .extracting(band -> band.path("from").asString() + " "
                        + band.path("summary").asString())
                .containsExactly(
                        "192.0.2.1:5060 PCMU 3.4 s, 0% lost",
                        "192.0.2.9:5060 PCMA 3.4 s, 0% lost", "192.0.2.1:5060 digits 42#");
        assertThat(capture.faults("c")).isEmpty();
        capture.get("c", "/streams/s3/audio.wav").expect(404);
        assertThat(rung.with("Range", "bytes=44-143")
                        .get("/api/flows/" + capture.flow("c").path("id").asString() + "/streams/s1/audio.wav")
                        .expect(206)
                        .bytes())
                .hasSize(100);

        Imported masked =
                Imported.of(rung, capture.get("c", "/capture.pcap?mask=true").bytes());
        assertThat(masked.get("c", "/streams").text("items.0.packets")).isEqualTo("168");
        assertThat(masked.get("c", "/streams").text("items.0.digits")).isEmpty();
        assertThat(Tones.frequency(masked.get("c", "/streams/s1/audio.wav").bytes()))
                .isZero();
        assertThat(Imported.of(rung, capture.get("c", "/capture.pcap?rtp=false").bytes())
                        .reply()
                        .text("streams"))
                .isEqualTo("0");
    }

    @Test
    void recognisesTonesAndBlamesAnAnswerThatIsBusy() {
        call().bye(3200);
        tap.stream(A, B).send(100, Signals.join(Signals.digits("42#", 100, 100, -15), Signals.silence(2400)));
        tap.stream(B, A).send(100, Signals.cadence("425/480,0/480", -20, 3000));
        Imported capture = imported();

        assertThat(capture.get("c", "/streams").items())
                .map(stream -> stream.path("digits").asString()
                        + stream.at("/sounds/0/kind").asString(""))
                .containsExactlyInAnyOrder("42#", "busy");
        assertThat(capture.get("c", "").text("findings.0.detail"))
                .startsWith("The call was answered, but what followed was a busy tone");
    }

    @Test
    void decryptsWithTheKeyInTheSdpAndSaysWhenThereIsNone() {
        CryptoAttribute key = CryptoAttribute.fresh();
        tap.dialog("c", CALLER, CALLEE)
                .answered(
                        0,
                        sdp(A, "RTP/SAVP 0", key.line().strip()),
                        sdp(B, "RTP/SAVP 0", CryptoAttribute.fresh().line().strip()))
                .bye(2100);
        tap.stream(A, B).encrypted(key).send(100, 100);
        tap.stream(B, A).encrypted(CryptoAttribute.fresh()).send(101, 100);
        Imported capture = imported();

        assertThat(Tones.frequency(capture.get("c", "/streams/s1/audio.wav").bytes()))
                .isEqualTo(440);
        assertThat(capture.get("c", "/streams/s2/audio.wav").expect(409).detail())
                .contains("SRTP");
        assertThat(capture.faults("c")).isEmpty();
    }

    @Test
    void namesTheDirectionThatIsMissingAndTheHopBeyondARelay() {
        InetSocketAddress near = at(PBX, 10_000);
        InetSocketAddress far = at(PBX, 10_002);
        tap.dialog("c", CALLER, PBX).answered(0, sdp(A), sdp(near)).bye(5000);
        tap.dialog("c", PBX, CALLEE)
                .request(10, "INVITE", sdp(far))
                .respond(70, "INVITE", "200 OK", sdp(B))
                .request(95, "ACK", "")
                .bye(5002);
        tap.stream(A, near).send(100, 245);
        tap.stream(far, B).send(101, 245);
        tap.stream(near, A).send(100, 245);
        Imported capture = imported();

        assertThat(capture.faults("c")).containsExactly("error one-way-audio");
        assertThat(capture.flow("c").at("/findings/0/detail").asString())
                .contains("no RTP from 192.0.2.9:6000 to 192.0.2.5:10002");
        assertThat(capture.flow("c").path("failed").asBoolean()).isTrue();
    }

    @Test
    void seesThatPacketsToAPrivateAddressCannotArrive() {
        InetSocketAddress inside = at("192.168.1.20", 4000);
        tap.dialog("c", CALLER, CALLEE).answered(0, sdp(inside), sdp(B)).bye(5000);
        tap.stream(at(CALLER, 51_000), B).send(100, 245);
        tap.stream(B, inside).send(100, 245);
        InetSocketAddress other = at(CALLEE, 6002);
        tap.dialog("latched", CALLER, CALLEE)
                .answered(0, sdp(at(inside, 4002)), sdp(other))
                .bye(5000);
        tap.stream(at(CALLER, 51_002), other).send(100, 245);
        tap.stream(other, at(inside, 4002)).send(100, 3);
        tap.stream(other, at(CALLER, 51_002)).send(160, 242);
        Imported capture = imported();

        assertThat(capture.faults("c")).containsExactly("error one-way-audio");
        assertThat(capture.flow("c").at("/findings/0/detail").asString())
                .contains("192.168.1.20:4000", "192.0.2.1:51000");
        assertThat(capture.faults("latched")).isEmpty();
    }

    @Test
    void findsLossAStopAndTheWrongCodec() {
        call().bye(12_000);
        tap.stream(A, B).losing(n -> n % 10 == 3).send(100, 595);
        tap.stream(B, A).send(100, 200);
        InetSocketAddress c = at(CALLER, 4002);
        InetSocketAddress d = at(CALLEE, 6002);
        tap.dialog("wrong", CALLER, CALLEE).answered(0, sdp(c), sdp(d)).bye(4000);
        tap.stream(c, d).type(18, 8000).send(100, 195);
        tap.stream(d, c).send(100, 195);
        Imported capture = imported();

        assertThat(capture.faults("c")).containsExactlyInAnyOrder("warning poor-audio", "warning audio-stopped");
        assertThat(capture.faults("wrong")).containsExactly("error audio-unusable");
    }

    @Test
    void aHoldIsNeitherLossNorAGap() {
        call().answered(2100, sdp(A, "RTP/AVP 0", "a=sendonly"), sdp(B, "RTP/AVP 0", "a=recvonly"))
                .answered(8000, sdp(A), sdp(B))
                .bye(10_100);
        tap.stream(A, B).send(100, 100).send(8100, 100);
        tap.stream(B, A).send(100, 100).skip(300).send(8100, 100);
        Imported capture = imported();

        assertThat(capture.faults("c")).isEmpty();
        assertThat(capture.get("c", "/streams").items()).allSatisfy(stream -> {
            assertThat(stream.path("lost").asInt()).isZero();
            assertThat(stream.path("timeline").findValuesAsString("state")).contains("on-hold");
        });
        assertThat(capture.get("c", "/ladder.txt").body()).contains("re-INVITE hold", "re-INVITE resume");
    }

    @Test
    void audioThatLeavesTheCapturesSightIsNotBlamed() {
        call().answered(2100, sdp(at("192.0.2.77", 4000)), sdp(B)).bye(30_000);
        tap.stream(A, B).send(100, 105);
        tap.stream(B, A).send(100, 105);
        tap.dialog("no-rtp", CALLER, CALLEE)
                .answered(0, sdp(at(CALLER, 4002)), sdp(at(CALLEE, 6002)))
                .bye(30_000);
        tap.dialog("no-bye", CALLER, CALLEE).answered(0, sdp(at(CALLER, 4004)), sdp(at(CALLEE, 6004)));
        tap.stream(at(CALLER, 4004), at(CALLEE, 6004)).send(100, 100);
        tap.stream(at(CALLEE, 6004), at(CALLER, 4004)).send(100, 100);
        Imported capture = imported();

        assertThat(List.of("c", "no-rtp", "no-bye"))
                .allSatisfy(id -> assertThat(capture.faults(id)).isEmpty());
    }

    @Test
    void aCaptureOfOneSideIsNotBlamed() {
        tap.healthy("c", 0, 4000);
        CaptureWriter file = new CaptureWriter();
        tap.packets().stream()
                .filter(packet -> packet.source().getAddress().equals(CALLER.getAddress()))
                .forEach(packet -> file.udp(packet.micros(), packet.source(), packet.destination(), packet.bytes()));
        Imported capture = Imported.of(
                rung,
                file.udp(Wiretap.START_MICROS + 90_000_000, PBX, PBX, "later").bytes());

        assertThat(capture.faults("c")).isEmpty();
        assertThat(capture.flow("c").path("outcome").asString()).isEqualTo("pending");
        assertThat(capture.flow("c").path("failed").asBoolean()).isFalse();
        assertThat(capture.get("c", "/streams").text("items.0.packets")).isEqualTo("100");
    }

    @Test
    void portsThatAreUsedAgainBelongToTheNextCallAndStrayRtpIsCounted() {
        tap.healthy("first", 0, 4000).healthy("second", 3000, 4000);
        tap.stream(at(PBX, 1000), at(PBX, 2000)).send(0, 30);
        Imported capture = imported();

        for (String id : List.of("first", "second")) {
            assertThat(capture.get(id, "/streams").items())
                    .extracting(stream -> stream.path("packets").asInt())
                    .containsExactly(100, 100);
            assertThat(capture.faults(id)).isEmpty();
        }
        assertThat(capture.reply().at("skipped").toString()).isEqualTo("{\"untied-rtp\":30}");
    }

    @Test
    void headersAloneGiveFiguresAndNoVerdictOfSilence() {
        call().bye(2100);
        tap.stream(A, B).losing(n -> n == 50).send(100, 100);
        tap.stream(B, A).send(100, 100);
        CaptureWriter file = new CaptureWriter();
        tap.packets()
                .forEach(packet -> file.snapLength(packet.source().getPort() == 5060 ? 2000 : 60)
                        .udp(packet.micros(), packet.source(), packet.destination(), packet.bytes()));
        Imported capture = Imported.of(rung, file.bytes());

        assertThat(capture.reply().text("skipped.truncated")).isEqualTo("199");
        assertThat(capture.get("c", "/streams").text("items.0.lost")).isEqualTo("1");
        assertThat(capture.flow("c").path("findings")).isEmpty();
        assertThat(capture.get("c", "/streams/s1/audio.wav").expect(409).detail())
                .contains("cut");
    }
}
