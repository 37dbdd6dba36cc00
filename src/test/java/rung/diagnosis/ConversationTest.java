package rung.diagnosis;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import rung.base.Hosts;
import rung.wire.Transport;
import rung.wire.WireMessage;

/** The rules on a call from a phone through a proxy to a gateway, none of them Rung. Nothing is sent. */
class ConversationTest {
    private static final Host PHONE = host("198.51.100.1");
    private static final Host PROXY = host("198.51.100.2");
    private static final Host GATEWAY = host("198.51.100.3");
    private static final Host VOICEMAIL = host("198.51.100.4");
    private static final String SDP = "v=0\r\nc=IN IP4 198.51.100.9\r\nm=audio 4000 RTP/AVP ";

    private final List<Hop> hops = new ArrayList<>();

    @Test
    void aHealthyCallHasNoFinding() {
        invite(GATEWAY);
        answer(GATEWAY, 200, "0");
        request(PHONE, PROXY, "ACK", 1, "");
        request(PROXY, GATEWAY, "ACK", 1, "");

        assertThat(findings()).isEmpty();
    }

    @Test
    void aRefusalIsBlamedOnItsAuthorAndNotOnTheProxy() {
        invite(GATEWAY);
        answer(GATEWAY, 404, "");

        assertThat(findings()).singleElement().asString().startsWith("refused ERROR " + GATEWAY + " answered INVITE");
    }

    @Test
    void silenceIsBlamedOnTheLastHop() {
        invite(GATEWAY);
        response(PROXY, PHONE, 100, "");

        assertThat(findings())
                .singleElement()
                .asString()
                .startsWith("no-response ERROR " + PROXY + " sent INVITE to " + GATEWAY);
    }

    @Test
    void aForkThatLostIsNoFault() {
        invite(VOICEMAIL);
        request(PROXY, GATEWAY, "INVITE", 1, "0");
        response(GATEWAY, PROXY, 486, "");
        answer(VOICEMAIL, 200, "0");

        assertThat(findings()).singleElement().asString().startsWith("refused INFO");
    }

    @Test
    void anAckThatTheProxyKeepsIsTracedThatFar() {
        invite(GATEWAY);
        answer(GATEWAY, 200, "0");
        request(PHONE, PROXY, "ACK", 1, "");
        for (int repeat = 0; repeat < 3; repeat++) {
            answer(GATEWAY, 200, "0");
        }

        assertThat(findings())
                .singleElement()
                .asString()
                .startsWith("ack-missing ERROR " + GATEWAY + " repeated")
                .contains(PHONE + " had sent the ACK to " + PROXY);
    }

    @Test
    void adviceNamesNoSettingOfRungs() {
        invite(GATEWAY);
        answer(GATEWAY, 200, "18");

        assertThat(findings())
                .singleElement()
                .asString()
                .startsWith("codec-mismatch ERROR")
                .contains(GATEWAY + " has G729")
                .doesNotContainIgnoringCase("rung");
    }

    private void invite(Host callee) {
        request(PHONE, PROXY, "INVITE", 1, "0");
        request(PROXY, callee, "INVITE", 1, "0");
    }

    private void answer(Host callee, int status, String codec) {
        response(callee, PROXY, status, codec);
        response(PROXY, PHONE, status, codec);
    }

    private void request(Host from, Host to, String method, int cseq, String codec) {
        String tag = method.equals("INVITE") ? "" : ";tag=b";
        add(
                from,
                to,
                method + " sip:bob@example.com SIP/2.0\r\n" + vias(from, to, method),
                tag,
                cseq + " " + method,
                codec);
    }

    private void response(Host from, Host to, int status, String codec) {
        add(from, to, "SIP/2.0 " + status + " X\r\n" + vias(to, from, "INVITE"), ";tag=b", "1 INVITE", codec);
    }

    private static String vias(Host client, Host server, String method) {
        String own = "Via: SIP/2.0/UDP " + client + ";branch=z9hG4bK" + method
                + server.address().getAddress().hashCode() + "\r\n";
        return client.equals(PROXY) ? own + vias(PHONE, PROXY, method) : own;
    }

    private void add(Host from, Host to, String head, String toTag, String cseq, String codec) {
        String text = head + "From: <sip:alice@example.com>;tag=a\r\nTo: <sip:bob@example.com>" + toTag
                + "\r\nCall-ID: one\r\nCSeq: " + cseq + "\r\n"
                + (codec.isEmpty() ? "\r\n" : "Content-Type: application/sdp\r\n\r\n" + SDP + codec + "\r\n");
        hops.add(new Hop(hops.size() + 1, 0, Transport.UDP, from, to, WireMessage.read(text.getBytes(UTF_8))));
    }

    private List<String> findings() {
        return Diagnosis.of(new Evidence(
                        hops, List.of(), 60_000_000, Duration.ofMillis(500), message -> null, OwnFacts.NONE))
                .stream()
                .map(found -> found.code() + " " + found.severity() + " " + found.detail() + " " + found.advice())
                .toList();
    }

    private static Host host(String address) {
        return Host.at(new InetSocketAddress(Hosts.literal(address), 5060));
    }
}
