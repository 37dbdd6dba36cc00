package rung.sip;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import rung.testing.DnsServer;
import rung.testing.Draft;
import rung.testing.PeerMessage;
import rung.testing.Reply;
import rung.testing.ScriptedPeer;
import rung.testing.TestCertificates;
import rung.testing.TestRung;
import tools.jackson.databind.JsonNode;

/** For tests of one phone against scripted peers. They share a Rung with a short T1, a certificate and a DNS server. */
public abstract class PeerTest {
    protected static final String PASSWORD = "open sesame";
    protected static final int T1_MS = 100;
    protected static final DnsServer DNS = new DnsServer();
    private static final AtomicInteger NAMES = new AtomicInteger();
    private static TestRung quick;

    protected final TestRung rung;
    protected final String name = "p" + NAMES.incrementAndGet();
    protected final String path = "/api/phones/" + name;
    private final List<ScriptedPeer> peers = new ArrayList<>();

    protected PeerTest() {
        this(quick());
    }

    protected PeerTest(TestRung rung) {
        this.rung = rung;
    }

    private static synchronized TestRung quick() {
        if (quick == null) {
            List<String> settings = new ArrayList<>(List.of(TestCertificates.SERVER.rungSettings()));
            settings.addAll(List.of(
                    "rung.sip.t1=" + T1_MS + "ms", "rung.sip.keep-alive=200ms", "rung.dns.server=" + DNS.hostPort()));
            quick = TestRung.start(settings.toArray(String[]::new));
            Runtime.getRuntime().addShutdownHook(new Thread(quick::close));
        }
        return quick;
    }

    @AfterEach
    protected void deletePhoneAndClosePeers() {
        peers.forEach(PeerTest::agreeable);
        rung.delete(path);
        peers.forEach(ScriptedPeer::close);
    }

    /** Closes the peer after the test. */
    protected ScriptedPeer peer(ScriptedPeer peer) {
        peers.add(peer);
        return peer;
    }

    /** Makes the peer answer every request with 200. */
    protected static ScriptedPeer agreeable(ScriptedPeer peer) {
        return answering(peer, 200);
    }

    protected static ScriptedPeer answering(ScriptedPeer peer, int status) {
        return peer.onRequest(request -> {
            if (!request.method().equals("ACK")) {
                peer.respond(request, status);
            }
        });
    }

    /** Creates or replaces the test's phone; {@code fields} are names and values in turn. */
    protected Reply phone(Object... fields) {
        Map<String, Object> body = body("address", name + "@pbx.test", "password", PASSWORD, "audio", "off");
        body.putAll(body(fields));
        return rung.put(path, body).ok();
    }

    /** Creates the test's phone with this peer as its server. */
    protected ScriptedPeer server(ScriptedPeer peer, Object... fields) {
        phone(Stream.concat(Stream.of("server", peer.uri("x").replace("x@", "")), Stream.of(fields))
                .toArray());
        return peer(peer);
    }

    protected CompletableFuture<Reply> begin(String command, Object... fields) {
        return rung.postAsync(path + "/" + command, body(fields));
    }

    protected Reply run(String command, Object... fields) {
        return begin(command, fields).join();
    }

    protected Reply options(String to) {
        return run("requests", "method", "OPTIONS", "to", to);
    }

    protected Reply awaitState(String state) {
        return rung.get(path + "?wait=10s&state=" + state).ok();
    }

    /** Where a peer reaches the test's phone over UDP or TCP. */
    protected String uri() {
        return "sip:" + name + "@127.0.0.1:" + rung.sipPort();
    }

    protected List<JsonNode> trace() {
        return rung.get("/api/messages?limit=1000&phone=" + name).ok().items();
    }

    protected static Map<String, Object> body(Object... fields) {
        Map<String, Object> body = new HashMap<>();
        for (int i = 0; i < fields.length; i += 2) {
            body.put((String) fields[i], fields[i + 1]);
        }
        return body;
    }

    protected static List<String> findings(Reply problem) {
        return problem.at("findings")
                .valueStream()
                .map(finding -> finding.get("code").asString())
                .toList();
    }

    protected static void eventually(Runnable assertion) {
        await().pollDelay(Duration.ZERO).pollInterval(Duration.ofMillis(20)).untilAsserted(assertion::run);
    }

    /** The phone's newest call, once it is in that state. */
    protected String call(String state) {
        return "/api/calls/"
                + rung.get("/api/calls?wait=10s&state=" + state + "&phone=" + name)
                        .ok()
                        .text("items.0.id");
    }

    /** Completes an INVITE of the peer's to a phone that answers by itself. Returns the 200. */
    protected static PeerMessage answered(ScriptedPeer caller, Draft invite) {
        PeerMessage ok = caller.awaitFinal(invite.send());
        assertThat(ok.status()).as(ok.text()).isEqualTo(200);
        caller.ack(ok).send();
        return ok;
    }

    protected static ScriptedPeer secure() {
        return ScriptedPeer.tls(TestCertificates.SERVER.context());
    }
}
