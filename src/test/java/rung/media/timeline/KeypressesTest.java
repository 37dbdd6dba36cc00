package rung.media.timeline;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KeypressesTest {
    /** Each press is its mode, its key, and when it was first and last seen. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            both at once                  | RTP 5 0 140, INBAND 5 0 100                                   | 5
            tones until they are muted    | INBAND 5 0 50, RTP 5 80 300                                   | 5
            and again at the end          | INBAND 5 0 50, RTP 5 60 600, INBAND 5 610 660                 | 5
            an event when the key is up   | INBAND 5 0 400, RTP 5 430 530                                 | 5
            an INFO after a long press    | INBAND 5 0 900, INFO 5 1100 1100                              | 5
            INFOs that fall behind        | INBAND 1 0 80, INBAND 1 160 240, INFO 1 300 300, INFO 1 400 400 | 11
            one key twice, quickly        | INBAND 5 0 50, RTP 5 40 90, INBAND 5 100 150, RTP 5 140 190   | 55
            tones, then an event of ours  | INBAND 5 0 100, RTP 5 180 300                                 | 55
            an event, then tones of ours  | RTP 5 0 120, INBAND 5 180 280                                 | 55
            two keys                      | INBAND 1 0 50, RTP 2 60 160                                   | 12
            two events                    | RTP 5 0 40, RTP 5 80 120                                      | 55
            """)
    void aPressCountsOnce(String name, String presses, String counted) {
        Keypresses keypresses = new Keypresses();
        StringBuilder keys = new StringBuilder();
        for (String press : presses.split(", ", -1)) {
            String[] fields = press.split(" ", -1);
            DtmfMode mode = DtmfMode.valueOf(fields[0]);
            keys.append(keypresses.isNew(fields[1].charAt(0), mode, Long.parseLong(fields[2])) ? fields[1] : "");
            keypresses.held(mode, Long.parseLong(fields[3]));
        }

        assertThat(keys).as(name).hasToString(counted);
    }
}
