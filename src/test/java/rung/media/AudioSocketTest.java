package rung.media;

import static org.assertj.core.api.Assertions.assertThat;
import static rung.media.SocketSound.awaitNote;
import static rung.media.SocketSound.note;
import static rung.media.stream.EngineFixture.until;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rung.media.codec.Codec;
import rung.media.hearing.Signals;
import rung.testing.Events;
import rung.testing.FarAudio;
import rung.testing.Installed;
import rung.testing.PeerMessage;
import rung.testing.PeerProcess;
import rung.testing.Reply;
import rung.testing.TestRung;
import rung.testing.Tones;
import tools.jackson.databind.JsonNode;

class AudioSocketTest extends PhoneFixture {
    private static final String MARK = "{\"type\": \"mark\", \"name\": \"m\"}";

    AudioSocketTest() {
        super(TestRung.shared());
    }

    /** Calls a phone of the same Rung that echoes. */
    private String callEcho(String codec) {
        createPhone(Map.of("codecs", codec, "audio", "echo"));
        return path(rung.post("/api/phones/" + phone + "/invite", Map.of("to", phoneUri(), "audio", "silence")));
    }

    @ParameterizedTest(name = "{2} Hz in {0}, at {1} samples a second")
    @CsvSource({"pcmu, 48000, 1000", "g722, 16000, 6000", "opus, 24000, 10000", "opus, 8000, 700"})
    void aNoteComesBackFromAnEchoToEveryListener(String codec, int rate, int hertz) {
        String call = callEcho(codec);
        try (Events speaker = rung.socket(call + "/audio?rate=" + rate);
                Events listener = rung.socket(call + "/audio?rate=48000&phone=" + phone)) {
            assertThat(speaker.next("hello").path("rate").asInt()).isEqualTo(rate);

            speaker.send(note(hertz, rate, 5000)).join();

            awaitNote(speaker, hertz, rate);
            awaitNote(listener, hertz, 48_000);
        }
    }

    @Test
    void soundInPiecesOfAnySizeIsSentWholeAndThenThePhoneHasItsToneBack() {
        createPhone(Map.of());
        String call = callPeer();
        byte[] sound = note(1000, 8000, 300);
        try (Events speaker = rung.socket(call + "/audio?rate=8000")) {
            Random sizes = new Random(1);
            for (int at = 0, end; at < sound.length; at = end) {
                end = Math.min(sound.length, at + 1 + sizes.nextInt(700));
                speaker.send(Arrays.copyOfRange(sound, at, end)).join();
            }
            speaker.send(MARK);
            speaker.send("{\"type\": \"release\"}");

            speaker.next("talking");
            assertThat(speaker.next("mark").path("played").asBoolean()).isTrue();
            assertThat(packetsOf(1000)).isEqualTo(15);
            rtp.next(packet -> has(packet, 440));
        }
    }

    @Test
    void whatAClientLeavesBehindIsPlayed() {
        createPhone(Map.of());
        Events speaker = rung.socket(callPeer() + "/audio?rate=8000");

        speaker.send(note(1000, 8000, 400)).join();
        speaker.leave();

        assertThat(packetsOf(1000)).isEqualTo(20);
        rtp.next(packet -> has(packet, 440));
    }

    @Test
    void oneSpeaksAndAnotherIsToldSoUntilTheFirstHasGone() {
        createPhone(Map.of());
        String call = callPeer();
        try (Events first = rung.socket(call + "/audio?rate=8000");
                Events second = rung.socket(call + "/audio?rate=8000")) {
            first.send(note(1000, 8000, 20_000)).join();
            first.next("talking");

            second.send(note(2000, 8000, 100)).join();
            second.send(note(2000, 8000, 100)).join();
            second.send(MARK);

            List<JsonNode> told = second.until(event -> event.has("played"));
            assertThat(told).map(event -> event.path("code").asString("")).containsOnlyOnce("floor-taken");
            assertThat(told.get(told.size() - 1).path("played").asBoolean()).isFalse();
            rtp.next(packet -> has(packet, 1000));

            first.leave();
            until(() -> {
                second.send(note(2000, 8000, 100)).join();
                return has(rtp.next(), 2000);
            });
        }
    }

    @Test
    void clearCutsItShortAndAHoldIsNotCalledPlayed() {
        createPhone(Map.of());
        String call = callPeer();
        try (Events speaker = rung.socket(call + "/audio?rate=8000")) {
            speaker.send(note(1000, 8000, 25_000)).join();
            speaker.send(MARK);
            speaker.send("{\"type\": \"clear\"}");
            assertThat(speaker.next("mark").path("played").asBoolean()).isFalse();

            CompletableFuture<Reply> change = rung.postAsync(call + "/reinvite");
            sip.response(sip.awaitRequest("INVITE"), 200)
                    .sdp(rtp.sdp("a=sendonly"))
                    .send();
            change.join().ok();
            rtp.awaitQuiet();
            speaker.send(note(1000, 8000, 100)).join();
            speaker.send(MARK);
            assertThat(speaker.next("mark").path("played").asBoolean()).isFalse();
        }
    }

    @Test
    void aClientThatJoinsWhileItRingsHearsEarlyMediaThenDigitsAndTheEnd() {
        createPhone(Map.of());
        CompletableFuture<Reply> dialled = dial(sip.uri("far"));
        PeerMessage ringing = sip.awaitRequest("INVITE");
        try (Events listener = rung.socket("/api/calls/latest/audio?phone=" + phone);
                FarAudio far = new FarAudio().aimAt(ringing)) {
            sip.response(ringing, 183).sdp(far.sdp()).send();
            far.send(FarAudio.Mode.SOUND);
            awaitNote(listener, 1000, 16_000);

            far.send(FarAudio.Mode.IDLE);
            sip.response(ringing, 200).sdp(rtp.sdp()).send();
            String call = path(dialled.join());
            rtp.aimAt(ringing.body()).next();
            rtp.press(101, 7, 1);
            JsonNode digit = listener.next("digit");
            assertThat(List.of(digit.path("key").asString(), digit.path("mode").asString()))
                    .containsExactly("7", "rtp");

            rung.postAsync(call + "/bye");
            sip.respond(sip.awaitRequest("BYE"), 200);
            listener.next("ended");
            assertThat(listener.closed()).succeedsWithin(10, TimeUnit.SECONDS).isEqualTo("1000 The call has ended.");
            assertRefused(call + "/audio", 409, "ended");
        }
    }

    @Test
    void aSpeakerIsToldOfTheReplyAndOfATone() {
        createPhone(Map.of("audio", "silence"));
        CompletableFuture<Reply> dialled = dial(sip.uri("far"));
        PeerMessage ringing = sip.awaitRequest("INVITE");
        try (TalkingPeer far = new TalkingPeer()) {
            far.reply(600, Signals.tones("2100/1000", -20));
            far.start(ringing.body());
            sip.response(ringing, 200).sdp(far.rtp.sdp()).send();
            try (Events speaker = rung.socket(path(dialled.join()) + "/audio?rate=8000")) {
                speaker.send(note(1000, 8000, 200)).join();

                assertThat(speaker.next("reply").path("ms").asInt()).isGreaterThan(400);
                assertThat(speaker.next("tone-started").path("kind").asString()).isEqualTo("fax");
                assertThat(speaker.next("tone-stopped").path("ms").asInt()).isPositive();
            }
        }
    }

    @Test
    void aRefusalSaysWhy() {
        createPhone(Map.of());
        String call = callPeer();

        assertRefused(call + "/audio?rate=44100", 400, "8000, 16000, 24000, 48000");
        assertRefused(call + "/audio?rat=8000", 400, "Did you mean \"rate\"?");
        assertRefused(call + "/audio?phone=", 400, "is empty");
        assertRefused(call + "/audio?phone=another", 404, "is not one of phone");
        assertRefused("/api/calls/c0/audio", 404, "c0");
        assertThat(rung.get(call + "/audio").expect(400).detail()).contains("is a WebSocket");
        Reply mute = rung.post("/api/phones/" + phone + "/invite", Map.of("to", phoneUri(), "audio", "off"));
        assertRefused(path(mute) + "/audio", 409, "audio is off");
    }

    @Test
    void aBadFrameIsNamed() {
        createPhone(Map.of());
        try (Events client = rung.socket(callPeer() + "/audio")) {
            for (String text : List.of(
                    "hello",
                    "[]",
                    "{\"type\": {}}",
                    " ".repeat(50_000) + MARK,
                    MARK.replace("m\"", "m".repeat(99) + "\""))) {
                client.send(text);
                assertThat(client.next("error").path("code").asString()).isEqualTo("bad-message");
            }
            client.send(MARK);
            assertThat(client.next("mark").path("name").asString()).isEqualTo("m");

            client.send(Tones.wav(1000, 1));

            assertThat(client.next("error").path("detail").asString()).contains("WAV file");
            assertThat(client.closed())
                    .succeedsWithin(10, TimeUnit.SECONDS)
                    .asString()
                    .startsWith("1003");
        }
    }

    @Test
    void theExampleAsksAndSavesTheAnswer(@TempDir Path dir) throws Exception {
        Installed.require(
                Files.isDirectory(Path.of("/usr/lib/python3/dist-packages/websockets")),
                "python3-websockets is not installed");
        run(dir, Installed.require("espeak-ng").toString(), "-w", "raw.wav", "Is anybody there?");
        run(
                dir,
                Installed.require("sox").toString(),
                "raw.wav",
                "-r",
                "16000",
                "question.wav",
                "silence",
                "1",
                "0.01",
                "1%",
                "reverse",
                "silence",
                "1",
                "0.01",
                "1%",
                "reverse");
        String url = rung.url(callEcho("g722") + "/audio").replaceFirst("http", "ws");

        String printed = run(
                dir,
                "/usr/bin/python3",
                Path.of("examples/speak.py").toAbsolutePath().toString(),
                "question.wav",
                "answer.wav",
                url);

        assertThat(printed).containsSubsequence("talking", "speech-started", "\"played\":true", "speech-stopped");
        assertThat(energy(dir.resolve("answer.wav")) / energy(dir.resolve("question.wav")))
                .isBetween(0.8, 1.2);
    }

    private static double energy(Path wav) throws Exception {
        double sum = 0;
        for (short sample : Wavs.samples(Files.readAllBytes(wav))) {
            sum += sample * sample;
        }
        return sum;
    }

    private static String run(Path dir, String... command) {
        try (PeerProcess process = new PeerProcess(dir, List.of(command))) {
            return process.awaitSuccess();
        }
    }

    private void assertRefused(String path, int status, String detail) {
        rung.expectSocketRefused(path, status);
        assertThat(rung.get(path).expect(status).detail()).contains(detail);
    }

    /** How many packets in a row have that note, from the first that has. */
    private int packetsOf(int hertz) {
        rtp.next(packet -> has(packet, hertz));
        int count = 1;
        while (has(rtp.next(), hertz)) {
            count++;
        }
        return count;
    }

    private static boolean has(RtpPeer.Packet packet, int hertz) {
        return Wavs.amplitude(Wavs.decode(Codec.PCMU, packet.payload()), hertz) > 7000;
    }
}
