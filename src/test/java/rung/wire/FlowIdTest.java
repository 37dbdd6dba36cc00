package rung.wire;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class FlowIdTest {
    @Test
    void isUrlSafeAndTellsCallIdsApart() {
        assertThat(FlowId.of("a/b@c")).matches("f[0-9a-z]+").isNotEqualTo(FlowId.of("a/b@d"));
    }
}
