package rung.sip;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rung.testing.Loopback;
import rung.testing.PeerMessage;
import rung.testing.ScriptedPeer;
import rung.testing.TestRung;

/** Rung listening as it does by default, on every address of both IP versions. */
class AllInterfacesTest extends PeerTest {
    private static TestRung everywhere;

    AllInterfacesTest() {
        super(everywhere);
    }

    @BeforeAll
    static void start() {
        everywhere = TestRung.start("rung.sip.address", "rung.dns.server=" + DNS.hostPort());
    }

    @AfterAll
    static void stop() {
        everywhere.close();
    }

    @ParameterizedTest
    @CsvSource({"127.0.0.1, udp", "127.0.0.1, tcp", "[::1], udp", "[::1], tcp"})
    void viaContactAndSdpCarryTheAddressThatRoutesToThePeer(String host, String transport) {
        InetAddress address = host.startsWith("[") ? ipv6() : Loopback.V4;
        int port = Loopback.freePort();
        ScriptedPeer server = agreeable(server(
                transport.equals("udp") ? ScriptedPeer.udp(address, port) : ScriptedPeer.tcp(address, port),
                "answer",
                "auto"));
        String contact = run("register").ok().text("registration.contact");
        String call = run("invite", "to", "bob").ok().text("id");
        rung.post("/api/calls/" + call + "/hold").ok();
        server.request("INVITE", contact)
                .over(server.awaitRequest("REGISTER"))
                .sdp()
                .send();
        PeerMessage ok = server.awaitResponse(200, "INVITE");
        server.ack(ok).send();

        String sdpAddress = host.startsWith("[") ? "IN IP6 (::1|0:0:0:0:0:0:0:1)" : "IN IP4 127.0.0.1";
        assertThat(List.of(server.awaitRequest("INVITE"), server.awaitRequest("INVITE"), ok))
                .allSatisfy(message -> {
                    assertThat(message.header("Via")).contains(" " + host + ":");
                    assertThat(message.uri("Contact")).contains("@" + host + ":");
                    assertThat(message.sdpLine("c=")).matches(sdpAddress);
                    assertThat(message.sdpLine("o=")).matches(".* " + sdpAddress);
                });
        assertThat(trace())
                .allSatisfy(
                        message -> assertThat(message.get("local").asString()).startsWith(host + ":"));
    }

    @Test
    void serverHasOnlyAnAaaaRecord() {
        ScriptedPeer server = agreeable(peer(ScriptedPeer.udp(ipv6(), Loopback.freePort())));
        DNS.srv("_sip._udp.six.test", 0, 0, server.port(), "host.six.test").aaaa("host.six.test", "::1");
        phone("address", name + "@six.test");
        assertThat(run("register").ok().text("registration.contact")).contains("@[::1]:");
    }

    private static InetAddress ipv6() {
        try (ServerSocket probe = new ServerSocket(0, 1, Loopback.V6)) {
            return probe.getInetAddress();
        } catch (IOException e) {
            return Assumptions.abort("This machine has no IPv6 loopback address.");
        }
    }
}
