package rung.sip;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import java.io.IOException;
import java.net.Socket;
import java.net.SocketException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.lifecycle.AfterContainer;
import net.jqwik.api.lifecycle.AfterProperty;
import net.jqwik.api.lifecycle.BeforeContainer;
import net.jqwik.api.lifecycle.BeforeProperty;
import org.slf4j.LoggerFactory;
import rung.testing.Draft;
import rung.testing.Loopback;
import rung.testing.PeerMessage;
import rung.testing.ScriptedPeer;
import rung.testing.TestRung;

/**
 * Mutated and truncated messages, sent to a running Rung. They name only hosts that do not resolve, and the start of
 * their Via is never touched, so whatever Rung sends in return goes to the test's own peer.
 */
class MangledSipPropertyTest {
    private static final String PHONE = "/api/phones/mangled";
    private static final String TARGET = "sip:mangled@rung.test";
    private static final List<String> PIECES = List.of(
            "",
            "",
            "\r\n",
            "\n",
            "\r\n\r\n",
            "\n ",
            " ",
            "\"",
            "\\",
            "<",
            ">",
            ":",
            ";",
            ",",
            "=",
            "\0",
            "@",
            "%",
            "[",
            "?",
            "-1",
            "0",
            "99999999999999999999",
            "ÿ",
            "/");
    private static final List<String> METHODS = List.of(
            "INVITE",
            "INVITE",
            "UPDATE",
            "INFO",
            "REFER",
            "NOTIFY",
            "PRACK",
            "OPTIONS",
            "MESSAGE",
            "ACK",
            "CANCEL",
            "SUBSCRIBE");
    private static final List<String> EXTRAS = List.of(
            "Session-Expires: 1800;refresher=uas",
            "Min-SE: 90",
            "Supported: timer, 100rel",
            "Require: 100rel",
            "RSeq: 1",
            "RAck: 1 1 INVITE",
            "Record-Route: <sip:a.test;lr>, <sip:b.test>",
            "Refer-To: <sip:c@c.test?Replaces=a%3Bto-tag%3Db%3Bfrom-tag%3Dc>",
            "Replaces: a;to-tag=b;from-tag=c",
            "Event: refer;id=1",
            "Subscription-State: active;expires=60",
            "Expires: 60",
            "Min-Expires: 7200",
            "Retry-After: 1",
            "WWW-Authenticate: Digest realm=\"r\", nonce=\"n\", qop=\"auth\", algorithm=SHA-256-sess");

    private final ListAppender<ILoggingEvent> log = new ListAppender<>();
    private final Logger root = (Logger) LoggerFactory.getLogger(Logger.ROOT_LOGGER_NAME);
    private static TestRung rung;
    private ScriptedPeer peer;
    private Random random;

    @BeforeContainer
    static void start() {
        rung = TestRung.start("rung.sip.address=127.0.0.1", "rung.sip.t1=50ms", "rung.lab.enabled=false");
    }

    @AfterContainer
    static void stop() {
        rung.close();
    }

    @BeforeProperty
    void listen() {
        peer = ScriptedPeer.udpAndTcp().lenient();
        rung.put(
                        PHONE,
                        Map.of(
                                "address",
                                TARGET,
                                "password",
                                "p",
                                "server",
                                peer.hostPort(),
                                "answer",
                                "auto",
                                "audio",
                                "off",
                                "followTransfers",
                                true))
                .ok();
        log.start();
        root.addAppender(log);
    }

    @AfterProperty
    void close() {
        root.detachAppender(log);
        peer.close();
    }

    @Provide
    Arbitrary<Long> seeds() {
        return Arbitraries.randomValue(Random::nextLong);
    }

    @Property(seed = "3261", tries = 12, shrinking = ShrinkingMode.OFF)
    void datagramsInAndOutOfACall(@ForAll("seeds") long seed) {
        random = new Random(seed);
        PeerMessage ok = peer.awaitFinal(peer.request("INVITE", TARGET)
                .to(rung.sipPort())
                .sdp()
                .edit(this::nameless)
                .send());
        assertThat(ok.status()).isEqualTo(200);
        peer.ack(ok).edit(this::nameless).send();
        long before = newestSeq();
        List<String> sent = new ArrayList<>();
        for (int i = 0; i < 100; i++) {
            Draft request = i % 2 == 0
                    ? peer.request(pick(METHODS), TARGET)
                    : peer.dialog(ok).request(pick(METHODS));
            byte[] bytes = mangle(request.edit(text -> text.replaceFirst("CSeq: \\d+", "CSeq: " + (sent.size() + 2))));
            ok.link().write(bytes);
            sent.add(new String(bytes, ISO_8859_1));
        }
        stillWorks();
        sent.removeIf(text -> text.matches("[\r\n]+"));
        assertThat(rung.get("/api/messages?limit=1000&direction=in&after=" + before)
                        .items())
                .map(message -> new String(WireTapTest.bytesOf(message), ISO_8859_1))
                .containsSubsequence(sent);
    }

    @Property(seed = "3263", tries = 60, shrinking = ShrinkingMode.OFF)
    void responsesToOurRequests(@ForAll("seeds") long seed) {
        random = new Random(seed);
        String method = pick(List.of("INVITE", "INVITE", "REGISTER", "SUBSCRIBE"));
        Map<String, Object> body = PeerTest.body("headers", Map.of("X-Seed", seed), "timeout", "1s");
        if (!method.equals("REGISTER")) {
            body.put("to", "bob");
        }
        if (method.equals("SUBSCRIBE")) {
            body.put("method", method);
        }
        rung.post(
                        PHONE + (method.equals("SUBSCRIBE") ? "/requests" : "/" + method.toLowerCase(Locale.ROOT))
                                + "?async=true",
                        body)
                .ok();
        PeerMessage request = peer.await(
                method,
                message ->
                        method.equals(message.method()) && Long.toString(seed).equals(message.header("X-Seed")));
        for (int status : List.of(180, 183, 183, pick(List.of(200, 302, 401, 422, 423, 503)), 200, 200)) {
            request.link().write(mangle(peer.response(request, status)));
        }
        stillWorks();
    }

    @Property(seed = "5626", tries = 60, shrinking = ShrinkingMode.OFF)
    void streams(@ForAll("seeds") long seed) throws IOException {
        random = new Random(seed);
        try (Socket socket = new Socket(Loopback.V4, rung.sipPort())) {
            socket.setSoTimeout(10_000);
            for (int i = 0; i < 5; i++) {
                socket.getOutputStream().write(mangle(peer.request(pick(METHODS), TARGET)));
            }
            socket.shutdownOutput();
            socket.getInputStream().readAllBytes();
        } catch (SocketException closedByRung) {
            // Its answer to a stream that it cannot frame.
        }
        stillWorks();
    }

    private void stillWorks() {
        PeerMessage options = peer.request("OPTIONS", TARGET).to(rung.sipPort()).send();
        assertThat(peer.awaitFinal(options).status()).isEqualTo(200);
        rung.get("/api/messages?wait=10s&status=200&callId=" + options.callId()).ok();
        assertThat(List.copyOf(log.list))
                .filteredOn(event -> event.getLevel().isGreaterOrEqual(Level.ERROR))
                .isEmpty();
    }

    private byte[] mangle(Draft draft) {
        for (int i = 0; i < 4; i++) {
            String[] header = pick(EXTRAS).split(": ", 2);
            draft.header(header[0], header[1]);
        }
        String text = nameless((random.nextBoolean() ? draft.sdp() : draft).text());
        int viaStart = text.indexOf("\r\nVia: ");
        int viaEnd = text.indexOf(";", viaStart) + 1;
        StringBuilder startLine = new StringBuilder(text.substring(0, viaStart));
        StringBuilder rest = new StringBuilder(text.substring(viaEnd));
        for (int edits = 1 + random.nextInt(3); edits > 0; edits--) {
            StringBuilder part = random.nextInt(8) == 0 ? startLine : rest;
            int at = random.nextInt(part.length() + 1);
            part.replace(at, at + pick(List.of(0, 0, 0, 1, 1, 1, 2, 9, 30, 9999)), pick(PIECES));
        }
        return (startLine + text.substring(viaStart, viaEnd) + "rport;" + rest).getBytes(ISO_8859_1);
    }

    private String nameless(String text) {
        return text.replaceAll("@127\\.0\\.0\\.1:\\d+", "@peer.test");
    }

    private long newestSeq() {
        return rung.get("/api/messages?last=1").at("items.0.seq").asLong(0);
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
