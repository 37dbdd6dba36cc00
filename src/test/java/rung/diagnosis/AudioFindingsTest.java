package rung.diagnosis;

import static org.assertj.core.api.Assertions.assertThat;
import static rung.diagnosis.Stage.words;

import java.io.IOException;
import java.net.DatagramPacket;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.function.IntPredicate;
import org.junit.jupiter.api.Test;
import rung.testing.Loopback;
import rung.testing.Reply;
import rung.testing.ScriptedPeer;
import rung.testing.TestRung;

class AudioFindingsTest {
    private static final int SILENT = 0xff;
    private static final int LOUD = 0x90;

    /** The calls run side by side, because each must last a while before its audio is judged. */
    @Test
    void tellsOneWaySilentAndLossyCallsFromHealthyOnes() throws IOException {
        try (Stage oneWay = stage();
                Stage silent = stage();
                Stage lossy = stage();
                Stage sound = stage();
                Stage held = stage();
                Stage mute = stage()) {
            Reply heldCall = held.establish();
            var hold = held.act(heldCall, "hold", null);
            held.peer
                    .response(held.peer.awaitRequest("INVITE"), 200)
                    .sdp(held.peer.sdp("recvonly"))
                    .send();
            hold.join().ok();
            mute.set("audio", "off", "answer", "auto");
            Reply toMute =
                    held.command("invite", Map.of("to", mute.uri())).join().ok();
            Reply soundCall = sound.establish();
            Reply oneWayCall = oneWay.establish();
            Reply silentCall = silent.establish();
            Reply lossyCall = lossy.establish();
            stream(silent, SILENT, packet -> true);
            stream(lossy, LOUD, packet -> packet % 5 != 2);
            stream(sound, LOUD, packet -> true);

            assertThat(words(oneWay.awaitFinding(oneWayCall.text("flow"), "one-way-audio")))
                    .startsWith("error")
                    .contains("received no RTP on 127.0.0.1:" + rtpPort(oneWay))
                    .contains("to 127.0.0.1:" + oneWay.peer.media().getLocalPort());
            assertThat(words(silent.awaitFinding(silentCall.text("flow"), "no-audio")))
                    .startsWith("warning")
                    .contains("50 RTP packets", "all silent");
            assertThat(words(lossy.awaitFinding(lossyCall.text("flow"), "poor-audio")))
                    .contains("20.0% loss (10 packets)", "MOS");
            assertThat(words(held.awaitFinding(toMute.text("flow"), "no-audio")))
                    .startsWith("info")
                    .contains("because " + mute.phone + " sent none");
            assertThat(sound.complaints(soundCall.text("flow"))).isEmpty();
            assertThat(held.complaints(heldCall.text("flow"))).isEmpty();

            oneWay.hangUp(oneWayCall);
            assertThat(oneWay.complaints(oneWayCall.text("flow"))).hasSize(1);
        }
    }

    private static Stage stage() {
        Stage stage = new Stage(TestRung.shared(), ScriptedPeer.udp());
        stage.set("audio", "tone");
        return stage;
    }

    /** One second of a square wave. Sent in a burst it shows 20 ms of jitter, which is short of poor. */
    private static void stream(Stage stage, int level, IntPredicate sent) throws IOException {
        for (int number = 0; number < 50; number++) {
            ByteBuffer packet = ByteBuffer.allocate(172);
            packet.putShort((short) 0x8000)
                    .putShort((short) number)
                    .putInt(number * 160)
                    .putInt(7);
            for (int sample = 0; sample < 160; sample++) {
                packet.put((byte) (sample / 8 % 2 == 0 ? level : level & 0x7f));
            }
            if (sent.test(number)) {
                stage.peer.media().send(new DatagramPacket(packet.array(), 172, Loopback.V4, rtpPort(stage)));
            }
        }
    }

    private static int rtpPort(Stage stage) {
        return Integer.parseInt(stage.peer.received().get(0).sdpLine("m=audio ").split(" ")[0]);
    }
}
