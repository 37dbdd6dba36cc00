package rung.media.stream;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class ScheduleTest {
    private record Turn(long slot, int period) implements MediaLoop.Paced {
        @Override
        public boolean tick(long now) {
            return true;
        }
    }

    @Test
    void streamsOfMixedPeriodsAreEachServedInTheirSlotAcrossTheClocksWrap() {
        Random random = new Random(1);
        long start = Long.MAX_VALUE - 500;
        Schedule schedule = new Schedule();
        for (int i = 0; i < 50; i++) {
            schedule.add(new Turn(start + random.nextInt(10), i % 5 == 0 ? 10 * (1 + random.nextInt(12)) : 20));
        }
        List<Long> lateness = new ArrayList<>();

        for (long now = start; now != start + 1000; now++) {
            while (schedule.due(now) instanceof Turn turn) {
                lateness.add(now - turn.slot);
                schedule.add(new Turn(turn.slot + turn.period, turn.period));
            }
            assertThat(schedule.peek().slot() - now).isPositive();
        }

        assertThat(lateness).hasSizeGreaterThan(2000).containsOnly(0L);
        assertThat(schedule.size()).isEqualTo(50);
    }
}
