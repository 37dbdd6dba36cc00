package rung.check;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.w3c.dom.Element;
import rung.diagnosis.Stage;
import rung.testing.Installed;
import rung.testing.Loopback;
import rung.testing.PeerMessage;
import rung.testing.PeerProcess;
import rung.testing.Reply;
import rung.testing.ScriptedPeer;
import rung.testing.TestRung;

class LineCheckTest {
    private final TestRung rung = TestRung.shared();
    private final ScriptedPeer peer = ScriptedPeer.udp();
    private final Stage stage = new Stage(rung, peer);

    @AfterEach
    void close() {
        stage.close();
    }

    @Test
    void passesOnTheLabAndLeavesThePhoneAsItWas() {
        String before = rung.get("/api/phones/alice").body();
        Reply report =
                rung.post("/api/phones/alice/check", Map.of("to", "echo")).expect(200);

        assertThat(verdicts(report)).isEqualTo("dns+ transport+ options+ register+ call+ audio+ hangup+");
        assertThat(report.text("steps.5.detail")).contains("PCMU", "0 lost");
        assertThat(report.at("steps.5.ms").asLong()).isGreaterThan(500);
        assertThat(rung.get("/api/phones/alice").body()).isEqualTo(before);
    }

    @Test
    void removesItsOwnBindingButNotThatOfARegisteredPhone() {
        answerAllBut("", 0);
        assertThat(verdicts(check(null).expect(200))).isEqualTo("dns+ transport+ options+ register+");
        assertThat(expiries()).containsExactly("300", "0");

        String before =
                stage.command("register", Map.of("expires", 900)).join().ok().body();
        check(null).expect(200);
        assertThat(expiries()).containsExactly("300", "0", "900", "900");
        assertThat(rung.get("/api/phones/" + stage.phone).body()).isEqualTo(before);
    }

    @Test
    void saysSoIfItsBindingCannotBeRemoved() {
        peer.onRequest(request -> peer.respond(request, "0".equals(request.header("Expires")) ? 500 : 200));
        assertThat(check(null).expect(200).text("steps.3.advice")).contains("could not remove its binding", "500");
    }

    @Test
    void stopsAtTheLayerThatFails() {
        stage.set("server", "pbx.rung.test");
        assertThat(verdicts(check(null).expect(502))).isEqualTo("dns! transport- options- register-");

        stage.set("server", "127.0.0.1:" + Loopback.freePort(), "transport", "tcp");
        Reply report = check(Map.of("to", "100")).expect(502);
        assertThat(verdicts(report)).isEqualTo("dns+ transport! options- register- call- audio- hangup-");
        assertThat(report.detail()).startsWith("The transport step failed.");
        assertThat(report.text("steps.1.advice")).contains("Nothing takes connections");
    }

    @Test
    void goesOnPastAServerThatIgnoresOptions() {
        answerAllBut("OPTIONS", 0);
        Reply report = check(Map.of("timeout", "500ms")).expect(502);
        assertThat(verdicts(report)).isEqualTo("dns+ transport+ options! register+");
        assertThat(report.text("steps.2.findings.0.code")).isEqualTo("no-response");
    }

    @Test
    void hangsUpACallThatHasNoAudio() {
        answerAllBut("OPTIONS", 404);
        Reply report =
                check(Map.of("to", "100", "register", false, "timeout", "2s")).expect(502);
        assertThat(verdicts(report)).isEqualTo("dns+ transport+ options+ call+ audio! hangup+");
        assertThat(report.text("steps.4.findings.0.code")).isEqualTo("one-way-audio");
        assertThat(report.text("steps.4.advice")).contains("rung.rtp.ports");
        peer.awaitRequest("BYE");
    }

    @Test
    void junitFailuresCarryTheLadder() throws Exception {
        answerAllBut("INVITE", 403);
        Reply report =
                stage.command("check?format=junit", Map.of("to", "100")).join().expect(502);
        Element suite = DocumentBuilderFactory.newInstance()
                .newDocumentBuilder()
                .parse(new ByteArrayInputStream(report.bytes()))
                .getDocumentElement();

        assertThat(report.header("Content-Type")).startsWith("application/xml");
        assertThat(List.of("tests", "failures", "skipped").stream().map(suite::getAttribute))
                .containsExactly("7", "1", "2");
        assertThat(suite.getElementsByTagName("failure").item(0).getTextContent())
                .containsSubsequence("|--- INVITE", "|<-- 403 <No> & \"never\"", "error: refused", "caller ID");
    }

    @Test
    void badInputSendsNothing() {
        check(Map.of("to", "sip:@@")).expect(400);
        check(Map.of("timeout", 0)).expect(400);
        stage.command("check?format=tap", null).join().expect(400);
        rung.post("/api/phones/nobody/check").expect(404);
        assertThat(peer.received()).isEmpty();
    }

    @Test
    void theScriptInTheDocsWorks(@TempDir Path dir) throws Exception {
        Installed.require("curl");
        Installed.require("jq");
        Matcher script =
                Pattern.compile("(?s)```sh\n(#!/bin/sh.*?)```").matcher(Files.readString(Path.of("docs/check.md")));
        assertThat(script.find()).isTrue();
        List<String> command = List.of(
                Installed.require("sh").toString(),
                Files.writeString(dir.resolve("call.sh"), script.group(1)).toString());

        try (TestRung fresh = TestRung.start();
                PeerProcess passing = new PeerProcess(dir, command, Map.of("RUNG", fresh.url("")))) {
            assertThat(passing.awaitSuccess()).containsSubsequence("alice", "bob", "INVITE", "180", "ACK", "BYE");
            assertThat(fresh.get("/api/calls?phone=bob").text("items.0.dtmfReceived"))
                    .isEqualTo("42#");
        }
        answerAllBut("REGISTER", 403);
        try (PeerProcess failing = new PeerProcess(dir, command, Map.of("RUNG", rung.url(""), "CALLER", stage.phone))) {
            assertThat(failing.awaitExit()).isNotZero();
            assertThat(failing.output()).contains("\"findings\"", "403");
        }
    }

    /** With a status of 0, the peer ignores that method. */
    private void answerAllBut(String method, int status) {
        peer.onRequest(request -> {
            if (!request.method().equals(method) && !request.method().equals("ACK")) {
                peer.respond(request, 200);
            } else if (request.method().equals(method) && status > 0) {
                peer.response(request, status).reason("<No> & \"never\"").send();
            }
        });
    }

    private Reply check(Object plan) {
        return stage.command("check", plan).join();
    }

    private List<String> expiries() {
        return peer.received().stream()
                .filter(message -> message.method().equals("REGISTER") && !message.retransmission())
                .map((PeerMessage message) -> message.header("Expires"))
                .toList();
    }

    /** Each step's name with + for passed, ! for failed and - for skipped. */
    private static String verdicts(Reply report) {
        return String.join(
                " ",
                report.at("steps")
                        .valueStream()
                        .map(step -> step.path("name").asString()
                                + (step.path("passed").asBoolean()
                                        ? "+"
                                        : step.path("skipped").asBoolean() ? "-" : "!"))
                        .toList());
    }
}
