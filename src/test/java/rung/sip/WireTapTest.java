package rung.sip;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import rung.testing.Draft;
import rung.testing.PeerMessage;
import rung.testing.ScriptedPeer;
import rung.testing.TestCertificates;
import tools.jackson.databind.JsonNode;

/** The trace against a scripted peer's own record of the bytes. */
class WireTapTest extends PeerTest {
    @ParameterizedTest
    @ValueSource(strings = {"udp", "tcp", "tls"})
    void traceEqualsThePeersRecord(String transport) {
        ScriptedPeer server = server(
                switch (transport) {
                    case "udp" -> ScriptedPeer.udp();
                    case "tcp" -> ScriptedPeer.tcp();
                    default -> ScriptedPeer.tls(TestCertificates.SERVER.context());
                });
        long before = rung.get("/api/messages?last=1").at("items.0.seq").asLong(0);

        // A refusal, which the stack acknowledges on its own, and over UDP retransmissions both ways.
        var call = begin("invite", "to", "bob", "expect", 486);
        PeerMessage invite = server.awaitRequest("INVITE");
        if (transport.equals("udp")) {
            server.awaitRetransmission(invite);
        }
        PeerMessage busy = server.response(invite, 486)
                .reason("Occupé")
                .header("x-odd  ", "folded\r\n\t value")
                .send();
        PeerMessage ack = server.awaitRequest("ACK");
        call.join().ok();
        if (transport.equals("udp")) {
            server.resend(busy);
            server.awaitRetransmission(ack);
        }

        // What is answered before any phone sees it, and what is not SIP at all.
        assertThat(List.of(
                                request(server, invite).edit(text -> text.replace("CSeq: 1", "CSeq: one")),
                                request(server, invite).edit(text -> text.replaceFirst("SIP/2.0\r\n", "SIP/3.0\r\n")))
                        .stream()
                        .map(draft -> answerTo(server, draft.send())))
                .containsExactly(400, 505);
        request(server, invite)
                .edit(text -> "GET / HTTP/1.1\r\nHost: rung\r\n\r\n")
                .send();
        byte[] notUtf8 = request(server, invite).header("Subject", "ÿþ").text().getBytes(ISO_8859_1);
        invite.link().write(notUtf8);
        server.awaitResponse(200, "OPTIONS");

        List<String> sent = new ArrayList<>(
                server.sent().stream().map(WireTapTest::describe).toList());
        sent.add("false " + new String(notUtf8, ISO_8859_1));
        eventually(() -> {
            List<JsonNode> stored = rung.get("/api/messages?limit=1000&after=" + before).items().stream()
                    .filter(message -> message.get("remote").asString().equals(server.hostPort()))
                    .toList();
            assertThat(describe(stored, "in")).isEqualTo(sent);
            assertThat(describe(stored, "out"))
                    .isEqualTo(server.received().stream()
                            .map(WireTapTest::describe)
                            .toList());
            assertThat(stored).allSatisfy(message -> {
                assertThat(message.get("transport").asString()).isEqualTo(transport);
                assertThat(message.get("local").asString())
                        .isEqualTo("127.0.0.1:" + invite.remote().getPort());
            });
            assertThat(stored)
                    .filteredOn(message -> message.get("kind").asString().equals("malformed"))
                    // The 400 repeats the CSeq that cannot be read.
                    .extracting(message -> message.get("direction").asString())
                    .containsExactly("in", "out", "in");
        });
    }

    private Draft request(ScriptedPeer server, PeerMessage earlier) {
        return server.request("OPTIONS", uri()).over(earlier);
    }

    private static int answerTo(ScriptedPeer server, PeerMessage request) {
        return server.await("a response", response -> request.branch().equals(response.branch()))
                .status();
    }

    private static String describe(PeerMessage message) {
        return message.retransmission() + " " + new String(message.bytes(), ISO_8859_1);
    }

    private static List<String> describe(List<JsonNode> stored, String direction) {
        return stored.stream()
                .filter(message -> message.get("direction").asString().equals(direction))
                .map(message ->
                        message.get("retransmission").asBoolean() + " " + new String(bytesOf(message), ISO_8859_1))
                .toList();
    }

    static byte[] bytesOf(JsonNode message) {
        return message.hasNonNull("rawBase64")
                ? Base64.getDecoder().decode(message.get("rawBase64").asString())
                : message.get("raw").asString().getBytes(UTF_8);
    }
}
