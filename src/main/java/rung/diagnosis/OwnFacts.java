package rung.diagnosis;

import java.util.List;
import java.util.Map;
import rung.base.Fault;
import rung.base.Withheld;

/**
 * What only Rung's own phones can know of a flow.
 *
 * @param progress whether Rung may still act on the last message
 * @param phones by name; a deleted phone is absent
 */
public record OwnFacts(
        Progress progress,
        List<Fault> faults,
        List<Withheld> withheld,
        List<CallFacts> calls,
        Map<String, PhoneFacts> phones) {
    /** For a conversation between other hosts. */
    public static final OwnFacts NONE = new OwnFacts(Progress.IDLE, List.of(), List.of(), List.of(), Map.of());

    public enum Progress {
        /** A call or a registration is at work, so a fresh challenge or redirect is about to be followed up. */
        WORKING,
        /** Nothing is known to be at work, though a request may still await its answer. */
        IDLE,
        /** A command has just failed, so its last response will not be followed up. */
        FAILED,
        /** The same for lack of time: what has not come by now has not come. */
        TIMED_OUT
    }
}
