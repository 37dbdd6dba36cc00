package rung.peers;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import rung.testing.Baresip;
import rung.testing.Installed;
import rung.testing.Kamailio;
import rung.testing.Namespace;
import rung.testing.RungClient;
import rung.testing.RungProcess;
import tools.jackson.databind.JsonNode;

/**
 * Rung listening on all interfaces of a host with two, and told nothing about its addresses. Each server's host runs
 * Kamailio and baresip.
 *
 * <pre>
 * 10.1.0.3 near ── 10.1.0.2 Rung 10.2.0.2 ── 10.2.0.1 NAT 198.51.100.1 ── 198.51.100.3 far
 * </pre>
 */
class NamespacesTest {
    private static final String PUBLIC = "198.51.100.1";
    /** Lets in replies only, moves the SIP port and forgets a binding in 2 s, so that nothing reaches Rung by luck. */
    private static final String NAT = """
            echo 1 > /proc/sys/net/ipv4/ip_forward
            nft 'table ip nat {
              chain out {
                type nat hook postrouting priority srcnat
                oifname wan udp sport 5070 masquerade to :40000
                oifname wan masquerade
              }
              chain unsolicited {
                type filter hook input priority filter; policy drop
              }
            }'
            echo 2 | tee /proc/sys/net/netfilter/nf_conntrack_udp_timeout*
            """;

    @AutoClose
    private static Namespace home;

    @AutoClose
    private static Namespace near;

    @AutoClose
    private static Namespace router;

    @AutoClose
    private static Namespace far;

    @AutoClose
    private static RungProcess process;

    private static RungClient rung;

    @BeforeAll
    static void buildTheNetwork() {
        List.of("nft", "kamailio", "baresip").forEach(Installed::require);
        home = Namespace.create();
        near = home.neighbour();
        router = home.neighbour();
        far = home.neighbour();
        home.wire("office", "10.1.0.2", near, "10.1.0.3");
        home.wire("lan", "10.2.0.2", router, "10.2.0.1");
        router.wire("wan", PUBLIC, far, "198.51.100.3");
        home.run("ip route add 198.51.100.0/24 via 10.2.0.1");
        router.run(NAT);
        process = RungProcess.start(home.launcher(), "rung.sip.address", "rung.sip.port", "rung.sip.keep-alive=500ms");
        rung = new RungClient("http://127.0.0.1:" + home.tunnel(process.port()));
    }

    @Test
    void onTheSameNetworkEverythingCarriesTheAddressThatRoutesToTheServer() throws Exception {
        List<JsonNode> sent = callBothWays(near, "10.1.0.3", "udp");

        assertAddresses(sent, "10.1.0.2:5070", "10.1.0.2:5070", "10.1.0.2");
    }

    @Test
    void behindNatThePublicAddressIsLearntFromTheRegistrar() throws Exception {
        List<JsonNode> sent = callBothWays(far, "198.51.100.3", "udp");

        assertAddresses(sent, "(10.2.0.2:5070|" + PUBLIC + ":40000)", PUBLIC + ":40000", PUBLIC);
    }

    @Test
    void behindNatCallsArriveOverOurOwnConnection() throws Exception {
        List<JsonNode> sent = callBothWays(far, "198.51.100.3", "tcp");

        assertAddresses(sent, "(10.2.0.2|" + PUBLIC + "):\\d+", PUBLIC + ":\\d+", PUBLIC);
    }

    @Test
    void keepAlivesHoldTheNatBindingOpenForALaterCall() throws Exception {
        try (Kamailio server = new Kamailio(far, "198.51.100.3");
                Baresip carol = Baresip.behind(server, "carol");
                Handset phone = Handset.registered(rung, server, "udp")) {
            rung.get("/api/calls?wait=3s&phone=" + phone.name()).expect(504);

            carol.command("dial " + phone.name());

            phone.answer().post("bye");
        }
    }

    /** A call each way, each with audio and a re-INVITE from both sides. Returns what Rung sent in them. */
    private static List<JsonNode> callBothWays(Namespace host, String address, String transport) throws Exception {
        try (Kamailio server = new Kamailio(host, address);
                Baresip carol = Baresip.behind(server, "carol");
                Handset phone = Handset.registered(rung, server, transport)) {
            Leg out = phone.call("carol");
            talk(out, carol);
            carol.command("hangup");
            out.awaitEndedBy("remote");
            carol.awaitEvent("CALL_CLOSED");

            carol.command("dial " + phone.name());
            Leg in = phone.answer();
            talk(in, carol);
            in.post("bye");
            carol.awaitEvent("CALL_CLOSED");

            List<JsonNode> sent = Leg.messages(rung, "direction=out&phone=" + phone.name());
            assertThat(sent).noneMatch(message -> message.path("raw").asString().contains("0.0.0.0"));
            return sent.stream()
                    .filter(message -> !message.path("method").asString().equals("REGISTER"))
                    .toList();
        }
    }

    private static void talk(Leg call, Baresip carol) {
        call.awaitAudioWith(carol);
        carol.command("hold");
        call.awaitField("remoteHold", true);
        Leg.eventually(() -> assertThat(Leg.arrows(call.messages())).endsWith("< INVITE", "> 200", "< ACK"));
        call.post("hold");
    }

    /** The expected addresses are patterns. */
    private static void assertAddresses(List<JsonNode> sent, String via, String contact, String media) {
        assertThat(sent)
                .filteredOn(message -> message.path("kind").asString().equals("request"))
                .isNotEmpty()
                .allSatisfy(request -> assertThat(Leg.header(request, "Via"))
                        .containsPattern(" " + via + ";")
                        .contains(";rport"));
        assertThat(sent)
                .filteredOn(message -> message.path("raw").asString().contains("m=audio"))
                .as("offers and answers")
                .hasSizeGreaterThanOrEqualTo(6)
                .allSatisfy(message -> {
                    assertThat(Leg.header(message, "Contact")).containsPattern("@" + contact + "[;>]");
                    assertThat(message.path("body").asString()).contains("c=IN IP4 " + media + "\r\n");
                });
    }
}
