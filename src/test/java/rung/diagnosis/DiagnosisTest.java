package rung.diagnosis;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import rung.diagnosis.OwnFacts.Progress;
import rung.ladder.Ladder;
import rung.ladder.MermaidLadder;
import rung.ladder.Recorded;
import rung.ladder.SvgLadder;
import rung.ladder.TextLadder;
import rung.media.timeline.Span;
import rung.wire.Capture;
import rung.wire.Direction;
import rung.wire.Traced;
import rung.wire.Transport;

/** Cases that need addresses beyond loopback or damaged bytes. The messages are written down, and never sent. */
class DiagnosisTest {
    private static final String REST = """
            Via: SIP/2.0/UDP 198.51.100.1:5070;branch=z9hG4bK1;received=198.51.100.1;rport=5070
            From: <sip:alice@example.com>;tag=1
            To: <sip:bob@example.com>
            Call-ID: one
            CSeq: 1 INVITE
            Contact: <sip:bob@192.168.1.20>
            Session-Expires: 90
            WWW-Authenticate: Digest realm="pbx", nonce="n", qop="auth-int, auth"
            Content-Type: application/sdp

            v=0
            m=audio 4000 RTP/AVP 0 96
            a=rtpmap:96 opus/48000/2
            """.replace("\n", "\r\n");
    private static final String INVITE = "INVITE sip:bob@example.com SIP/2.0\r\n" + REST;

    @Test
    void aPrivateContactFromAPublicAddressIsSuspect() {
        List<Traced> call = List.of(sent(INVITE), received("SIP/2.0 200 OK\r\n" + REST));
        assertThat(diagnose(call, Progress.IDLE, List.of())).singleElement().satisfies(finding -> {
            assertThat(finding.code()).isEqualTo("unreachable-contact");
            assertThat(finding.severity()).isEqualTo(Finding.Severity.WARNING);
            assertThat(finding.detail()).contains("203.0.113.5:5060", "sip:bob@192.168.1.20");
        });
    }

    @Test
    void aProxyThatRecordRoutesMayReachAPrivateContactButNotItsMedia() {
        List<Traced> call = List.of(sent(INVITE), received("SIP/2.0 200 OK\r\nRecord-Route: <sip:p;lr>\r\n" + REST));
        AudioPath.End alice = new AudioPath.End("here", "alice", AudioPath.Sends.SOUND);
        AudioPath.End bob = new AudioPath.End("192.168.1.20:4000", null, AudioPath.Sends.UNKNOWN);
        Span nothing = new Span(Span.State.MISSING, Instant.EPOCH, 2000, false, bob.address(), 0, 0, 0, false, null);
        Span tone = new Span(Span.State.FLOWING, Instant.EPOCH, 2000, false, bob.address(), 99, 0, 0, false, null);
        AudioSession audio = new AudioSession(
                new AudioPath(bob, alice, List.of(nothing), AudioPath.Basis.ARRIVALS, null, List.of()),
                new AudioPath(alice, bob, List.of(tone), AudioPath.Basis.DEPARTURES, null, List.of()),
                true,
                false);

        assertThat(diagnose(call, Progress.IDLE, List.of(audio)))
                .singleElement()
                .satisfies(
                        finding -> assertThat(finding.advice()).startsWith("The peer's SDP names 192.168.1.20:4000"));
    }

    @Test
    void aChallengeThatIsAboutToBeAnsweredIsNoFinding() {
        List<Traced> call = List.of(sent(INVITE), received("SIP/2.0 401 Unauthorized\r\n" + REST));
        assertThat(diagnose(call, Progress.WORKING, List.of())).isEmpty();
        assertThat(diagnose(call, Progress.FAILED, List.of()))
                .extracting(Finding::code)
                .containsExactly("credentials-missing");
    }

    @Property(seed = "6", tries = 300)
    void anyDamagedFlowCanBeDiagnosedAndDrawn(@ForAll long seed) {
        Random random = new Random(seed);
        List<Traced> flow = new ArrayList<>();
        for (int seq = 1; seq <= 6; seq++) {
            int status = List.of(180, 200, 302, 401, 423, 488, 699).get(random.nextInt(7));
            String request =
                    INVITE.replace("INVITE", List.of("INVITE", "ACK", "BYE").get(seq % 3));
            byte[] bytes = (random.nextBoolean() ? request : "SIP/2.0 " + status + " X\r\n" + REST).getBytes(UTF_8);
            for (int damage = random.nextInt(5); damage > 0; damage--) {
                bytes[random.nextInt(bytes.length)] = (byte) "\0;:,=\"<[%\n\u00ff".charAt(random.nextInt(11));
            }
            flow.add(traced(seq, random.nextBoolean() ? Direction.IN : Direction.OUT, bytes));
        }
        List<Finding> findings = diagnose(flow, Progress.FAILED, List.of());
        assertThat(findings).allSatisfy(finding -> assertThat(finding.seq()).isBetween(1L, 6L));
        Ladder ladder = Ladder.of(
                List.of(), flow, List.of(), findings, 0, new Ladder.Style(Ladder.Time.DELTA, true, address -> null));
        assertThat(TextLadder.render(ladder, true) + SvgLadder.render(ladder, true) + MermaidLadder.render(ladder))
                .doesNotContain("\0");
        assertThat(Recorded.pcap(ladder).length).isGreaterThan(6 * REST.length());
    }

    private static List<Finding> diagnose(List<Traced> messages, Progress progress, List<AudioSession> audio) {
        OwnFacts own = new OwnFacts(progress, List.of(), List.of(), List.of(), Map.of());
        List<Hop> hops = messages.stream().map(Hop::of).toList();
        return Diagnosis.of(new Evidence(hops, audio, 10, Duration.ofMillis(500), message -> null, own));
    }

    private static Traced sent(String text) {
        return traced(1, Direction.OUT, text.getBytes(UTF_8));
    }

    private static Traced received(String text) {
        return traced(2, Direction.IN, text.getBytes(UTF_8));
    }

    private static Traced traced(long seq, Direction direction, byte[] bytes) {
        InetSocketAddress local = new InetSocketAddress("198.51.100.1", 5070);
        InetSocketAddress remote = new InetSocketAddress("203.0.113.5", 5060);
        return new Traced(seq, new Capture(seq, direction, Transport.UDP, local, remote, "alice", bytes), "f1", false);
    }
}
