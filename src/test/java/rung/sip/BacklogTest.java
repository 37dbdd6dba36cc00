package rung.sip;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class BacklogTest {
    @Test
    void aBurstIsWaitedOutAndAnOverloadIsHeldShortUntilItHasPassed() {
        Backlog backlog = new Backlog();
        assertThat(backlog.tooLong(1000, 0)).isFalse();
        assertThat(backlog.tooLong(1600, 1000)).isTrue();
        assertThat(backlog.tooLong(200, 2000)).isFalse();
        assertThat(backlog.tooLong(300, 3000)).isTrue();
        assertThat(backlog.tooLong(1000, 14_000)).isFalse();
    }
}
