package rung.media.dtmf;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rung.media.rtp.RtpPacket;

class DtmfTest {
    /** A packet is written sequence:timestamp:code:duration, then M for the marker or E for the end. */
    @ParameterizedTest(name = "{0}")
    @CsvSource({
        "a whole press, 1:0:5:160:M 2:0:5:320: 3:0:5:480:E 4:0:5:480:E 5:0:5:480:E, 5",
        "one key twice, 1:0:5:160:M 2:0:5:320:E 3:800:5:160:M 4:800:5:320:E, 55",
        "only the ends arrive, 3:0:11:480:E 4:0:11:480:E 8:900:11:480:E, ##",
        "ends and markers are lost, 2:0:1:320: 7:1440:1:320:, 11",
        "an end comes after the next press began, 1:0:1:160:M 3:800:2:160:M 2:0:1:320:E 4:800:2:320:E, 12",
        "the start comes last, 2:0:10:320:E 1:0:10:160:M, *",
        "a press longer than the duration field, 1:0:7:160:M 2:0:7:65535: 3:65535:7:160: 4:65535:7:320:E, 7",
        "a sliding timestamp, 1:0:9:0:M 2:160:9:160: 3:320:9:320:E 4:480:9:320:E, 9",
        "a marker on every packet, 1:0:3:160:M 2:0:3:320:M 3:0:3:480:ME 4:0:3:480:ME, 3",
        "a capture replayed, 1:0:4:160:M 2:0:4:320:E 3:0:4:160:M 4:0:4:320:E, 44",
        "a flash is no key, 1:0:16:160:M 2:800:15:160:M, D"
    })
    void eachPressCountsOnce(String staged, String packets, String expected) {
        var receiver = new DtmfReceiver();
        var keys = new StringBuilder();
        for (String packet : packets.split(" ")) {
            String[] field = packet.split(":", -1);
            ByteBuffer bytes = ByteBuffer.allocate(16);
            RtpPacket.begin(
                    bytes, field[4].contains("M"), 101, Integer.parseInt(field[0]), Integer.parseInt(field[1]), 7);
            bytes.put(Byte.parseByte(field[2])).put((byte) (field[4].contains("E") ? 0x80 : 0));
            Character key = receiver.read(bytes.putShort((short) Integer.parseInt(field[3])), 12, 8000);
            keys.append(key == null ? "" : key);
        }
        assertThat(keys).hasToString(expected);
    }

    @ParameterizedTest
    @CsvSource({
        "application/dtmf-relay, Signal=5~Duration=160~, 5",
        "Application/DTMF-Relay; charset=utf-8, Duration= 250~signal = # ~, #",
        "application/dtmf-relay, Signal=10, *",
        "application/dtmf-relay, Signal=a, A",
        "application/dtmf, 11~, #",
        "application/dtmf-relay, Signal=16,",
        "application/dtmf-relay, Signal=123,",
        "text/plain, Signal=5,"
    })
    void readsTheKeyInAnInfo(String contentType, String body, Character key) {
        assertThat(DtmfInfo.digit(contentType, body.replace("~", "\r\n"))).isEqualTo(key);
    }

    @Test
    void readsItsOwnInfoForEveryKey() {
        for (char key : DtmfInfo.KEYS.toCharArray()) {
            assertThat(DtmfInfo.digit(DtmfInfo.CONTENT_TYPE, DtmfInfo.body(key)))
                    .isEqualTo(key);
        }
    }
}
