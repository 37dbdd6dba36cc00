package rung.call;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import rung.testing.PeerMessage;
import rung.testing.TestRung;

class CallLimitTest extends CallFixture {
    CallLimitTest() {
        super(TestRung.start("rung.limits.calls=1"));
    }

    @AfterEach
    @Override
    void leaveNothingBehind() {
        try (rung) {
            super.leaveNothingBehind();
        }
    }

    @Test
    void callsBeyondTheLimitAreRefusedUntilOneEnds() {
        Leg call = outgoing();
        assertThat(invite(name, Map.of("to", peer.uri("bob")))
                        .join()
                        .expect(503)
                        .detail())
                .contains("rung.limits.calls");
        PeerMessage full = exchange(offer(), 503);
        assertThat(full.header("Retry-After")).isNotNull();
        assertThat(full.header("Warning")).contains("rung.limits.calls");
        assertThat(received("INVITE")).hasSize(1);
        exchange(request(call, "BYE"), 200);
        assertState(incoming().id(), "established");
    }
}
