package rung.phone;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import rung.sip.PeerTest;
import rung.testing.Draft;
import rung.testing.PeerMessage;
import rung.testing.Reply;
import rung.testing.ScriptedPeer;

class SubscriptionTest extends PeerTest {
    private final ScriptedPeer server = server(ScriptedPeer.udp());
    private final String list = path + "/subscriptions";

    @Test
    void refreshesInTimeUntilItIsDeleted() {
        PeerMessage first = subscribed(1);
        notify(first, "active;expires=1").send();
        Reply listed = rung.get(list + "?state=active&wait=5s").ok();
        assertThat(listed.text("items.0.event")).isEqualTo("dialog");

        PeerMessage refresh = server.awaitRequest("SUBSCRIBE");
        agreeable(server).response(refresh, 200).header("Expires", 60).send();
        assertThat(refresh.callId()).isEqualTo(first.callId());
        assertThat(refresh.toTag()).isNotNull();
        assertThat(refresh.header("Accept")).isEqualTo("application/dialog-info+xml");

        rung.delete(list + "/" + listed.text("items.0.id")).expect(204);
        assertThat(server.awaitRequest("SUBSCRIBE").header("Expires")).isEqualTo("0");
        assertThat(server.awaitFinal(notify(first, "terminated;reason=timeout").send())
                        .status())
                .isEqualTo(200);
        assertThat(rung.get(list).items()).isEmpty();
        server.expectNo("SUBSCRIBE", Duration.ofMillis(3 * T1_MS));
    }

    @Test
    void outageIsWaitedOutAndALostDialogMadeAnew() {
        PeerMessage first = subscribed(60);
        String id = rung.get(list).text("items.0.id");
        notify(first, "terminated;reason=deactivated").send();
        server.respond(server.awaitRequest("SUBSCRIBE"), 503);
        PeerMessage anew = server.awaitRequest("SUBSCRIBE");
        server.respond(anew, 200);
        notify(anew, "active").send();

        Reply listed = rung.get(list + "?state=active&wait=5s").ok();
        assertThat(anew.toTag()).isNull();
        assertThat(listed.text("items.0.id")).isEqualTo(id).isNotEqualTo(listed.text("items.0.flow"));
    }

    @Test
    void refreshThatGets481BeginsANewDialog() {
        PeerMessage first = subscribed(1);
        server.respond(server.awaitRequest("SUBSCRIBE"), 481);
        PeerMessage anew = server.awaitRequest("SUBSCRIBE");
        server.respond(anew, 403);

        assertThat(anew.callId()).isNotEqualTo(first.callId());
        assertThat(rung.get(list + "?state=terminated&wait=5s").ok().text("items.0.detail"))
                .contains("403");
    }

    @Test
    void rejectionEndsItForGood() {
        notify(subscribed(60), "terminated;reason=rejected").send();
        Reply listed = rung.get(list + "?state=terminated&wait=5s").ok();
        assertThat(listed.text("items.0.detail")).contains("rejected");
        assertThat(listed.text("items.0.refresh")).isEqualTo("false");
    }

    @Test
    void deletedPhoneUnsubscribes() {
        subscribed(60);
        agreeable(server);
        rung.delete(path).ok();
        assertThat(server.awaitRequest("SUBSCRIBE").header("Expires")).isEqualTo("0");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void routeSetIsTheNotifys(boolean overtakes) {
        ScriptedPeer proxy = agreeable(peer(ScriptedPeer.udp()));
        List<String> route = List.of("<sip:" + proxy.hostPort() + ";lr>", "<sip:far.test;lr>");
        var reply = begin("requests", "method", "SUBSCRIBE", "headers", Map.of("Event", "dialog"));
        PeerMessage first = server.awaitRequest("SUBSCRIBE");
        if (!overtakes) {
            server.respond(first, 200);
        }
        server.awaitFinal(
                notify(first, "active").header("Record-Route", route.toArray()).send());
        server.respond(first, 200);

        run("requests", "method", "SUBSCRIBE", "flow", reply.join().ok().text("flow"))
                .ok();

        PeerMessage refresh = proxy.awaitRequest("SUBSCRIBE");
        assertThat(refresh.values("Route")).isEqualTo(route);
        assertThat(refresh.cseq()).isEqualTo(2);
    }

    @Test
    void refreshIsForASubscribe() {
        assertThat(run("requests", "method", "OPTIONS", "refresh", true)
                        .expect(400)
                        .detail())
                .contains("SUBSCRIBE");
        rung.delete(list + "/nothing").expect(404);
    }

    private PeerMessage subscribed(int seconds) {
        var reply = begin(
                "requests",
                "method",
                "SUBSCRIBE",
                "refresh",
                true,
                "headers",
                Map.of("Event", "dialog", "Accept", "application/dialog-info+xml"));
        PeerMessage subscribe = server.awaitRequest("SUBSCRIBE");
        server.response(subscribe, 200).header("Expires", seconds).send();
        reply.join().ok();
        return subscribe;
    }

    private Draft notify(PeerMessage subscribe, String state) {
        return server.dialog(subscribe)
                .request("NOTIFY")
                .header("Event", "dialog")
                .header("Subscription-State", state);
    }
}
