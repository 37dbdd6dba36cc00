package rung.call;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import rung.call.view.CallState;
import rung.call.view.EndReason;
import rung.call.view.EndedBy;
import tools.jackson.databind.JsonNode;

/** A transition that does not fit the state is refused, and changes nothing. */
class CallTransitionTest extends CallFixture {
    @Test
    void theStatesOnlyMoveForward() {
        for (CallState from : CallState.values()) {
            for (CallState to : CallState.values()) {
                assertThat(from.leadsTo(to)).as(from + " to " + to).isEqualTo(from.compareTo(to) < 0);
            }
        }
    }

    @Test
    void anEstablishedCallHasNoFirstInviteAnyMore() {
        String id = outgoing().id();

        assertRefused(id, "established", Call::establish);
        assertRefused(id, "established", Call::accepted);
        assertRefused(id, "established", call -> call.progressed(180, "Ringing"));
        assertRefused(id, "established", call -> call.earlyDialogChanged(call.dialog(), true));
        assertRefused(id, "established", call -> call.refused(486, "Busy Here", EndedBy.REMOTE, EndReason.REFUSED));
    }

    @Test
    void aRingingCallIsNotEstablishedOrTransferredWithoutA2xx() {
        offer().send();
        String id = ringing();

        assertRefused(id, "ringing", Call::establish);
        assertRefused(id, "ringing", call -> call.transfers.follow());
        answer(id);
    }

    private void assertRefused(String id, String state, Consumer<Call> transition) {
        Switchboard board = rung.bean(Switchboard.class);
        JsonNode before = call(id).json();
        Call call = board.byTag(before.get("localTag").asString());

        assertThatThrownBy(() -> board.sip.loop().call(() -> {
                    transition.accept(call);
                    return true;
                }))
                .hasMessageStartingWith("Call " + id + " is " + state + ", and cannot ");
        board.sip.loop().call(() -> {
            call.publish();
            return true;
        });
        assertThat(call(id).json()).isEqualTo(before);
    }
}
