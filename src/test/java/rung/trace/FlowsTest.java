package rung.trace;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rung.trace.flow.Flow;
import rung.trace.flow.FlowFilter;
import rung.trace.flow.FlowOutcome;
import rung.wire.Direction;
import rung.wire.Traced;

class FlowsTest {
    private static Store store;

    @BeforeAll
    static void open(@TempDir Path directory) {
        store = new Store(directory);
    }

    @AfterAll
    static void close() {
        store.close();
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '|', textBlock = """
            ringing            | 0  | PENDING     | 180 | false | >INVITE 1,<180 1 INVITE
            silence, so far    | 30 | PENDING     |     | false | >INVITE 1,>INVITE 1
            silence            | 33 | NO_RESPONSE |     | true  | >INVITE 1,>INVITE 1
            challenge          | 0  | OK          | 200 | true  | >REGISTER 1,<401 1 REGISTER,>REGISTER 2,<401 1 REGISTER,<200 2 REGISTER
            failed refresh     | 0  | REFUSED     | 403 | true  | >REGISTER 1,<200 1 REGISTER,>REGISTER 2,<403 2 REGISTER
            busy               | 0  | REFUSED     | 486 | true  | <INVITE 1,>486 1 INVITE,<ACK 1
            cancelled          | 0  | CANCELLED   | 487 | true  | >INVITE 1,<180 1 INVITE,>CANCEL 1,<200 1 CANCEL,<487 1 INVITE,>ACK 1
            200 crosses CANCEL | 0  | OK          | 200 | true  | >INVITE 1,>CANCEL 1,<200 1 INVITE,<481 1 CANCEL
            late provisional   | 0  | OK          | 200 | true  | >INVITE 1,<200 1 INVITE,<180 1 INVITE
            refused re-INVITE  | 0  | OK          | 200 | true  | >INVITE 1,<200 1 INVITE,>INVITE 2,<488 2 INVITE
            unanswered BYE     | 0  | OK          | 200 | false | >INVITE 1,<200 1 INVITE,>BYE 2
            both ends are ours | 0  | REFUSED     | 480 | true  | >INVITE 1,<INVITE 1,>486 1 INVITE,<480 1 INVITE
            stray response     | 0  | REFUSED     | 481 | true  | <481 5 BYE
            """)
    void outcomes(String name, int age, FlowOutcome outcome, Integer status, boolean finished, String steps) {
        Traffic traffic = store.traffic().phone(null).secondsAgo(age).play(steps.split(","));
        Flow flow = store.flow(traffic);
        assertThat(flow.outcome()).isEqualTo(outcome);
        assertThat(flow.sipStatus()).isEqualTo(status);
        assertThat(flow.finished()).isEqualTo(finished);
        FlowFilter filter = new FlowFilter(null, null, outcome, null, null, null);
        assertThat(store.flows.list(filter, Long.MAX_VALUE, 1)).containsExactly(flow);
    }

    @Test
    void aFlowIsUnfinishedUntilEveryHoldIsReleased() {
        Traffic traffic = store.traffic().call();
        store.trace.hold(traffic.callId);
        store.trace.hold(traffic.callId);
        store.trace.release(traffic.callId);
        assertThat(store.flow(traffic).finished()).isFalse();
        store.trace.release(traffic.callId);
        assertThat(store.flow(traffic).finished()).isTrue();
    }

    @Test
    void messagesWithNoCallIdGetAFlowForEachPeer() {
        long before = store.all().size();
        byte[] junk = "hello?".getBytes(UTF_8);
        store.traffic()
                .peer(1)
                .raw(Direction.IN, junk)
                .peer(2)
                .raw(Direction.IN, junk)
                .peer(1)
                .raw(Direction.IN, junk);
        var flows = store.all().stream().skip(before).map(Traced::flow).toList();
        assertThat(flows.get(0)).isEqualTo(flows.get(2)).isNotEqualTo(flows.get(1));
        Flow flow = store.flows.get(flows.get(0));
        assertThat(flow.outcome()).isEqualTo(FlowOutcome.MALFORMED);
        assertThat(flow.callId()).isNull();
    }

    private static Traffic dial(String caller, String callee, int server) {
        return store.traffic()
                .phone(caller)
                .between(caller, callee)
                .peer(server)
                .play(">INVITE 1");
    }

    private static Traffic ring(String caller, String callee, int server) {
        return store.traffic()
                .phone(callee)
                .between(caller, callee)
                .peer(server)
                .play("<INVITE 1");
    }

    @Test
    void simultaneousCallsArePairedByWhoCallsWhom() {
        Traffic first = dial("a1", "b1", 6001);
        Traffic second = dial("a2", "b2", 6001);
        Traffic secondLeg = ring("a2", "b2", 6001);
        Traffic firstLeg = ring("anonymous", "b1", 6001);
        assertThat(store.flow(first).related()).containsExactly(firstLeg.flow());
        assertThat(store.flow(second).related()).containsExactly(secondLeg.flow());
        assertThat(store.flow(secondLeg).related()).containsExactly(second.flow());
    }

    @Test
    void aServerThatRewritesBothPartiesIsKnownByItsPromptness() {
        Traffic call = dial("a3", "1002", 6002);
        assertThat(store.flow(ring("1001", "b3", 6003)).related()).isEmpty();
        assertThat(store.flow(ring("1001", "b3", 6002)).related()).containsExactly(call.flow());
    }

    @Test
    void aQueueThatAnswersFirstMayRingSeveralPhones() {
        Traffic call = dial("a4", "support", 6004).play("<200 1 INVITE", ">ACK 1");
        Traffic one = ring("a4", "b4", 6004);
        Traffic other = ring("a4", "c4", 6004);
        ring("stranger", "b4", 6004);
        assertThat(store.flow(call).related()).containsExactly(one.flow(), other.flow());
    }

    @Test
    void aCallThatIsOverHasNoSecondLeg() {
        dial("a5", "b5", 6005).play("<486 1 INVITE");
        dial("a5", "b5", 6005).play("<200 1 INVITE", ">BYE 2");
        assertThat(store.flow(ring("a5", "b5", 6005)).related()).isEmpty();
    }
}
