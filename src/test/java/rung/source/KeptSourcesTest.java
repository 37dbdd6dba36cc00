package rung.source;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static rung.source.Wiretap.CALLEE;
import static rung.source.Wiretap.CALLER;
import static rung.source.Wiretap.PBX;
import static rung.source.Wiretap.at;
import static rung.source.Wiretap.sdp;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.Socket;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import rung.base.Hosts;
import rung.testing.Events;
import rung.testing.Kamailio;
import rung.testing.Loopback;
import rung.testing.Reply;
import rung.testing.TestRung;
import rung.trace.Trace;
import rung.wire.Datagram;

/** HEP and imports in a Rung with little room, and across a restart. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class KeptSourcesTest {

    private static final String OFFER = sdp(at(CALLER, 4000));
    private static final long LIMIT = 8 << 20;
    private static final int PORT = Loopback.freePort();

    @AutoClose
    private static TestRung rung;

    @BeforeAll
    static void start() {
        rung = TestRung.start("rung.hep.listen=127.0.0.1:" + PORT, "rung.trace.max-size=8MB");
    }

    @Test
    @Order(1)
    void kamailioMirrorsACallWithBothItsHops() {
        try (Kamailio kamailio = Kamailio.mirroringTo(PORT)) {
            for (String name : List.of("left", "right")) {
                rung.put(
                                "/api/phones/" + name,
                                Map.of(
                                        "address",
                                        "sip:" + name + "@127.0.0.1",
                                        "server",
                                        kamailio.hostPort(),
                                        "password",
                                        Kamailio.PASSWORD,
                                        "transport",
                                        name.equals("left") ? "udp" : "tcp",
                                        "answer",
                                        "auto"))
                        .ok();
                rung.post("/api/phones/" + name + "/register").ok();
            }
            Reply call =
                    rung.post("/api/phones/left/invite", Map.of("to", "right")).ok();
            rung.post("/api/calls/" + call.text("id") + "/bye").ok();
            String flow = rung.get("/api/flows?source=hep&wait=10s&callId=" + call.text("callId"))
                    .ok()
                    .text("items.0.id");
            rung.get("/api/messages?wait=10s&status=200&method=BYE&q=CSeq&flow=" + flow)
                    .ok();

            Reply mirrored =
                    rung.get("/api/flows/" + flow + "?state=finished&wait=10s").ok();
            assertThat(mirrored.text("callId")).isEqualTo(call.text("callId"));
            assertThat(mirrored.text("outcome")).isEqualTo("ok");
            assertThat(mirrored.at("findings").findValuesAsString("severity"))
                    .as(mirrored::body)
                    .doesNotContain("error", "warning");
            assertThat(rung.get("/api/messages?method=INVITE&kind=request&flow=" + flow)
                            .items())
                    .extracting(message -> message.path("transport").asString())
                    .containsExactly("udp", "udp", "tcp");
            assertThat(rung.get("/api/flows/" + flow + "/diff?with=" + call.text("flow"))
                            .ok()
                            .at("differences")
                            .findValuesAsString("field"))
                    .doesNotContain("status");
            for (String name : List.of("left", "right")) {
                rung.delete("/api/phones/" + name).ok();
            }
        }
    }

    @Test
    @Order(1)
    void aFlowFinishesThoughAResponseIsMirroredBeforeItsRequest() throws IOException {
        Wiretap tap = new Wiretap();
        tap.dialog("overtaken", CALLER, PBX).answered(1, OFFER, OFFER).bye(500);
        List<Datagram> sip = tap.packets();

        send(Stream.of(0, 1, 2, 4, 3)
                .map(sip::get)
                .map(old -> new Datagram(
                        System.currentTimeMillis() * 1000, old.source(), old.destination(), old.bytes(), old.length()))
                .map(packet -> HepPackets.v3(packet, Map.of()))
                .toArray(byte[][]::new));

        rung.get("/api/messages?source=hep&callId=overtaken&method=BYE&kind=request&wait=10s")
                .ok();
        assertThat(rung.get("/api/flows?source=hep&callId=overtaken").text("items.0.finished"))
                .isEqualTo("true");
    }

    @Test
    @Order(2)
    void takesEachVersionOnUdpAndTcpAndJoinsLegsByTheirCorrelationId() throws IOException {
        Wiretap tap = new Wiretap();
        tap.dialog("a", CALLER, PBX).between("1", "2").refused(1, OFFER, "404 Not Found");
        tap.dialog("b", CALLEE, CALLER).between("3", "4").refused(9001, OFFER, "486 Busy Here");
        List<Datagram> sip = tap.packets();
        Map<Integer, byte[]> correlated = Map.of(17, "one call".getBytes(UTF_8));
        Reply before = rung.get("/api/hep");
        send(
                HepPackets.v3(sip.get(0), correlated),
                HepPackets.v3(sip.get(0), correlated),
                HepPackets.v2(sip.get(1), ByteOrder.LITTLE_ENDIAN, 2),
                "not HEP at all".getBytes(UTF_8),
                HepPackets.v3(sip.get(0), Map.of(11, new byte[] {5})),
                HepPackets.v2(sip.get(2), ByteOrder.BIG_ENDIAN, 0));
        rung.get("/api/messages?source=hep&callId=a&method=ACK&wait=10s").ok();
        try (Socket tcp = new Socket(Loopback.V4, PORT)) {
            tcp.setTcpNoDelay(true);
            for (byte[] packet : List.of(
                    HepPackets.v3(sip.get(3), correlated),
                    HepPackets.v2(sip.get(4), ByteOrder.LITTLE_ENDIAN, 2),
                    HepPackets.v3(sip.get(5), Map.of()))) {
                for (int at = 0; at < packet.length; at += 5) {
                    tcp.getOutputStream().write(packet, at, Math.min(5, packet.length - at));
                }
            }
        }
        rung.get("/api/messages?source=hep&callId=b&method=ACK&wait=10s").ok();

        Reply first = rung.get("/api/flows?source=hep&callId=a");
        Reply second = rung.get("/api/flows?source=hep&callId=b");
        assertThat(first.text("items.0.related.0")).isEqualTo(second.text("items.0.id"));
        assertThat(rung.get("/api/messages?flow=" + first.text("items.0.id") + "," + second.text("items.0.id"))
                        .items())
                .extracting(message ->
                        Instant.parse(message.path("time").asString()).toEpochMilli() * 1000
                                + message.path("src").asString()
                                + message.path("raw").asString())
                .containsExactlyElementsOf(sip.stream()
                        .map(packet ->
                                packet.micros() + Hosts.format(packet.source()) + new String(packet.bytes(), UTF_8))
                        .toList());
        Reply status = rung.get("/api/hep");
        assertThat(Stream.of("skipped.not-hep", "duplicates", "others")
                        .map(count ->
                                status.at(count).asLong(0) - before.at(count).asLong(0)))
                .containsOnly(1L);
    }

    @Test
    @Order(3)
    void neitherPushesOutTheOwnTraceNorPassesTheLimit() throws IOException {
        String own = "/api/flows/"
                + rung.post("/api/phones/alice/invite", Map.of("to", "486", "expect", 486))
                        .ok()
                        .text("flow");
        try (Socket tcp = new Socket(Loopback.V4, PORT)) {
            for (Datagram packet : calls(2500).packets()) {
                tcp.getOutputStream().write(HepPackets.v3(packet, Map.of()));
            }
        }
        rung.get("/api/messages?source=hep&callId=call-2499&method=ACK&wait=20s")
                .ok();
        assertThat(rung.get("/api/flows?source=hep&callId=call-0").items()).isEmpty();

        Imported kept = Imported.of(rung, calls(900).pcap());
        assertThat(rung.post("/api/imports", calls(4000).pcap()).expect(413).detail())
                .contains("rung.trace.max-size");
        assertThat(rung.get("/api/imports").items()).hasSize(1);
        assertThat(kept.flow("call-0").path("sipStatus").asInt()).isEqualTo(404);
        rung.get(own).ok();
        try (Stream<Path> files = Files.walk(rung.dataDir())) {
            assertThat(files.mapToLong(file -> file.toFile().length()).sum()).isLessThan(LIMIT);
        }

        // As a recording would.
        try (Events events = rung.events("imports=true")) {
            rung.bean(Trace.class).account(4 << 20);
            rung.post("/api/phones/alice/invite", Map.of("to", "486", "expect", 486))
                    .ok();
            assertThat(events.next("importDeleted").path("importDeleted").asString())
                    .isEqualTo(kept.id());
            rung.bean(Trace.class).account(-4 << 20);
        }
    }

    @Test
    @Order(4)
    void bothSurviveARestartAndAPasswordKeepsStrangersOut() throws IOException {
        byte[] pcap = new Wiretap().healthy("kept", 0, 4000).pcap();
        Imported damaged = Imported.of(rung, pcap);
        Imported capture = Imported.of(rung, pcap);
        String ladder = capture.get("kept", "/ladder.txt").body();
        String deleted = Imported.of(rung, pcap).id();
        rung.delete("/api/imports/" + deleted).ok();
        Wiretap tap = new Wiretap();
        tap.dialog("guarded", CALLER, PBX).refused(0, OFFER, "404 Not Found");
        send(HepPackets.v3(tap.packets().get(0), Map.of()));
        rung.get("/api/flows?source=hep&callId=guarded&wait=10s").ok();
        rung.stop();
        Files.write(rung.dataDir().resolve("sources/" + damaged.id() + ".db"), new byte[20_000]);
        rung.restart("rung.hep.listen-password=open sesame");

        assertThat(rung.get("/api/imports/" + capture.id()).json())
                .isEqualTo(capture.reply().json());
        assertThat(capture.get("kept", "/ladder.txt").body()).isEqualTo(ladder).contains("PCMU 2.0 s");
        assertThat(rung.get("/api/imports/" + damaged.id()).text("state")).isEqualTo("damaged");
        assertThat(rung.get("/api/flows?source=" + damaged.id()).expect(503).detail())
                .contains("delete the import");
        assertThat(rung.get("/api/flows?source=all&callId=kept").ok().items()).hasSize(1);
        assertThat(Imported.of(rung, pcap).id()).isNotEqualTo(deleted);

        send(
                HepPackets.v3(tap.packets().get(1), Map.of(14, "guess".getBytes(UTF_8))),
                HepPackets.v2(tap.packets().get(1), ByteOrder.LITTLE_ENDIAN, 2),
                HepPackets.v3(tap.packets().get(2), Map.of(14, "open sesame".getBytes(UTF_8))));
        rung.get("/api/messages?source=hep&callId=guarded&method=ACK&wait=10s").ok();
        assertThat(rung.get("/api/flows?source=hep&callId=guarded").text("items.0.messages"))
                .isEqualTo("2");
        assertThat(rung.get("/api/hep").text("skipped.wrong-password")).isEqualTo("2");

        assertThat(rung.delete("/api/flows?source=hep").ok().at("removed").asInt())
                .isPositive();
        assertThat(rung.get("/api/flows?source=hep").items()).isEmpty();
    }

    private static Wiretap calls(int count) {
        Wiretap tap = new Wiretap();
        for (int n = 0; n < count; n++) {
            tap.dialog("call-" + n, CALLER, PBX).refused(100L * n, OFFER, "404 Not Found");
        }
        return tap;
    }

    private static void send(byte[]... packets) throws IOException {
        try (DatagramSocket socket = new DatagramSocket(0, Loopback.V4)) {
            for (byte[] packet : packets) {
                socket.send(new DatagramPacket(packet, packet.length, Loopback.V4, PORT));
            }
        }
    }
}
