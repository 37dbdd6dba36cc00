package rung.sip;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Map;
import javax.net.ssl.ExtendedSSLSession;
import javax.net.ssl.SNIHostName;
import javax.net.ssl.SSLServerSocket;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import rung.testing.Loopback;
import rung.testing.PeerMessage;
import rung.testing.Reply;
import rung.testing.ScriptedPeer;
import rung.testing.TestCertificates;
import rung.testing.TestRung;

class TlsTest extends PeerTest {
    @Test
    void serverIsVerifiedByOurOwnCaAndItsNameGoesIntoSni() {
        DNS.a("sip.rung.test", "127.0.0.1");
        ScriptedPeer server = serverWith(TestCertificates.SERVER);
        phone("server", "sip.rung.test:" + server.port(), "transport", "tls");
        assertThat(run("register").ok().text("registration.contact")).endsWith(";transport=tls");

        PeerMessage register = server.awaitRequest("REGISTER");
        ExtendedSSLSession session = (ExtendedSSLSession) register.link().tlsSession();
        assertThat(session.getProtocol()).isEqualTo("TLSv1.3");
        assertThat(session.getRequestedServerNames()).containsExactly(new SNIHostName("sip.rung.test"));
        assertThat(register.header("Via")).startsWith("SIP/2.0/TLS 127.0.0.1:" + rung.tlsPort());
    }

    @Test
    void serverAsksForOurCertificate() throws IOException {
        ScriptedPeer server = serverWith(TestCertificates.SERVER);
        options("bob").ok();
        assertThat(server.awaitRequest("OPTIONS")
                        .link()
                        .tlsSession()
                        .getPeerPrincipal()
                        .getName())
                .isEqualTo("CN=server");
    }

    @ParameterizedTest
    @CsvSource({"expired, has expired", "name, not for the host name 127.0.0.1", "chain, trusted CA"})
    void failedCheckIsNamedAndTlsVerifyFalseOptsOutForOnePhone(String check, String detail) {
        ScriptedPeer server = serverWith(Map.of(
                        "expired",
                        TestCertificates.EXPIRED,
                        "name",
                        TestCertificates.WRONG_NAME,
                        "chain",
                        TestCertificates.UNTRUSTED)
                .get(check));
        phone("server", server.hostPort(), "transport", "tls", "tlsVerify", false);
        options("bob").ok();

        // The connection that nobody verified is still open, and must not serve.
        phone("server", server.hostPort(), "transport", "tls");
        Reply problem = options("bob").expect(502);
        assertThat(problem.detail()).contains(detail);
        assertThat(findings(problem)).contains("tls-failed");
        assertThat(server.received()).hasSize(1);
    }

    @Test
    void serverSpeaksOnlyTls12() throws IOException {
        try (SSLServerSocket listener = listen("TLSv1.2")) {
            phone("server", "127.0.0.1:" + listener.getLocalPort(), "transport", "tls");
            var reply = begin("requests", "method", "OPTIONS");
            try (SSLSocket socket = (SSLSocket) listener.accept()) {
                assertThat(new String(socket.getInputStream().readNBytes(7), UTF_8))
                        .isEqualTo("OPTIONS");
                assertThat(socket.getSession().getProtocol()).isEqualTo("TLSv1.2");
            }
            reply.join().expect(502);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"TLSv1.2", "TLSv1.3"})
    void serverInsistsOnACertificateAndWeHaveNone(String protocol) throws IOException {
        TestRung bare = TestRung.shared();
        try (SSLServerSocket listener = listen(protocol)) {
            listener.setNeedClientAuth(true);
            bare.put(
                            path,
                            body(
                                    "address",
                                    "a@127.0.0.1:" + listener.getLocalPort(),
                                    "transport",
                                    "tls",
                                    "tlsVerify",
                                    false))
                    .ok();
            var reply = bare.postAsync(path + "/register");
            try (SSLSocket socket = (SSLSocket) listener.accept()) {
                assertThatThrownBy(socket::startHandshake).isInstanceOf(IOException.class);
            }
            assertThat(reply.join().expect(502).detail()).contains("client certificate");
        } finally {
            bare.delete(path);
        }
    }

    @Test
    void portSpeaksPlainSip() throws IOException {
        try (ServerSocket listener = new ServerSocket(0, 1, Loopback.V4)) {
            phone("server", "127.0.0.1:" + listener.getLocalPort(), "transport", "tls");
            var reply = begin("register");
            try (Socket socket = listener.accept()) {
                socket.getOutputStream().write("SIP/2.0 400 Bad Request\r\n\r\n".getBytes(UTF_8));
                assertThat(reply.join().expect(502).detail()).contains("Is that a TLS port?");
            }
        }
    }

    @Test
    void sipsAddressIsCalledOverTlsWithASipsContact() {
        ScriptedPeer callee = agreeable(peer(ScriptedPeer.tls(TestCertificates.SERVER.context())));
        phone();
        run("invite", "to", "sips:bob@" + callee.hostPort()).ok();
        PeerMessage invite = callee.awaitRequest("INVITE");
        assertThat(invite.requestUri()).startsWith("sips:");
        assertThat(invite.uri("Contact")).isEqualTo("sips:" + name + "@127.0.0.1:" + rung.tlsPort());
    }

    @Test
    void callArrivesAtOurTlsPort() throws IOException {
        phone("answer", "auto");
        ScriptedPeer caller = agreeable(peer(ScriptedPeer.tls(TestCertificates.CLIENT.context())));
        String target = "sips:" + name + "@127.0.0.1:" + rung.tlsPort();
        caller.request("INVITE", target).sdp().send();
        PeerMessage ok = caller.awaitResponse(200, "INVITE");
        caller.ack(ok).send();

        assertThat(ok.link().tlsSession().getPeerPrincipal().getName()).isEqualTo("CN=server");
        assertThat(ok.uri("Contact")).isEqualTo(target);
        assertThat(caller.awaitFinal(caller.dialog(ok).bye()).status()).isEqualTo(200);
    }

    @Test
    void handshakeThatHangsDelaysNoOtherCall() throws IOException {
        phone();
        ScriptedPeer callee = agreeable(peer(ScriptedPeer.tcp()));
        try (ServerSocket mute = new ServerSocket(0, 1, Loopback.V4)) {
            var slow = begin("invite", "to", "sips:bob@127.0.0.1:" + mute.getLocalPort());
            try (Socket held = mute.accept()) {
                assertThat(held.getInputStream().read()).as("a TLS record").isEqualTo(22);
                run("invite", "to", callee.uri("bob")).ok();
                assertThat(slow).isNotDone();
            }
            slow.join().expect(502);
        }
    }

    private ScriptedPeer serverWith(TestCertificates.Identity certificate) {
        return agreeable(server(ScriptedPeer.tls(certificate.context())));
    }

    private static SSLServerSocket listen(String protocol) throws IOException {
        SSLServerSocket listener = (SSLServerSocket)
                TestCertificates.SERVER.context().getServerSocketFactory().createServerSocket(0, 1, Loopback.V4);
        listener.setEnabledProtocols(new String[] {protocol});
        listener.setSoTimeout(10_000);
        return listener;
    }

    @ParameterizedTest
    @CsvSource({"sip:uri.test, 200", "sip:bob@uri.test, 502", "sip:other.test, 502"})
    void certificateMayNameTheDomainByASipUri(String uri, int status) {
        DNS.a("uri.test", "127.0.0.1");
        ScriptedPeer server = serverWith(TestCertificates.forNames(uri));
        phone("server", "uri.test:" + server.port(), "transport", "tls");
        options("bob").expect(status);
    }
}
