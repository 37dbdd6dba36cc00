package rung.media.stream;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static rung.testing.Loopback.V4;

import java.net.DatagramSocket;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import rung.media.MediaSession;
import rung.media.RtpPeer;

class PortPoolTest extends EngineFixture {
    private double used() {
        return metrics.get("rung.rtp.ports.used").gauge().value();
    }

    @Test
    void aClosedCallsPortsCanBeUsedAtOnce() throws Exception {
        open(AudioMode.TONE);
        for (int call = 0; call < 50; call++) {
            MediaSession session = open(AudioMode.TONE);
            connect(session);
            assertThat(used()).isEqualTo(4);
            session.close();
            session.close().get(10, SECONDS);
            assertThat(used()).isEqualTo(2);
        }
    }

    @Test
    void anEmptyPoolNamesTheSettingAndStillServesCallsWithoutAudio() throws Exception {
        open(AudioMode.TONE);
        open(AudioMode.TONE);

        assertThatThrownBy(() -> open(AudioMode.TONE))
                .isInstanceOf(NoFreePortException.class)
                .hasMessageContaining("rung.rtp.ports");
        MediaSession off = open(AudioMode.OFF);
        assertThat(off.answer(peer.sdp(), V4, false)).contains("m=audio 9 RTP/AVP 0 101", "a=sendrecv");
        assertThat(off.stats()).isNull();
    }

    @Test
    void skipsAPairThatAnotherProgramHoldsUntilItLetsGo() throws Exception {
        try (var other = new DatagramSocket(firstPort + 1, V4)) {
            assertThat(RtpPeer.audioPort(connect(open(AudioMode.TONE)))).isEqualTo(other.getLocalPort() + 1);
            assertThatThrownBy(() -> open(AudioMode.TONE)).hasMessageContaining("the rest cannot be bound");
        }
        assertThat(RtpPeer.audioPort(connect(open(AudioMode.TONE)))).isEqualTo(firstPort);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "many", "20000", "30000-20000", "20001-20002", "0-100", "60000-70000"})
    void aWrongRangeNamesTheSetting(String ports) {
        assertThatThrownBy(() -> new RtpSettings(ports, Duration.ofHours(1)))
                .hasMessageStartingWith("rung.rtp.ports must be");
    }

    @Test
    void aRangeMayStartOddAndHaveSpaces() {
        var settings = new RtpSettings(" 20001 - 20006 ", Duration.ofHours(1));

        assertThat(settings.firstPort()).isEqualTo(20002);
        assertThat(settings.pairs()).isEqualTo(2);
    }
}
