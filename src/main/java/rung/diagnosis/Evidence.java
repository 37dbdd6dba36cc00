package rung.diagnosis;

import java.time.Duration;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import rung.wire.WireMessage;

/**
 * All that is known of one flow: a conversation between hosts, and what our own phones add to it if they took part.
 *
 * @param messages oldest first; of a long flow, the newest
 * @param t1 the round-trip estimate from which SIP's time-outs derive (RFC 3261 §17.1.1.1)
 * @param strictParser why a strict parser refuses a message; null if it does not
 */
public record Evidence(
        List<Hop> messages,
        List<AudioSession> audio,
        long nowMicros,
        Duration t1,
        Function<WireMessage, @Nullable String> strictParser,
        OwnFacts own) {}
