package rung.call;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rung.testing.Draft;
import rung.testing.PeerMessage;

/** The negotiation of RFC 4028. {@link TimeoutTest} lets the timers run. */
class SessionTimerTest extends CallFixture {
    @Test
    void peersTooSmallRaisesOurInterval() {
        phone(Map.of("sessionExpires", "90s"));
        Dialled call = dial();
        assertThat(call.invite().header("Session-Expires")).isEqualTo("90");
        peer.response(call.invite(), 422).header("Min-SE", 600).send();
        PeerMessage again = respond("INVITE", 200);
        assertThat(List.of(again.header("Session-Expires"), again.header("Min-SE")))
                .containsOnly("600");
        call.reply().ok();

        var hold = command(call.id(), "hold");
        peer.response(peer.awaitRequest("INVITE"), 422).header("Min-SE", 900).send();
        assertThat(respond("INVITE", 200).header("Session-Expires")).startsWith("900");
        hold.join().ok();
    }

    @Test
    void tooSmallThatAsksForNoMoreIsARefusal() {
        Dialled call = dial(Map.of("headers", Map.of("Session-Expires", "600")));
        peer.response(call.invite(), 422).header("Min-SE", 600).send();
        assertThat(call.reply().expect(502).text("sipStatus")).isEqualTo("422");
    }

    @Test
    void peersIntervalIsTooSmall() {
        assertThat(exchange(timed(offer(), "30"), 422).header("Min-SE")).isEqualTo("90");
        Leg call = incoming(timed(offer(), "90"));
        exchange(timed(request(call, "UPDATE"), "30"), 422);
        assertState(call.id(), "established");
    }

    @ParameterizedTest
    @CsvSource({
        "timer, 1800, 1800;refresher=uac, timer",
        "timer, 1800;refresher=uas, 1800;refresher=uas, timer",
        "path, 1800, 1800;refresher=uas,"
    })
    void okNamesTheRefresher(String supported, String asked, String agreed, String required) {
        PeerMessage ok = incoming(offer().header("Supported", supported).header("Session-Expires", asked))
                .origin();
        assertThat(ok.header("Session-Expires")).isEqualTo(agreed);
        assertThat(ok.header("Require")).isEqualTo(required);
    }

    @Test
    void noTimerUnlessOneSideAsks() {
        assertThat(incoming(offer().header("Supported", "timer")).origin().header("Session-Expires"))
                .isNull();
        assertThat(outgoing().origin().header("Session-Expires")).isNull();
    }

    private static Draft timed(Draft request, String interval) {
        return request.header("Supported", "timer").header("Session-Expires", interval);
    }

    @Test
    void floorHoldsForAPeerThatCannotBeSentA422() {
        assertThat(incoming(offer().header("Session-Expires", 1)).origin().header("Session-Expires"))
                .isEqualTo("90;refresher=uas");

        Dialled call = dial();
        established(
                call,
                peer.response(call.invite(), 200)
                        .header("Session-Expires", "1;refresher=uac")
                        .sdp());
        command(call.id(), "hold");
        assertThat(respond("INVITE", 200).header("Session-Expires")).startsWith("90;");
    }
}
