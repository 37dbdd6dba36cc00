package rung.media;

import static org.assertj.core.api.Assertions.assertThat;
import static rung.media.hearing.Signals.cadence;
import static rung.media.hearing.Signals.digits;
import static rung.media.hearing.Signals.join;
import static rung.media.hearing.Signals.silence;
import static rung.media.hearing.Signals.speech;
import static rung.media.hearing.Signals.tones;

import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.MethodOrderer.OrderAnnotation;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.TestMethodOrder;
import rung.diagnosis.Stage;
import rung.testing.PeerMessage;
import rung.testing.Reply;
import rung.testing.ScriptedPeer;
import rung.testing.SideBySide;
import rung.testing.TestRung;
import rung.testing.Tones;
import rung.wire.FlowId;

/** What calls, findings, the line check and scenarios make of what a far end plays, and of when it does. */
@TestMethodOrder(OrderAnnotation.class)
class HearingCallsTest {
    private static final TestRung RUNG = TestRung.shared();
    private static final String BUSY = "480+620/500,0/500";
    private static final byte[] CLIP = Tones.wav(1000, 1);

    /** A busy machine sends a packet this late. */
    private static final long SLACK_MS = 200;

    private static final class Line implements AutoCloseable {
        final ScriptedPeer sip = ScriptedPeer.udp();
        final Stage stage = new Stage(RUNG, sip);
        final TalkingPeer far = new TalkingPeer();
        PeerMessage invite;
        String call;

        Line() {
            stage.set("audio", "silence");
            sip.onRequest(request -> {
                if (request.method().matches("OPTIONS|BYE|INFO")) {
                    sip.respond(request, 200);
                }
            });
        }

        void respond(int status) {
            invite = sip.awaitRequest("INVITE");
            far.start(invite.body());
            sip.response(invite, status).sdp(far.rtp.sdp()).send();
        }

        void dial(int status) {
            call = "/api/calls/"
                    + stage.command("invite?async=true", Map.of("to", sip.uri("far")))
                            .join()
                            .ok()
                            .text("id");
            respond(status);
            await(status == 200 ? "state=established" : "heard=true");
        }

        Reply await(String condition) {
            return RUNG.get(call + "?wait=10s&" + condition).ok();
        }

        Reply check() {
            var report = stage.command("check", Map.of("to", "100", "register", false, "timeout", "2s"));
            respond(200);
            return report.join();
        }

        /** A scenario that places the call, and then takes these steps. */
        Reply run(String... steps) {
            CompletableFuture<Reply> run = RUNG.postAsync(
                    "/api/runs",
                    "steps:\n- invite: {phone: " + stage.phone + ", to: '" + sip.uri("far") + "'}\n- "
                            + String.join("\n- ", steps));
            respond(200);
            return run.join();
        }

        /** Each as its severity, code and detail. */
        List<String> findings() {
            return flow("").at("findings")
                    .valueStream()
                    .filter(found -> !found.path("code").asString().equals("retransmissions"))
                    .map(found -> found.path("severity").asString() + " "
                            + found.path("code").asString() + ": "
                            + found.path("detail").asString())
                    .toList();
        }

        Reply flow(String part) {
            return RUNG.get("/api/flows/" + FlowId.of(invite.callId()) + part).ok();
        }

        @Override
        public void close() {
            stage.close();
            far.close();
        }
    }

    private final SideBySide cases = new SideBySide();

    @TestFactory
    List<DynamicTest> calls() {
        add("answered with a busy tone", HearingCallsTest::answeredBusy);
        add("a busy tone after speech", HearingCallsTest::busyAfterSpeech);
        add("a tone in early media, and then a refusal", HearingCallsTest::earlyTone);
        add("ringback and fax after the answer", HearingCallsTest::ringbackAndFax);
        add("a press as tones and as an event", HearingCallsTest::bothWays);
        add("our tones come back from an echo, and an echo phone stops them", HearingCallsTest::ownTones);
        add("the line check waits for a slow busy tone", HearingCallsTest::checkOnSlowBusy);
        add("the line check waits through ringback", HearingCallsTest::checkOnRingbackThenBusy);
        add("the line check names beeps that it does not know", HearingCallsTest::checkOnBeeps);
        add("a scenario fails on a busy tone", line -> scenarioOnBusy(line, "pause: 3s", 502));
        add("unless it expects one", line -> scenarioOnBusy(line, "expect: {soundAfterAnswer: busy}", 200));
        add("silence is no reply", line -> noReply(line, far -> {}));
        add("a steady sound is no reply", line -> noReply(line, far -> far.say(tones("1000/9000", -20))));
        add(
                "more of a cadence is no reply",
                line -> noReply(line, far -> far.say(cadence("440+480/600,0/900", -20, 9000))));
        add("the echo of our own tone is no reply", line -> {
            line.stage.set("audio", "tone");
            noReply(line, far -> far.echo(200));
        });
        for (String codec : List.of("pcma", "g722", "opus")) {
            cases.add("the lab's echo in " + codec, () -> labEcho(codec));
        }
        return cases.run();
    }

    /** Apart from the crowd, which on a cold JVM delays packets by more than these allow. */
    @TestFactory
    @Order(Integer.MAX_VALUE)
    List<DynamicTest> delays() {
        add("the delay of a reply", HearingCallsTest::replyDelay);
        add("the round trip", HearingCallsTest::roundTrip);
        add("a scenario holds a reply to its limit", HearingCallsTest::slowReply);
        add("a scenario holds an echo to its limit", HearingCallsTest::slowEcho);
        return cases.run();
    }

    private void add(String name, Consumer<Line> test) {
        cases.add(name, () -> {
            try (Line line = new Line()) {
                test.accept(line);
            }
        });
    }

    private static void labEcho(String codec) {
        RUNG.post("/api/runs", """
                phones: {a: {address: 'sip:hears-CODEC@rung.test', codecs: [CODEC]}}
                steps:
                - invite: {phone: a, to: echo}
                - expect: {heard: true, codec: CODEC}
                - echo-test
                - dtmf: {digits: "42#", mode: inband}
                - expect: {dtmf: "42#", maxEchoMs: 2000}
                """.replace("CODEC", codec)).ok();
    }

    private static void answeredBusy(Line line) {
        line.far.say(cadence(BUSY, -20, 9000));
        line.dial(200);

        assertThat(line.await("soundAfterAnswer=busy").text("audio.timeline.sounds.0.kind"))
                .isEqualTo("busy");
        assertThat(line.findings())
                .singleElement()
                .asString()
                .startsWith("error failure-tone: The call was answered, but what followed was a busy tone");
        assertThat(RUNG.get(line.call + "?sound=speech").expect(504).detail()).contains("no speech, only busy tone");
        assertThat(line.flow("/ladder.txt").body()).contains("lost, busy tone");
    }

    private static void busyAfterSpeech(Line line) {
        line.far.say(join(speech("en-us", "Thank you for calling, goodbye."), silence(1000), cadence(BUSY, -20, 9000)));
        line.dial(200);

        line.await("speaking=true");
        line.await("speaking=false");
        line.await("sound=busy");
        assertThat(line.findings()).singleElement().asString().startsWith("warning failure-tone");
    }

    private static void earlyTone(Line line) {
        line.far.say(tones("950/330,1400/330,1800/330", -20));
        line.dial(183);

        line.await("sound=sit");
        RUNG.get(line.call + "?soundAfterAnswer=sit").expect(504);
        assertThat(line.findings()).anyMatch(found -> found.startsWith("warning failure-tone"));

        line.sip.respond(line.invite, 404);
        line.sip.awaitRequest("ACK");
        line.await("state=ended");
        Awaitility.await().until(line::findings, all -> all.toString().contains("info failure-tone"));
    }

    private static void ringbackAndFax(Line line) {
        line.far.say(tones("440+480/1000,0/200,2100/3000", -20));
        line.dial(200);

        line.await("sound=fax");
        assertThat(line.findings())
                .map(found -> found.substring(0, found.indexOf(':')))
                .containsExactlyInAnyOrder("info ringback-after-answer", "info fax-tone");
    }

    private static void bothWays(Line line) {
        line.far.say(join(silence(200), digits("5", 400, 300, -15), digits("#", 100, 100, -15)));
        line.far.alsoSignal5(560);
        line.dial(200);

        assertThat(line.await("dtmf=%23").text("dtmfReceived")).isEqualTo("5#");
        assertThat(line.flow("/ladder.txt").body()).containsPattern("digits? 5?# as tones");
    }

    private static void ownTones(Line line) {
        line.stage.set("audio", "echo");
        line.far.echo(200);
        line.dial(200);

        RUNG.post(line.call + "/dtmf", Map.of("digits", "159D", "mode", "inband"))
                .ok();

        line.await("dtmf=159D");
        RUNG.get(line.call + "?wait=1s&dtmf=DD").expect(504);
        assertThat(line.await("").text("dtmfReceived")).isEqualTo("159D");
    }

    private static void replyDelay(Line line) {
        line.far.reply(600, speech("en-us", "All right."));
        line.dial(200);
        RUNG.post(line.call + "/play", CLIP).ok();

        assertThat(line.await("replied=true").at("audio.replyMs").asLong()).isBetween(600 - SLACK_MS, 600 + SLACK_MS);

        // The clip's sound has not begun when the command returns.
        byte[] late = Tones.wav(1000, 2);
        Arrays.fill(late, 44, late.length / 2, (byte) 0);
        RUNG.post(line.call + "/play?async=true", late).ok();
        RUNG.get(line.call + "?replied=true").expect(504);
    }

    private static void roundTrip(Line line) {
        line.stage.set("audio", "tone");
        line.far.echo(300);
        line.dial(200);

        assertThat(RUNG.post(line.call + "/echo-test").ok().at("audio.echoMs").asLong())
                .isBetween(300 - SLACK_MS, 300 + SLACK_MS);

        line.far.say(silence(4000));
        assertThat(RUNG.post(line.call + "/echo-test").expect(409).detail()).contains("No echo came back");
        assertThat(line.await("").text("audio.echoMs")).isNull();
    }

    private static void checkOnSlowBusy(Line line) {
        line.far.say(join(tones("400/400,0/750", -20), cadence("400/750,0/750", -20, 9000)));

        assertThat(line.check().expect(502).text("steps.4.detail")).contains("what followed was a busy tone");
    }

    private static void checkOnRingbackThenBusy(Line line) {
        line.far.say(join(tones("440+480/2000,0/1000", -20), cadence(BUSY, -20, 9000)));

        assertThat(line.check().expect(502).text("steps.4.detail")).contains("what followed was a busy tone");
    }

    private static void checkOnBeeps(Line line) {
        line.far.say(cadence("800/300,0/300", -20, 12_000));

        assertThat(line.check().ok().text("steps.4.detail")).contains("neither speech nor a tone that Rung knows");
    }

    private static void scenarioOnBusy(Line line, String step, int status) {
        line.far.say(cadence(BUSY, -20, 9000));

        line.run(step).expect(status);
    }

    private static void slowReply(Line line) {
        line.far.reply(800, tones("600/300", -20));

        Reply run = line.run(
                "play: {wav: " + Base64.getEncoder().encodeToString(CLIP) + "}",
                "expect: {maxReplyMs: 2000}",
                "expect: {maxReplyMs: 600, wait: 100ms}");

        assertThat(run.expect(502).text("steps.3.detail")).contains("had a reply after", "at most 600");
    }

    private static void slowEcho(Line line) {
        line.far.echo(400);

        Reply run = line.run("echo-test", "expect: {maxEchoMs: 2000}", "expect: {maxEchoMs: 300, wait: 100ms}");

        assertThat(run.expect(502).text("steps.3.detail")).contains("had its echo after", "at most 300");
    }

    private static void noReply(Line line, Consumer<TalkingPeer> behaviour) {
        behaviour.accept(line.far);

        Reply run = line.run("pause: 500ms", "dtmf: {digits: 1234}", "expect: {maxReplyMs: 5000, wait: 2s}");

        assertThat(run.expect(502).text("steps.3.detail")).contains("has had no reply");
    }
}
