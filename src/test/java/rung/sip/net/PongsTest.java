package rung.sip.net;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PongsTest {
    /** The times are those of line ends after a ping at 0. */
    @ParameterizedTest
    @CsvSource({
        "30, true, 0",
        "30 30, false, 1",
        "30 90, false, 1",
        "30 30 30, true, 1",
        "30 9000 9000, true, 1",
        "9000, false, 0",
        "9000 9000, false, 1"
    })
    void onlyALoneLineEndSoonAfterOurPingIsAPong(String times, boolean answering, long pings) {
        Pongs pongs = new Pongs();
        pongs.pinged(0);
        assertThat(Stream.of(times.split(" "))
                        .filter(time -> pongs.lineEnd(Long.parseLong(time), false))
                        .count())
                .isEqualTo(pings);
        pongs.pinged(25_000);
        assertThat(pongs.answering()).isEqualTo(answering);
    }

    @Test
    void lineEndsAroundAMessageAreNone() {
        Pongs pongs = new Pongs();
        pongs.pinged(0);
        pongs.lineEnd(10, false);
        pongs.message(10);
        pongs.lineEnd(10, true);
        assertThat(pongs.answering()).isFalse();
    }
}
