package rung.diagnosis;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import rung.media.Sdps;
import rung.testing.FarAudio;
import rung.testing.FarAudio.Mode;
import rung.testing.PeerMessage;
import rung.testing.Reply;
import rung.testing.ScriptedPeer;
import rung.testing.SideBySide;
import rung.testing.TestRung;
import rung.wire.FlowId;
import tools.jackson.databind.JsonNode;

/** What the figures, the timeline, the findings and the line check say of calls whose audio takes a turn. */
class AudioVerdictTest {
    /** A phone, and a far end that answers it. */
    private static final class Line implements AutoCloseable {
        final ScriptedPeer peer = ScriptedPeer.udp();
        final Stage stage = new Stage(TestRung.shared(), peer);
        final FarAudio far = new FarAudio();
        final FarAudio other = new FarAudio();
        PeerMessage invite;
        CompletableFuture<Reply> command;

        Line() {
            stage.set("audio", "tone");
        }

        void dial() {
            ring(stage.invite());
        }

        void check() {
            peer.onRequest(request -> {
                if (request.method().matches("OPTIONS|BYE")) {
                    peer.respond(request, 200);
                }
            });
            ring(stage.command("check", Map.of("to", "100", "register", false, "timeout", "2s")));
        }

        private void ring(CompletableFuture<Reply> started) {
            command = started;
            invite = peer.awaitRequest("INVITE");
            far.aimAt(invite);
            other.aimAt(invite);
        }

        void ringback() {
            peer.response(invite, 183).sdp(far.sdp()).send();
            far.send(Mode.SOUND).playFor(1000);
            far.send(Mode.DROPPED);
        }

        void answer() {
            peer.response(invite, 200).sdp(far.sdp()).send();
            peer.awaitRequest("ACK");
        }

        void reinvite(FarAudio audio) {
            peer.ack(peer.awaitFinal(peer.dialog(invite)
                            .request("INVITE")
                            .sdp(audio.sdp())
                            .send()))
                    .send();
        }

        Reply view(String query) {
            return stage.rung.get("/api/calls/" + command.join().ok().text("id") + query);
        }

        String finding(String code) {
            return Stage.words(stage.awaitFinding(invite, code));
        }

        List<JsonNode> complaints() {
            return stage.complaints(FlowId.of(invite.callId()));
        }

        @Override
        public void close() {
            stage.close();
            far.close();
            other.close();
        }
    }

    private final SideBySide cases = new SideBySide();

    @TestFactory
    List<DynamicTest> calls() {
        add("early media is heard, but not after the answer", AudioVerdictTest::ringbackOnly);
        add("audio stops after a re-INVITE", AudioVerdictTest::stopsAfterAMove);
        add("another port of the host is followed", AudioVerdictTest::anotherPort);
        add("sender reports with no block", AudioVerdictTest::noReportBlock);
        add("bursts that have passed", AudioVerdictTest::bursts);
        add("G.729 where PCMU was agreed", line -> unusable(line, Mode.G729, "wrong-codec", "18 (G729)"));
        add("SRTP where RTP was agreed", line -> unusable(line, Mode.TAGGED, "encrypted", "they are SRTP"));
        add("SRTP that fails authentication", AudioVerdictTest::wrongKey);
        add("a relay that counts through a hold, and direct media", AudioVerdictTest::holdAndDirectMedia);
        add("the line check fails on ringback alone", AudioVerdictTest::checkOnRingback);
        add("the line check passes 1% loss", AudioVerdictTest::checkOnSlightLoss);
        add("the line check fails if our audio does not arrive", AudioVerdictTest::checkOnDeafPeer);
        add("the line check ends on a call that is held with music", AudioVerdictTest::checkOnHold);
        add("the line check fails if the audio stops", AudioVerdictTest::checkOnAudioThatStops);
        return cases.run();
    }

    private void add(String name, Consumer<Line> test) {
        cases.add(name, () -> {
            try (Line line = new Line()) {
                test.accept(line);
            }
        });
    }

    private static void ringbackOnly(Line line) {
        line.dial();
        line.ringback();
        line.answer();

        assertThat(line.finding("one-way-audio")).startsWith("error").contains("early media");
        assertThat(line.view("?heard=true&wait=1s").ok().text("audio.heardAfterAnswer"))
                .isEqualTo("false");
        assertThat(line.view("?heardAfterAnswer=true&wait=50ms").expect(504).detail())
                .contains("early media");

        line.far.send(Mode.SOUND);
        line.view("?heardAfterAnswer=true&wait=10s").ok();
        line.stage.hangUp(line.view(""));
        Reply ended = line.view("");
        assertThat(states(ended, "received")).containsSubsequence("early flowing", "missing", "flowing");
        assertThat(states(ended, "sent"))
                .containsSubsequence("early flowing", "flowing")
                .doesNotContain("missing");
    }

    private static void stopsAfterAMove(Line line) {
        line.dial();
        line.answer();
        line.far.send(Mode.SOUND).playFor(200);
        line.far.send(Mode.IDLE);
        line.reinvite(line.other);

        assertThat(line.finding("audio-stopped"))
                .startsWith("error")
                .contains("after the re-INVITE", line.other.hostPort());
        assertThat(line.stage.pointedAt(line.complaints().get(0))).startsWith("INVITE");
    }

    private static void anotherPort(Line line) {
        line.dial();
        line.ringback();
        line.answer();
        line.other.send(Mode.SOUND).playFor(2000);

        Reply call = line.view("");
        assertThat(call.text("audio.remote")).isEqualTo(line.other.hostPort());
        assertThat(call.text("audio.heardAfterAnswer")).isEqualTo("true");
        assertThat(line.complaints()).isEmpty();
    }

    private static void noReportBlock(Line line) {
        line.dial();
        line.answer();
        line.far.deaf(true).withRtcp(true).send(Mode.SOUND);

        assertThat(line.finding("one-way-audio"))
                .startsWith("error")
                .contains("RTCP reports of " + line.far.hostPort(), "got none");
        assertThat(states(line.view(""), "sent")).endsWith("missing");
    }

    private static void bursts(Line line) {
        line.dial();
        line.answer();
        line.far.send(Mode.SOUND).playFor(1000);
        line.far.send(Mode.BURSTS).playFor(2000);
        line.far.send(Mode.SOUND).playFor(1000);

        assertThat(line.view("").at("audio.jitterMs").asDouble()).isLessThan(30);
        assertThat(line.finding("poor-audio"))
                .containsPattern("ms of jitter for [\\d.]+ s from [12]\\.\\d s after the answer");
    }

    private static void unusable(Line line, Mode mode, String cause, String words) {
        line.dial();
        line.answer();
        line.far.send(mode);

        assertThat(line.finding("audio-unusable"))
                .contains(words, line.far.hostPort())
                .doesNotContain("firewall");
        assertThat(line.complaints()).hasSize(1);
        Reply call = line.view("");
        assertThat(call.at("audio.packetsIgnored." + cause).asInt()).isGreaterThan(20);
        assertThat(call.text("audio.heard")).isEqualTo("false");
    }

    private static void wrongKey(Line line) {
        line.stage.set("audio", "tone", "srtp", "required");
        line.dial();
        line.peer
                .response(line.invite, 200)
                .sdp(line.far.sdp().replace("AVP", "SAVP") + Sdps.CRYPTO + "\r\n")
                .send();
        line.far.send(Mode.TAGGED);

        assertThat(line.finding("audio-unusable"))
                .contains("fail SRTP's authentication")
                .doesNotContain("firewall");
        assertThat(states(line.view(""), "received")).contains("rejected").doesNotContain("flowing", "silent");
    }

    private static void holdAndDirectMedia(Line line) {
        line.dial();
        line.answer();
        line.far.withRtcp(true).send(Mode.SOUND).playFor(700);
        for (String action : List.of("hold", "resume")) {
            CompletableFuture<Reply> change = line.stage.act(line.view(""), action, null);
            boolean hold = action.equals("hold");
            line.peer
                    .response(line.peer.awaitRequest("INVITE"), 200)
                    .sdp(line.far.sdp(hold ? "recvonly" : "sendrecv"))
                    .send();
            change.join().ok();
            line.far.send(hold ? Mode.DROPPED : Mode.SOUND).playFor(900);
        }
        line.reinvite(line.other);
        // The PBX goes on reporting, now with no block, and does so before the phone's first packet.
        line.far.send(Mode.DROPPED).playFor(600);
        line.other.send(Mode.SOUND).playFor(1400);
        line.reinvite(line.far);
        line.other.send(Mode.IDLE);
        line.far.send(Mode.SOUND).playFor(1200);

        Reply call = line.view("");
        assertThat(call.text("audio.packetsLost")).isEqualTo("0");
        assertThat(call.text("audio.remotePacketsLost")).isEqualTo("0");
        assertThat(call.at("audio.mos").asDouble()).isGreaterThan(4.3);
        assertThat(states(call, "received")).containsSubsequence("flowing", "on-hold", "flowing");
        assertThat(states(call, "sent")).containsOnly("flowing");
        assertThat(line.complaints()).isEmpty();
    }

    private static void checkOnRingback(Line line) {
        line.check();
        line.ringback();
        line.answer();

        assertThat(line.command.join().expect(502).detail())
                .startsWith("The audio step failed.")
                .contains("early media");
    }

    private static void checkOnSlightLoss(Line line) {
        line.check();
        line.answer();
        line.far.withRtcp(true).send(Mode.SLIGHTLY_LOSSY);

        Reply report = line.command.join().expect(200);
        assertThat(report.at("steps.4.ms").asLong()).isGreaterThan(5000);
        assertThat(report.text("steps.4.detail")).contains("reports that our audio arrives");
    }

    private static void checkOnDeafPeer(Line line) {
        line.check();
        line.answer();
        line.far.deaf(true).withRtcp(true).send(Mode.SOUND);

        assertThat(line.command.join().expect(502).text("steps.4.findings.0.code"))
                .isEqualTo("one-way-audio");
    }

    private static void checkOnHold(Line line) {
        line.check();
        line.answer();
        line.peer
                .ack(line.peer.awaitFinal(line.peer
                        .dialog(line.invite)
                        .request("INVITE")
                        .sdp(line.far.sdp("sendonly"))
                        .send()))
                .send();
        line.far.send(Mode.SOUND);

        assertThat(line.command.join().expect(200).text("steps.4.detail")).contains("No RTCP report");
    }

    private static void checkOnAudioThatStops(Line line) {
        line.check();
        line.answer();
        line.far.send(Mode.SOUND).playFor(1200);
        line.far.send(Mode.IDLE);

        assertThat(line.command.join().expect(502).text("steps.4.findings.0.code"))
                .isEqualTo("audio-stopped");
    }

    /** Without the brief gaps that a busy machine makes, between two steps of the signalling or anywhere. */
    private static List<String> states(Reply call, String direction) {
        return call.at("audio.timeline." + direction)
                .valueStream()
                .filter(span -> span.path("ms").asInt() >= 1000
                        || !span.path("state").asString().equals("missing"))
                .map(span -> (span.path("early").asBoolean() ? "early " : "")
                        + span.path("state").asString())
                .toList();
    }
}
