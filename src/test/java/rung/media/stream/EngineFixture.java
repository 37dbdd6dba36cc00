package rung.media.stream;

import static org.awaitility.Awaitility.await;
import static rung.testing.Loopback.V4;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.AfterEach;
import rung.media.MediaEngine;
import rung.media.MediaOptions;
import rung.media.MediaSession;
import rung.media.RtpPeer;
import rung.media.sdp.SdpException;
import rung.media.srtp.SrtpMode;
import rung.testing.Loopback;

/** An engine with room for two calls, and a scripted far end. */
public abstract class EngineFixture {
    final int firstPort = (Loopback.freePorts(5) + 1) & ~1;
    final SimpleMeterRegistry metrics = new SimpleMeterRegistry();
    final RtpStreams streams =
            new RtpStreams(new RtpSettings(firstPort + "-" + (firstPort + 3), Duration.ofSeconds(2)), metrics);
    final MediaEngine engine = new MediaEngine(streams);
    final RtpPeer peer = new RtpPeer();

    @AfterEach
    void closeEngine() {
        streams.close();
        peer.close();
    }

    MediaSession open(AudioMode audio, SrtpMode srtp, Path recording) {
        return engine.open(new MediaOptions(audio, List.of(), srtp, recording, V4));
    }

    MediaSession open(AudioMode audio) {
        return open(audio, SrtpMode.OFF, null);
    }

    /** Has the session answer the far end's offer, and returns the answer. */
    String connect(MediaSession session, String... more) throws SdpException {
        String answer = session.answer(peer.sdp(more), V4, false);
        peer.aimAt(answer);
        return answer;
    }

    void awaitIgnored(int datagrams) {
        until(() -> metrics.counter("rung.rtp.ignored").count() == datagrams);
    }

    static void awaitReceived(MediaSession session, int packets) {
        until(() -> session.stats().packetsReceived() == packets);
    }

    public static void until(Callable<Boolean> condition) {
        await().pollInterval(Duration.ofMillis(5)).until(condition);
    }
}
