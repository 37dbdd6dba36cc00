package rung.sip;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import rung.testing.PeerDialog;
import rung.testing.PeerMessage;
import rung.testing.ScriptedPeer;

/** What began on TLS stays there. */
class DowngradeTest extends PeerTest {
    private final ScriptedPeer tls = peer(secure());
    private final ScriptedPeer clear = agreeable(peer(ScriptedPeer.udp()));

    @ParameterizedTest
    @ValueSource(strings = {";transport=udp", ""})
    void redirectIsFollowedInClearOnlyIfThePhoneAllowsIt(String parameter) {
        tls.onRequest(request -> {
            if (request.method().equals("INVITE")) {
                tls.response(request, 302)
                        .header("Contact", "<" + clear.uri("x") + parameter + ">")
                        .send();
            }
        });
        phone("srtp", "optional");

        assertThat(run("invite", "to", tls.uri("bob")).expect(502).detail()).contains("began on TLS", "allowDowngrade");
        assertThat(clear.received()).isEmpty();
        assertThat(rung.get(call("ended")).text("withheld.kind")).isEqualTo("downgrade");

        phone("allowDowngrade", true);
        run("invite", "to", tls.uri("bob")).ok();
        clear.awaitRequest("INVITE");
    }

    @Test
    void referDoesNotLeadOffTls() {
        PeerDialog dialog = tls.dialog(established("followTransfers", true));

        PeerMessage refusal = tls.awaitFinal(dialog.request("REFER")
                .header("Refer-To", "<" + clear.uri("x") + ";transport=udp>")
                .send());
        assertThat(refusal.status()).isEqualTo(603);
        assertThat(refusal.header("Warning")).contains("allowDowngrade");

        dialog.request("REFER").header("Refer-To", "<" + clear.uri("x") + ">").send();
        tls.await("the last NOTIFY", message -> message.body().startsWith("SIP/2.0 503"));
        assertThat(clear.received()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"Contact", "Record-Route"})
    void dialogKeepsToItsConnection(String header) {
        phone();
        var reply = begin("invite", "to", tls.uri("bob"));
        PeerMessage invite = tls.awaitRequest("INVITE");
        agreeable(tls)
                .response(invite, 200)
                .set(header, "<" + clear.uri("x") + ";transport=udp;lr>")
                .sdp()
                .send();
        String call = "/api/calls/" + reply.join().ok().text("id");

        assertThat(rung.post(call + "/hold").ok().text("withheld.kind")).isEqualTo("downgrade");
        assertThat(clear.received()).isEmpty();
    }

    @Test
    void callerWhoseConnectionClosedIsNotReachedInClear() {
        phone("answer", "auto");
        PeerMessage ok = answered(
                agreeable(tls),
                tls.request("INVITE", "sip:" + name + "@127.0.0.1:" + rung.tlsPort())
                        .set("Contact", "<" + clear.uri("x") + ";transport=udp>")
                        .sdp());
        String call = call("established");
        ok.link().drop();

        rung.post(call + "/hold").ok();
        assertThat(tls.awaitRequest("INVITE").transport()).isEqualTo("TLS");
        assertThat(clear.received()).isEmpty();
    }

    @Test
    void requestsInClearGetNoSdpOfTheCall() {
        PeerMessage invite = established();
        String ours = invite.header("From");
        String theirs = tls.awaitRequest("ACK").header("To");
        PeerMessage reinvite = clear.request("INVITE", uri())
                .set("Call-ID", invite.callId())
                .set("To", ours)
                .set("From", theirs)
                .send();
        PeerMessage replacing = clear.request("INVITE", uri())
                .header(
                        "Replaces",
                        invite.callId() + ";to-tag=" + invite.fromTag() + ";from-tag="
                                + theirs.replaceAll(".*tag=", ""))
                .sdp()
                .send();

        for (PeerMessage request : List.of(reinvite, replacing)) {
            PeerMessage refusal = clear.awaitFinal(request);
            clear.ack(refusal).send();
            assertThat(refusal.status()).isEqualTo(403);
        }
    }

    @Test
    void failedCertificateDoesNotFallThroughToUdp() {
        String domain = name + ".test";
        DNS.a(domain, "127.0.0.1")
                .naptr(domain, 10, 0, "SIPS+D2T", "_sips._tcp." + domain)
                .naptr(domain, 20, 0, "SIP+D2U", "_sip._udp." + domain)
                .srv("_sips._tcp." + domain, 0, 0, tls.port(), domain)
                .srv("_sip._udp." + domain, 0, 0, clear.port(), domain);
        phone("address", name + "@" + domain);

        for (int attempt = 0; attempt < 2; attempt++) {
            assertThat(run("register").expect(502).detail()).contains("not for the host name", "allowDowngrade");
        }
        assertThat(rung.get(path).text("registration.withheld.kind")).isEqualTo("downgrade");
        assertThat(clear.received()).isEmpty();

        phone("address", name + "@" + domain, "allowDowngrade", true);
        run("register").ok();
    }

    private PeerMessage established(Object... fields) {
        phone(fields);
        run("invite", "to", agreeable(tls).uri("bob")).ok();
        return tls.awaitRequest("INVITE");
    }
}
