package rung.media.rtp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.ByteBuffer;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReceptionStatsTest {
    private final ReceptionStats reception = new ReceptionStats();

    private void arrive(int ssrc, int... sequences) {
        for (int sequence : sequences) {
            reception.count(ssrc, sequence, Long.MAX_VALUE);
        }
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource({
        "a gap, 1 2 5, 3, 2",
        "a gap across the wrap, 65533 65534 1 2, 4, 2",
        "reordering across the wrap, 65534 0 65535 1, 4, 0",
        "reordering at the start, 0 65535 1, 3, 0",
        "duplicates that would hide a loss, 1 1 2 2 4, 3, 1",
        "a sender that starts afresh, 1 3 40000 40001 40003, 5, 2",
        "a duplicate of the packet that starts afresh, 1 40000 40001 40000, 3, 0",
        "a straggler, 1000 1001 500 1002, 3, 0"
    })
    void countsLoss(String staged, String sequences, long received, long lost) {
        arrive(
                7,
                Arrays.stream(sequences.split(" ")).mapToInt(Integer::parseInt).toArray());

        assertThat(reception.received()).isEqualTo(received);
        assertThat(reception.lost()).isEqualTo(lost);
    }

    @Test
    void aLatePacketFromAnyHoleThatWasSkippedTakesNothingOffTheLoss() {
        for (int sequence : new int[] {1, 3, 10, 20, 5, 15}) {
            reception.count(7, sequence, 5);
        }

        assertThat(reception.lost()).isEqualTo(1);
    }

    @Test
    void aNewSsrcKeepsTheLossSoFarAndAddsNoneOfItsOwn() {
        arrive(7, 10, 12);
        arrive(8, 900, 901, 904);

        assertThat(reception.received()).isEqualTo(5);
        assertThat(reception.lost()).isEqualTo(3);
    }

    @Test
    void jitterFollowsTheFormulaAcrossATimestampWrapAndIgnoresAJump() {
        int timestamp = Integer.MAX_VALUE - 800;
        for (int i = 0; i <= 16; i++) {
            reception.time(timestamp + 160 * i, 8000, (20L * i + 8L * (i % 2)) * 1_000_000);
        }
        reception.time(12345, 8000, 340_000_000);

        assertThat(reception.jitterMs()).isCloseTo(8 * (1 - Math.pow(15 / 16.0, 16)), within(1e-9));
    }

    @Test
    void aReportGivesTheFractionSinceTheLastAndTheCountSinceTheStart() {
        ByteBuffer blocks = ByteBuffer.allocate(32);
        arrive(7, 65534, 65535, 1);
        reception.report(blocks);
        arrive(7, 2, 3);
        reception.report(blocks);

        int[] words = new int[8];
        blocks.flip().asIntBuffer().get(words);
        assertThat(words).containsExactly(7, 0x40000001, 0x10001, 0, 7, 1, 0x10003, 0);
    }

    @ParameterizedTest
    @CsvSource({"0, 0, 4.41", "0, 20, 4.40", "1, 20, 4.32", "5, 20, 3.90", "10, 20, 3.39", "0, 400, 3.05", "100, 900, 1"
    })
    void mosFallsWithLossAndDelay(double lossPercent, double delayMs, double mos) {
        assertThat(EModel.mos(EModel.Scale.NARROWBAND, lossPercent, delayMs)).isCloseTo(mos, within(0.01));
    }

    /** G.107.1: R = 129 - Ie,eff, with Ie,eff = 13 + (95 - 13) p / (p + 7.1); the MOS is G.107's for R / 1.29. */
    @ParameterizedTest
    @CsvSource({"0, 0, 4.34", "1, 0, 4.10", "5, 0, 3.29", "10, 0, 2.72", "0, 300, 3.56", "100, 900, 1"})
    void theWidebandScaleHasItsOwnFigures(double lossPercent, double delayMs, double mos) {
        assertThat(EModel.mos(EModel.Scale.WIDEBAND, lossPercent, delayMs)).isCloseTo(mos, within(0.01));
    }

    @Test
    void jitterGoesByEachCodecsClockAndAChangeOfClockIsNone() {
        var reception = new ReceptionStats();
        for (int n = 0; n < 200; n++) {
            reception.count(1, n, 100);
            reception.time(
                    n < 10 ? 160 * n : 960 * n,
                    n < 10 ? 8000 : 48_000,
                    n * 20_000_000L + (n > 20 ? n % 2 * 5_000_000 : 0));
            assertThat(n > 20 || reception.jitterMs() == 0).isTrue();
        }
        var block = ByteBuffer.allocate(24);
        reception.report(block);

        assertThat(reception.jitterMs()).isCloseTo(5, within(0.01));
        assertThat(block.getInt(12)).isCloseTo(5 * 48, within(1));
    }
}
