package rung.explain;

import java.util.List;
import org.springframework.stereotype.Component;
import rung.ladder.Offers;
import rung.ladder.Summary;
import rung.trace.message.MessageFilter;
import rung.trace.message.Messages;
import rung.wire.Traced;

/** Gives a stored message its arrow's text. It may read the store, so keep it off the SIP thread. */
@Component
public class Summaries {
    private final Messages messages;

    Summaries(Messages messages) {
        this.messages = messages;
    }

    public String of(Traced traced) {
        return Summary.of(
                traced,
                () -> messages.last(
                        new MessageFilter(
                                List.of(String.valueOf(traced.flow())),
                                null,
                                traced.capture().phone(),
                                null,
                                null,
                                null,
                                null,
                                "\nm="),
                        0,
                        traced.seq(),
                        Offers.LOOK_BACK));
    }
}
