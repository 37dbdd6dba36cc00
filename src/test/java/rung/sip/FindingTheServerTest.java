package rung.sip;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import rung.testing.Loopback;
import rung.testing.PeerMessage;
import rung.testing.Reply;
import rung.testing.ScriptedPeer;
import rung.testing.TestCertificates;

class FindingTheServerTest extends PeerTest {
    private final String domain = name + ".test";
    private final String host = "host." + domain;

    @BeforeEach
    void phoneOfThatDomain() {
        phone("address", name + "@" + domain);
        DNS.a(host, "127.0.0.1");
    }

    @Test
    void naptrChoosesTheTransportAndSrvThePort() {
        ScriptedPeer tcp = agreeable(peer(ScriptedPeer.tcp()));
        ScriptedPeer udp = agreeable(srv(10, ScriptedPeer.udp()));
        DNS.naptr(domain, 5, 0, "SIP+D2S", "_sip._sctp." + domain)
                .naptr(domain, 20, 0, "SIP+D2U", "_sip._udp." + domain)
                .naptr(domain, 10, 0, "SIP+D2T", "_elsewhere._tcp." + domain)
                .srv("_elsewhere._tcp." + domain, 0, 0, tcp.port(), host);
        options("bob").ok();
        assertThat(tcp.awaitRequest("OPTIONS").requestUri()).isEqualTo("sip:bob@" + domain);

        rung.put(path, rung.get(path).body()).ok();
        options("bob").ok();
        tcp.awaitRequest("OPTIONS");

        phone("address", name + "@" + domain, "transport", "udp");
        options("bob").ok();
        udp.awaitRequest("OPTIONS");
    }

    @Test
    void sipsIsFoundBySrvAndTheCertificateMustNameTheDomain() {
        ScriptedPeer server = agreeable(
                peer(ScriptedPeer.tls(TestCertificates.forNames(domain).context())));
        DNS.srv("_sips._tcp." + domain, 0, 0, server.port(), host);
        options("sips:bob@" + domain).ok();
        assertThat(options("sips:bob@" + host + ":" + server.port()).expect(502).detail())
                .contains("not for the host name " + host);
    }

    @Test
    void portInTheAddressMeansNoSrv() {
        options("bob@" + host + ":" + agreeable(peer(ScriptedPeer.udp())).port())
                .ok();
        assertThat(DNS.questions())
                .filteredOn(question -> question.endsWith(host))
                .containsOnly("A " + host, "AAAA " + host);
    }

    @Test
    void firstServerIsSilentAndIsTriedLastFromThenOn() {
        ScriptedPeer backup = agreeable(srv(20, ScriptedPeer.udp()));
        ScriptedPeer silent = srv(10, ScriptedPeer.udp());
        run("invite", "to", "bob").ok();
        PeerMessage first = silent.awaitRequest("INVITE");
        PeerMessage second = backup.awaitRequest("INVITE");
        assertThat(second.callId()).isEqualTo(first.callId());
        assertThat(second.branch()).isNotEqualTo(first.branch());

        run("register").ok();
        silent.expectNo("REGISTER", Duration.ZERO);
    }

    @Test
    void firstServerSays503AndTheSecondRefusesTheConnection() {
        ScriptedPeer busy = answering(srv(10, ScriptedPeer.tcp()), 503);
        DNS.srv("_sip._tcp." + domain, 20, 0, Loopback.freePort(), host);
        ScriptedPeer third = agreeable(srv(30, ScriptedPeer.tcp()));
        run("register").ok();
        assertThat(third.awaitRequest("REGISTER").callId())
                .isEqualTo(busy.awaitRequest("REGISTER").callId());
    }

    @Test
    void anyOtherRefusalIsFinal() {
        answering(srv(10, ScriptedPeer.tcp()), 403);
        ScriptedPeer backup = srv(20, ScriptedPeer.tcp());
        assertThat(run("register").expect(502).text("sipStatus")).isEqualTo("403");
        assertThat(backup.received()).isEmpty();
    }

    @Test
    void everyServerFailsAndEachIsNamed() {
        int first = Loopback.freePort();
        int second = Loopback.freePort();
        DNS.srv("_sip._tcp." + domain, 10, 0, first, host).srv("_sip._tcp." + domain, 20, 0, second, host);
        assertThat(run("register").expect(502).detail()).contains(":" + first, ":" + second);
    }

    @Test
    void addressOfAnIpVersionThatWeLackDoesNotHideTheTimeOut() {
        DNS.aaaa(host, "::1");
        ScriptedPeer silent = peer(ScriptedPeer.udp());
        Reply problem = run("requests", "method", "OPTIONS", "to", host + ":" + silent.port(), "timeout", "1s");
        assertThat(problem.expect(504).detail()).contains("no response from " + silent.hostPort());
    }

    @Test
    void nameDoesNotExist() {
        Reply problem = run("invite", "to", "bob@nowhere." + domain).expect(502);
        assertThat(problem.detail()).contains("nowhere." + domain, DNS.hostPort());
        assertThat(findings(problem)).contains("dns-failed");
        assertThat(trace()).isEmpty();
    }

    @Test
    void slowLookUpDelaysNoOtherCall() {
        String port = ":" + agreeable(peer(ScriptedPeer.udp())).port();
        DNS.a("slow." + domain, "127.0.0.1").delay("slow." + domain, Duration.ofMinutes(1));
        var slow = begin("invite", "to", "bob@slow." + domain + port, "timeout", "1500ms");
        eventually(() -> assertThat(DNS.questions()).contains("A slow." + domain));
        run("invite", "to", "bob@" + host + port).ok();
        assertThat(slow).isNotDone();
        assertThat(slow.join().detail()).contains("DNS had not answered for slow." + domain + ".");
    }

    private ScriptedPeer srv(int priority, ScriptedPeer server) {
        DNS.srv(
                (server.uri("x").endsWith("tcp") ? "_sip._tcp." : "_sip._udp.") + domain,
                priority,
                0,
                server.port(),
                host);
        return peer(server);
    }

    @Test
    void ofTwoEqualServersTheRegistrarGetsEverything() {
        List<ScriptedPeer> servers =
                List.of(agreeable(srv(10, ScriptedPeer.udp())), agreeable(srv(10, ScriptedPeer.udp())));
        run("register").ok();
        for (int i = 0; i < 10; i++) {
            options("bob").ok();
        }
        run("register").ok();
        run("unregister").ok();
        assertThat(servers).filteredOn(server -> server.received().isEmpty()).hasSize(1);
    }

    @Test
    void registeredPhoneOutlivesItsDnsButTheLineCheckSaysSo() {
        agreeable(srv(10, ScriptedPeer.udp()));
        run("register").ok();
        DNS.remove(host);
        options("bob").ok();
        assertThat(run("check").expect(502).text("steps.0.passed")).isEqualTo("false");
    }

    @Test
    void phoneRegistersWithTheServerThatTakesOver() {
        ScriptedPeer first = agreeable(srv(10, ScriptedPeer.udp()));
        ScriptedPeer backup = agreeable(srv(20, ScriptedPeer.udp()));
        run("register").ok();
        first.onRequest(request -> {});
        options("bob").ok();
        assertThat(backup.awaitRequest("REGISTER").callId())
                .isEqualTo(first.awaitRequest("REGISTER").callId());
    }

    @ParameterizedTest
    @ValueSource(strings = {"NAPTR", "AAAA"})
    void questionThatGetsNoAnswerIsWaitedForOnceAndBriefly(String type) {
        agreeable(srv(10, ScriptedPeer.udp()));
        DNS.ignore(type, domain);
        run("requests", "method", "OPTIONS", "timeout", "1800ms").ok();
        run("requests", "method", "OPTIONS", "timeout", "450ms").ok();
    }

    @Test
    void nameThatAppearsIsSoonFound() {
        String late = "late." + domain;
        String to = late + ":" + agreeable(peer(ScriptedPeer.udp())).port();
        DNS.zone(domain);
        options(to).expect(502);
        DNS.a(late, "127.0.0.1");
        eventually(() -> options(to).ok());
    }
}
