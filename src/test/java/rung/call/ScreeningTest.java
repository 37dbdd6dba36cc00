package rung.call;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import rung.testing.PeerMessage;

/** The responses of RFC 3261 §8.2, and messages as real equipment writes them. */
class ScreeningTest extends CallFixture {
    @ParameterizedTest
    @CsvSource({"REGISTER, 405", "PUBLISH, 405", "FROBNICATE, 501"})
    void methodThatIsNotServed(String method, int status) {
        assertThat(exchange(peer.request(method, uri()), status).values("Allow"))
                .contains("INVITE")
                .doesNotContain(method);
    }

    @ParameterizedTest
    @ValueSource(strings = {"BYE", "CANCEL", "INFO", "UPDATE", "PRACK"})
    void requestWithNothingToBelongTo(String method) {
        exchange(peer.request(method, uri()), 481);
    }

    @Test
    void invitesThatCannotBeServedMakeNoCall() {
        exchange(peer.request("INVITE", uri("nobody")).sdp(), 404);
        exchange(
                peer.request("INVITE", "mailto:" + name + "@calls.test")
                        .to(rung.sipPort())
                        .sdp(),
                416);
        exchange(offer().toTag("gone"), 481);
        exchange(offer().without("Contact"), 400);
        assertThat(exchange(offer().header("Require", "timer, precondition"), 420)
                        .header("Unsupported"))
                .isEqualTo("precondition");
        assertThat(exchange(offer().body("text/html", "<p>"), 415).header("Accept"))
                .contains("application/sdp");
        assertThat(exchange(offer().header("Content-Encoding", "gzip"), 415).header("Accept-Encoding"))
                .isEqualTo("identity");
        assertThat(rung.get("/api/calls?phone=" + name).items()).isEmpty();
    }

    @Test
    void allowAndSupportedTellTheTruth() {
        PeerMessage options = exchange(peer.request("OPTIONS", uri()), 200);
        assertThat(options.values("Supported")).containsExactlyInAnyOrder("100rel", "timer", "replaces");
        exchange(peer.request("OPTIONS", uri()).header("Require", options.header("Supported")), 200);
        for (String method : options.values("Allow")) {
            if (!method.equals("ACK") && !method.equals("INVITE")) {
                assertThat(peer.awaitFinal(peer.request(method, uri()).send()).status())
                        .as(method)
                        .isNotIn(405, 501);
            }
        }
        for (PeerMessage message : List.of(outgoing().origin(), incoming().origin())) {
            assertThat(message.header("Allow")).isEqualTo(options.header("Allow"));
            assertThat(message.header("Supported")).isEqualTo(options.header("Supported"));
        }
    }

    @Test
    void keepAliveOptionsToTheBareHostIsAnswered() {
        exchange(peer.request("OPTIONS", "sip:127.0.0.1:" + rung.sipPort()), 200);
    }

    @Test
    void compactFoldedAndOddlyCasedHeaders() {
        Leg call = incoming(offer().header("k", "timer")
                .header("x", "1800")
                .edit(text -> text.replace("INVITE sip:", "INVITE SIP:")
                        .replace("Via:", "v:")
                        .replace("From:", "f :\r\n\t")
                        .replace(";tag=", "\r\n ; TAG = ")
                        .replace("To:", "T:")
                        .replace("Call-ID:", "i:")
                        .replace("CSeq: 1 ", "cSEQ:  1\r\n  ")
                        .replace("Contact:", "m:")
                        .replace("Content-Type: application/sdp", "c: Application/SDP; charset=utf-8")
                        .replace("Content-Length:", "l:")));
        assertThat(call.origin().sdpLine("m=")).endsWith("RTP/AVP 0 101");
        assertThat(call.origin().header("Session-Expires")).isEqualTo("1800;refresher=uac");
        assertThat(call(call.id()).text("remoteTag")).matches("[0-9a-f]{16}");
        command(call.id(), "bye");
        assertThat(respond("BYE", 200).requestUri()).isEqualTo(peer.uri("peer"));
    }

    @Test
    void escapedUserAndNonAsciiName() {
        String from = "\"Zoë \\\"Z\\\" <山田>; x, y\" <sip:z%C3%B6e@" + peer.hostPort() + ">;tag=z1";
        Leg call = incoming(peer.request("INVITE", uri("%63" + name.substring(1)))
                .set("From", from)
                .sdp());
        assertThat(call.origin().header("From")).isEqualTo(from);
        assertThat(call(call.id()).text("from")).isEqualTo("sip:z%C3%B6e@" + peer.hostPort());
        command(call.id(), "bye");
        assertThat(respond("BYE", 200).header("To")).isEqualTo(from);
    }

    @Test
    void telUrisInBothDirections() {
        phone(Map.of("address", "sip:+15550100142@calls.test", "server", peer.hostPort()));
        Leg call = incoming(peer.request("INVITE", "tel:+1-555-010-0142")
                .set("From", "<tel:+15550100199>;tag=t1")
                .to(rung.sipPort())
                .sdp());
        assertThat(call(call.id()).text("from")).isEqualTo("tel:+15550100199");
        Dialled back = dial(Map.of("to", "tel:+1-555-010-0199"));
        assertThat(back.invite().requestUri().replace("-", "")).contains("+15550100199");
        peer.respond(back.invite(), 486);
    }

    @Test
    void sdpInsideAMultipartBody() {
        String body = "--b 1\r\nContent-Type: application/isup;version=itu-t92+\r\n\r\n\u0001\u0010I\r\n"
                + "--b 1\r\ncontent-type: application/sdp\r\n\r\n" + peer.sdp("sendonly") + "\r\n--b 1--\r\n";
        Leg call = incoming(offer().body("multipart/mixed;boundary=\"b 1\"", body));
        assertThat(call.origin().body()).contains("a=recvonly");
    }

    @Test
    void videoAndFaxStreamsAreDeclinedInPlace() {
        String sdp = peer.sdp().replace("m=audio", "m=video 9 RTP/AVP 96\r\na=rtpmap:96 H264/90000\r\nm=audio")
                + "m=image 9 udptl t38\r\n";
        Leg call = incoming(offer().sdp(sdp));
        command(call.id(), "hold");
        for (PeerMessage ours : List.of(call.origin(), respond("INVITE", 488))) {
            assertThat(ours.body().lines().filter(line -> line.startsWith("m=")))
                    .containsExactly("m=video 0 RTP/AVP 96", "m=audio 9 RTP/AVP 0 101", "m=image 0 udptl t38");
        }
    }

    @Test
    void callerWithNoTagAndNoBranch() {
        Leg call = incoming(offer().set("From", peer.uri("old")).set("Via", "SIP/2.0/UDP " + peer.hostPort()));
        exchange(request(call, "BYE"), 200);
        assertEnded(call.id(), "remote", "bye");
    }
}
