package rung.release;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.springframework.util.FileSystemUtils;
import rung.release.Answers.Answer;
import rung.testing.PeerMessage;
import rung.testing.ScriptedPeer;
import rung.testing.TestRung;
import tools.jackson.databind.JsonNode;

/**
 * Writes a release's folder. Not part of {@code mvn verify}: run it once, with that release's source, as {@code mvn test
 * -Dtest=PinRelease -Drung.release=COMMIT}.
 */
class PinRelease {
    static final String PASSWORD = "0123 zoë\"";

    @Test
    void pin() throws IOException {
        Release release = Release.named(requireNonNull(System.getProperty("rung.release"), "-Drung.release"));
        assertThat(release.folder()).doesNotExist();
        Files.createDirectories(release.data());
        try (TestRung rung = TestRung.start()) {
            Surface.of(rung).write(release.surface());
        }
        try (TestRung rung = TestRung.start()) {
            phones(rung);
            labCalls(rung);
            peerTraffic(rung);
            rung.stop();
            FileSystemUtils.copyRecursively(rung.dataDir(), release.data());
            Files.delete(release.data().resolve("rung.lock"));
            long last = Answers.ask(rung, "SELECT max(seq) AS seq FROM sip")
                    .at("/0/seq")
                    .asLong();
            rung.restart();
            Answers.write(
                    release.answers(),
                    questions(rung, last).stream()
                            .map(question -> new Answer(question, Answers.ask(rung, question)))
                            .toList());
        }
    }

    /** Only alice stays registered, and at the lab, so that opening the data sends nothing elsewhere. */
    private static void phones(TestRung rung) {
        rung.put("/api/phones/desk", Map.of("address", "sip:1001@pbx.test", "password", PASSWORD))
                .ok();
        rung.put("/api/phones/trunk", """
                {"address": "sips:+4930123@trunk.test", "displayName": "Zoë \\"Z\\"", "password": "x", "authUser": "0201",
                 "server": "127.0.0.1:9", "transport": "tls", "tlsVerify": false, "answer": 486, "audio": "echo",
                 "codecs": ["pcma"], "srtp": "required", "record": true, "followTransfers": true,
                 "sessionExpires": "30m", "register": false}""").ok();
        rung.post("/api/phones/alice/register", Map.of("expires", 1234, "headers", Map.of("X-Pinned", "yes")))
                .ok();
    }

    private static void labCalls(TestRung rung) {
        rung.post("/api/phones/alice/invite", Map.of("to", "echo", "record", true, "srtp", "optional"))
                .ok();
        rung.get("/api/calls/latest?heard=true&wait=10s").ok();
        rung.post("/api/calls/latest/bye").ok();

        // More messages than a flow's row lists itself.
        rung.post("/api/phones/alice/invite", Map.of("to", "echo", "audio", "off"))
                .ok();
        rung.post("/api/calls/latest/dtmf", Map.of("digits", "123456789", "mode", "info"))
                .ok();
        rung.get("/api/calls/latest?dtmf=123456789&wait=10s").ok();
        rung.post("/api/calls/latest/bye").ok();

        rung.post("/api/phones/alice/invite", Map.of("to", "ring", "timeout", "200ms"))
                .expect(504);
        rung.post("/api/phones/desk/invite", Map.of("to", "1002")).expect(502);
        rung.post("/api/loads", Map.of("phone", "alice", "to", "486", "rate", 10, "count", 1));
        rung.post("/api/phones/alice/invite", Map.of("to", "silent", "timeout", "700ms"))
                .expect(504);
        rung.get("/api/flows/latest?state=finished&wait=1m").ok();
    }

    /** A call that comes back under a new Call-ID over TCP, and two malformed messages. */
    private static void peerTraffic(TestRung rung) {
        try (ScriptedPeer pbx = ScriptedPeer.udp();
                ScriptedPeer leg = ScriptedPeer.tcp()) {
            var call = rung.postAsync("/api/phones/desk/invite", Map.of("to", pbx.uri("+4930123")));
            PeerMessage invite = pbx.awaitRequest("INVITE");
            leg.request("INVITE", "sip:+4930123@127.0.0.1:" + rung.sipPort())
                    .set("From", "<sip:1001@pbx.test>;tag=b")
                    .sdp()
                    .send();
            leg.ack(leg.awaitResponse(486, "INVITE")).send();
            pbx.respond(invite, 486);
            call.join().expect(502);

            pbx.sendRaw(rung.sipPort(), new byte[] {'S', 'I', 'P', (byte) 0xff, 0, '\r', '\n'});
            pbx.awaitFinal(pbx.request("OPTIONS", "sip:alice@127.0.0.1:" + rung.sipPort())
                    .edit(text -> text.replace("Max-Forwards:", "Max-Forwards"))
                    .send());
        }
    }

    /** Each is bounded, so that later traffic leaves its answer alone. */
    private static List<String> questions(TestRung rung, long lastSeq) {
        String flows = "/api/flows?after=" + (lastSeq + 1);
        String messages = "/api/messages?after=0&limit=1000&before=" + (lastSeq + 1);
        List<String> questions = new ArrayList<>(List.of(
                "/api/phones/desk",
                "/api/phones/trunk",
                flows,
                flows + "&outcome=refused&q=486",
                messages,
                messages + "&kind=malformed",
                messages + "&phone=desk&direction=in&method=INVITE&status=486",
                "/api/calls?phone=desk&failed=true&direction=outgoing",
                "SELECT * FROM sip WHERE seq <= " + lastSeq + " ORDER BY seq"));
        for (JsonNode flow : rung.get(flows).items()) {
            String id = flow.get("id").asString();
            questions.addAll(List.of("/api/flows/" + id, "/api/calls?flow=" + id));
            if (flow.get("messages").asInt() > 32) {
                questions.addAll(List.of("/api/messages?flow=" + id, "/api/flows/" + id + "/capture.pcap"));
            }
        }
        for (JsonNode call : rung.get("/api/calls").items()) {
            String path = "/api/calls/" + call.get("id").asString();
            questions.add(path);
            if (call.get("recording").asBoolean() && !call.get("answered").isNull()) {
                questions.add(path + "/recording.wav");
            }
        }
        return questions;
    }
}
