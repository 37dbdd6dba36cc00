package rung.base;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RecentHashesTest {
    private final RecentHashes recent = new RecentHashes(1000);

    @ParameterizedTest
    @ValueSource(longs = {0, Integer.MAX_VALUE - 10})
    void aHashLastsForItsLifeSinceItWasLastAdded(long start) {
        assertThat(recent.contains(0, start)).isFalse();
        assertThat(recent.add(0, start)).isTrue();
        assertThat(recent.add(0, start + 1000)).isFalse();
        assertThat(recent.contains(0, start + 2000)).isTrue();
        assertThat(recent.contains(0, start + 2001)).isFalse();
        assertThat(recent.add(0, start + 2001)).isTrue();
    }

    @Test
    void nothingAliveIsLostAsTheTableGrowsAndDropsTheOld() {
        long[] hashes = new Random(6026).longs(100_000).toArray();
        for (int i = 0; i < hashes.length; i++) {
            recent.add(hashes[i], i / 10);
        }

        assertThat(IntStream.range(0, hashes.length)
                        .filter(i -> recent.contains(hashes[i], 10_000))
                        .toArray())
                .isEqualTo(IntStream.range(90_000, 100_000).toArray());
    }
}
