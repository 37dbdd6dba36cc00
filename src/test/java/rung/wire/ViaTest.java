package rung.wire;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ViaTest {
    @Test
    void whiteSpaceMayStandAroundEveryDelimiter() {
        Via via = new Via("SIP / 2.0 / TCP\t[::1] : 5062 ; Branch = z9hG4bK%41 ; rport ; x=\"a/b;c\"");

        assertThat(via.readable()).isTrue();
        assertThat(via.transport()).isEqualTo(Transport.TCP);
        assertThat(via.sentBy()).isEqualTo(new HostPort("[::1]", 5062));
        assertThat(via.parameters()).isEqualTo(Map.of("branch", "z9hG4bK%41", "rport", "", "x", "\"a/b;c\""));
    }

    @ParameterizedTest
    @CsvSource({
        "SIP/2.0/UDP h:5062, 5062",
        "SIP/2.0/UDP h, 5060",
        "SIP/2.0/TLS h, 5061",
        "SIP/2.0/UDP h:5062;rport, 40000",
        "SIP/2.0/UDP h:99999, 40000",
        "SIP/2.0 h:5062, 5062",
        "'', 40000"
    })
    void aResponseGoesToThePortThatItNamesIfItCan(String text, int port) {
        assertThat(new Via(text).replyPort(40_000)).isEqualTo(port);
    }
}
