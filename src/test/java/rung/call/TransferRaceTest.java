package rung.call;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import rung.testing.Draft;
import rung.testing.PeerMessage;
import rung.testing.Reply;

/** A call that ends before its transfer's outcome is told. */
class TransferRaceTest extends CallFixture {
    TransferRaceTest() {
        super(Hasty.RUNG);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void byeOvertakesTheLastNotifyOrNoneComes(boolean comes) {
        Leg call = outgoing();
        var transfer = command(call.id(), "transfer", Map.of("to", "carol"));
        respond("REFER", 202);
        exchange(notify(call, "100 Trying", "active"), 200);

        PeerMessage bye = request(call, "BYE").set("CSeq", "9 BYE").send();
        if (comes) {
            exchange(notify(call, "200 OK", "terminated").set("CSeq", "8 NOTIFY"), 200);
        }
        concluded(bye, 200);

        Reply reply = transfer.join().expect(comes ? 200 : 502);
        assertThat(reply.body()).contains(comes ? "transferred" : "no NOTIFY told");
    }

    @Test
    void ourOwnByeEndsTheWaitToo() {
        Leg call = outgoing();
        var transfer = command(call.id(), "transfer", Map.of("to", "carol"));
        respond("REFER", 202);
        command(call.id(), "bye");
        respond("BYE", 200);
        assertThat(transfer.join().expect(502).detail()).contains("no NOTIFY told");
    }

    private Draft notify(Leg call, String status, String state) {
        return request(call, "NOTIFY")
                .header("Event", "refer")
                .header("Subscription-State", state)
                .body("message/sipfrag", "SIP/2.0 " + status + "\r\n");
    }
}
