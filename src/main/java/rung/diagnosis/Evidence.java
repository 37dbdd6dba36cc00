package rung.diagnosis;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import rung.base.Fault;
import rung.wire.Traced;

/**
 * All that is known of one flow.
 *
 * @param messages oldest first; of a long flow, the newest
 * @param t1 the round-trip estimate from which SIP's time-outs derive (RFC 3261 §17.1.1.1)
 * @param phones by name; a deleted phone is absent
 * @param progress whether Rung may still act on the last message
 */
public record Evidence(
        List<Traced> messages,
        long nowMicros,
        Duration t1,
        Progress progress,
        List<Fault> faults,
        List<CallFacts> calls,
        Map<String, PhoneFacts> phones) {

    public enum Progress {
        /** A call or a registration is at work, so a fresh challenge or redirect is about to be followed up. */
        WORKING,
        /** Nothing is known to be at work, though a request may still await its answer. */
        IDLE,
        /** A command has just failed: what has not come by now has not come. */
        FAILED
    }
}
