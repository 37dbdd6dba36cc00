package rung.media;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static rung.media.stream.EngineFixture.until;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import rung.testing.Baresip;
import rung.testing.PeerMessage;
import rung.testing.Reply;
import rung.testing.ScriptedPeer;
import rung.testing.TestRung;
import rung.testing.Tones;

/** A phone of its own in a running Rung, and a scripted far end with an RTP socket. */
abstract class PhoneFixture {
    private static final AtomicInteger PHONES = new AtomicInteger();

    final TestRung rung;
    final String phone = "audio" + PHONES.incrementAndGet();
    final ScriptedPeer sip = ScriptedPeer.udp();
    final RtpPeer rtp = new RtpPeer();

    /** The INVITE of the newest {@link #callPeer}. */
    PeerMessage invite;

    PhoneFixture(TestRung rung) {
        this.rung = rung;
    }

    @AfterEach
    void hangUp() {
        sip.onRequest(request -> {
            if (request.method().equals("BYE")) {
                sip.respond(request, 200);
            }
        });
        for (var call : rung.get("/api/calls?state=established&phone=" + phone).items()) {
            rung.post("/api/calls/" + call.path("id").asString() + "/bye", Map.of("timeout", "1s"));
        }
        rung.delete("/api/phones/" + phone);
        sip.close();
        rtp.close();
    }

    void createPhone(Map<String, Object> fields) {
        Map<String, Object> all = new HashMap<>(Map.of("address", "sip:" + phone + "@127.0.0.1", "answer", "auto"));
        all.putAll(fields);
        rung.put("/api/phones/" + phone, all).ok();
    }

    String phoneUri() {
        return "sip:" + phone + "@127.0.0.1:" + rung.sipPort();
    }

    CompletableFuture<Reply> dial(String to) {
        return rung.postAsync("/api/phones/" + phone + "/invite", Map.of("to", to));
    }

    static String path(Reply call) {
        return "/api/calls/" + call.ok().text("id");
    }

    /** The path of the phone's newest call in this state, once it has one. */
    String awaitCall(String state) {
        return "/api/calls/"
                + rung.get("/api/calls?wait=10s&phone=" + phone + "&state=" + state)
                        .ok()
                        .text("items.0.id");
    }

    /** Calls the scripted far end, which answers, and returns the call's path. */
    String callPeer() {
        CompletableFuture<Reply> call = dial(sip.uri("far"));
        invite = sip.awaitRequest("INVITE");
        sip.response(invite, 200).sdp(rtp.sdp()).send();
        sip.awaitRequest("ACK");
        rtp.aimAt(invite.body());
        return path(call.join());
    }

    /** Has the far end call the phone, and returns the final response, acknowledged. */
    PeerMessage callPhone(String offer) {
        PeerMessage response =
                sip.awaitFinal(sip.request("INVITE", phoneUri()).sdp(offer).send());
        sip.ack(response).send();
        return response;
    }

    void awaitRecorded(String call, int hertz) {
        await().pollInterval(Duration.ofMillis(50))
                .until(() -> Tones.frequency(rung.get(call + "/recording.wav").bytes()), found -> found == hertz);
    }

    /** Each side holds and resumes. Then baresip presses 7, and the phone #. */
    void holdAndPressEachWay(Baresip baresip, String call) {
        rung.post(call + "/hold").ok();
        rung.post(call + "/resume").ok();
        baresip.command("hold");
        until(() -> rung.get(call).at("remoteHold").asBoolean());
        baresip.command("resume");
        until(() -> !rung.get(call).at("remoteHold").asBoolean());

        baresip.command("sndcode 7");
        rung.post(call + "/dtmf", Map.of("digits", "#", "mode", "rtp")).ok();
        assertThat(baresip.awaitEvent("CALL_DTMF_START").path("param").asString())
                .isEqualTo("#");
        rung.get(call + "?wait=10s&dtmf=7").ok();
    }
}
