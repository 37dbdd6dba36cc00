package rung.sip;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import rung.testing.Loopback;
import rung.testing.PeerLink;
import rung.testing.PeerMessage;
import rung.testing.Reply;
import rung.testing.ScriptedPeer;

class TcpTest extends PeerTest {
    @Test
    void oneConnectionCarriesEverythingAndIsKeptAlive() {
        ScriptedPeer server = agreeable(server(ScriptedPeer.tcp(), "answer", "auto"));
        String contact = run("register").ok().text("registration.contact");
        PeerMessage register = server.awaitRequest("REGISTER");
        assertThat(register.header("Via")).startsWith("SIP/2.0/TCP 127.0.0.1:" + rung.sipPort());
        assertThat(contact)
                .isEqualTo("sip:" + name + "@127.0.0.1:" + register.remote().getPort() + ";transport=tcp");

        server.request("INVITE", contact).over(register).sdp().send();
        server.ack(server.awaitResponse(200, "INVITE")).send();
        String call = rung.get("/api/calls?wait=5s&state=established&phone=" + name)
                .ok()
                .text("items.0.id");
        rung.post("/api/calls/" + call + "/bye").ok();
        options("bob").ok();

        eventually(() -> assertThat(server.keepAlives()).isGreaterThanOrEqualTo(4));
        assertThat(server.connections()).hasSize(1);
    }

    @Test
    void lostConnectionIsMadeAgainAndTheOldBindingRemoved() {
        ScriptedPeer server = agreeable(server(ScriptedPeer.tcp()));
        String old = run("register").ok().text("registration.contact");
        server.awaitRequest("REGISTER").link().drop();

        PeerMessage again = server.awaitRequest("REGISTER");
        assertThat(again.headers("Contact")).hasSize(2).contains("<" + old + ">;expires=0");
        assertThat(again.uri("Contact")).contains(":" + again.remote().getPort() + ";");
    }

    @Test
    void serverGoesAwayAndComesBack() {
        ScriptedPeer server = agreeable(server(ScriptedPeer.tcp()));
        run("register").ok();
        server.close();
        assertThat(awaitState("failed").text("registration.fault.kind")).isEqualTo("connection-refused");
        agreeable(peer(ScriptedPeer.tcp(Loopback.V4, server.port())));
        awaitState("registered");
    }

    @Test
    void byeMakesANewConnectionWhenTheCallsOwnHasClosed() {
        ScriptedPeer server = agreeable(server(ScriptedPeer.tcp()));
        String call = run("invite", "to", "bob").ok().text("id");
        PeerLink first = server.awaitRequest("ACK").link();
        first.drop();
        eventually(() -> options("bob").ok());
        rung.post("/api/calls/" + call + "/bye").ok();
        assertThat(server.awaitRequest("BYE").remote()).isNotEqualTo(first.remote());
    }

    @Test
    void serverClosesTheConnectionInPlaceOfAnAnswer() {
        server(ScriptedPeer.tcp()).onRequest(request -> request.link().drop());
        assertThat(options("bob").expect(502).detail()).contains("closed by the peer");
    }

    @Test
    void nothingListens() {
        int port = Loopback.freePort();
        phone("server", "127.0.0.1:" + port, "transport", "tcp");
        Reply problem = run("register").expect(502);
        assertThat(problem.detail()).contains("127.0.0.1:" + port + " over TCP", "refused");
        assertThat(findings(problem)).contains("connection-refused");
    }

    @Test
    void messagesArriveSplitAndCoalescedWithAPingBetween() {
        phone();
        ScriptedPeer peer = peer(ScriptedPeer.tcp());
        List<String> messages = IntStream.range(0, 3)
                .mapToObj(i -> peer.request("MESSAGE", uri())
                        .body("text/plain", "é\r\n\r\n" + i)
                        .text()
                        .replace("Content-Length", i == 1 ? "l" : "content-length "))
                .toList();
        PeerLink link = peer.linkTo(rung.sipPort());
        for (byte b : messages.get(0).getBytes(UTF_8)) {
            link.write(new byte[] {b});
        }
        link.write((messages.get(1) + "\r\n\r\n" + messages.get(2)).getBytes(UTF_8));

        messages.forEach(message -> peer.awaitResponse(200, "MESSAGE"));
        assertThat(peer.keepAlives()).isEqualTo(1);
        eventually(() -> assertThat(trace())
                .filteredOn(message -> message.get("direction").asString().equals("in"))
                .map(message -> message.get("raw").asString())
                .isEqualTo(messages));
    }

    @Test
    void messageCutShortByTheCloseIsStillTraced() {
        phone();
        ScriptedPeer peer = peer(ScriptedPeer.tcp());
        PeerMessage half = peer.request("MESSAGE", uri())
                .body("text/plain", "0123456789")
                .edit(text -> text.substring(0, text.length() - 5))
                .send();
        half.link().drop();
        assertThat(rung.get("/api/messages?wait=5s&kind=malformed&phone=" + name)
                        .ok()
                        .text("items.0.raw"))
                .isEqualTo(half.text());
    }

    @Test
    void requestTooLargeForUdpGoesByTcp() {
        ScriptedPeer server = agreeable(server(ScriptedPeer.udpAndTcp()));
        run("requests", "method", "MESSAGE", "to", "bob", "body", "x".repeat(1300))
                .ok();
        run("requests", "method", "MESSAGE", "to", "bob", "body", "x".repeat(500))
                .ok();

        PeerMessage large = server.awaitRequest("MESSAGE");
        assertThat(large.transport()).isEqualTo("TCP");
        assertThat(large.header("Via")).startsWith("SIP/2.0/TCP");
        assertThat(server.awaitRequest("MESSAGE").transport()).isEqualTo("UDP");
    }

    @Test
    void largeRequestFallsBackToUdpWhenTcpIsRefused() {
        ScriptedPeer server = agreeable(server(ScriptedPeer.udp()));
        run("requests", "method", "MESSAGE", "to", "bob", "body", "x".repeat(20_000))
                .ok();
        PeerMessage large = server.awaitRequest("MESSAGE");
        assertThat(large.header("Via")).startsWith("SIP/2.0/UDP");
        assertThat(large.body()).hasSize(20_000);
    }

    @Test
    void largeRegisterGoesByTcpOnceAndStillBindsTheUdpContact() {
        ScriptedPeer server = agreeable(server(ScriptedPeer.udpAndTcp()));
        assertThat(run("register", "headers", Map.of("X-Token", "x".repeat(1300)))
                        .ok()
                        .text("registration.contact"))
                .isEqualTo(uri());
        assertThat(server.received())
                .singleElement()
                .extracting(PeerMessage::transport)
                .isEqualTo("TCP");
    }

    @Test
    void keepAliveWithANulCostsNoMessage() {
        phone();
        ScriptedPeer peer = peer(ScriptedPeer.tcp());
        peer.linkTo(rung.sipPort()).write("\r\n\r\n\0".getBytes(UTF_8));
        assertThat(peer.awaitFinal(peer.request("OPTIONS", uri()).send()).status())
                .isEqualTo(200);
    }

    /** Our pings are two line ends each, so a pong makes the count odd. */
    @Test
    void serversOwnPingIsAnsweredAndNotTakenForAPong() {
        ScriptedPeer server = agreeable(server(ScriptedPeer.tcp()));
        run("register").ok();
        eventually(() -> assertThat(server.keepAlives()).isPositive());

        server.awaitRequest("REGISTER").link().write("\r\n\r\n".getBytes(UTF_8));

        eventually(() -> assertThat(server.keepAlives()).isOdd());
        options("bob").ok();
        eventually(() -> assertThat(server.keepAlives()).isOdd().isGreaterThan(6));
    }

    @Test
    void serverThatStopsReadingHasAllThatIsTraced() throws IOException {
        try (ServerSocket listener = new ServerSocket(0, 1, Loopback.V4)) {
            phone("server", "127.0.0.1:" + listener.getLocalPort(), "transport", "tcp");
            Map<String, Object> large = body("method", "MESSAGE", "to", "bob", "body", "x".repeat(59_000) + "$");
            int count = 100;
            for (int i = 0; i < count; i++) {
                rung.post(path + "/requests?async=true", large).ok();
            }

            try (Socket socket = listener.accept()) {
                socket.shutdownOutput();
                // Goes on a new connection, and ends after Rung has stopped writing to the first.
                eventually(() -> run("requests", "method", "OPTIONS", "timeout", "1200ms")
                        .expect(504));
                socket.setSoTimeout(5000);
                int whole = new String(socket.getInputStream().readAllBytes(), UTF_8).split("\\$", -1).length - 1;
                int port = socket.getPort();
                assertThat(whole).isBetween(1, count - 1);
                assertThat(trace())
                        .filteredOn(message -> message.get("local").asString().endsWith(":" + port))
                        .hasSize(whole);
            }
        }
    }
}
