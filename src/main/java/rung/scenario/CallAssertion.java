package rung.scenario;

import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import rung.base.Labels;
import rung.base.Problem;
import rung.call.CallCondition;
import rung.call.view.CallView;
import rung.call.view.EndReason;
import rung.call.view.EndedBy;
import rung.media.codec.Codec;
import rung.media.stream.AudioStats;

/** All that an {@code expect} asks of a call: what a waiting GET can, and more. */
record CallAssertion(
        CallCondition waiting,
        Values values,
        @Nullable TextAssertion from,
        @Nullable TextAssertion to) {
    /** Fewer cannot tell a clean line from a poor one, and the first packet alone has a perfect score. */
    private static final int ENOUGH_PACKETS = 130;

    record Values(
            @Nullable Integer sipStatus,
            @Nullable EndReason endReason,
            @Nullable EndedBy endedBy,
            @Nullable Boolean earlyMedia,
            @Nullable Boolean localHold,
            @Nullable Boolean remoteHold,
            @Nullable Codec codec,
            @Nullable Boolean srtp,
            @Nullable Double minMos,
            @Nullable Double maxLossPercent,
            @Nullable Long maxSetupMs,
            @Nullable Long maxReplyMs,
            @Nullable Long maxEchoMs) {
        Values {
            if (minMos != null && !(minMos >= 1 && minMos <= 5)) {
                throw Problem.badInput("minMos must be from 1 to 5.");
            } else if (maxLossPercent != null && !(maxLossPercent >= 0 && maxLossPercent <= 100)) {
                throw Problem.badInput("maxLossPercent must be from 0 to 100.");
            }
        }
    }

    /** Null until it is answered. */
    static @Nullable Long setupMs(CallView call) {
        return call.answered() == null
                ? null
                : Duration.between(call.started(), call.answered()).toMillis();
    }

    /** Whether it says how the call ends, and so expects an end that is a failure. */
    boolean namesOutcome() {
        return values.endReason != null || (values.sipStatus != null && values.sipStatus >= 300);
    }

    /** Whether it expects a tone that says that the call has failed. */
    boolean namesFailureTone() {
        return Stream.of(waiting.sound(), waiting.soundAfterAnswer()).anyMatch(kind -> kind != null && kind.failure());
    }

    /** A sentence on what the call lacks; null if nothing. */
    @Nullable
    String lack(CallView call) {
        AudioStats audio = call.audio();
        String lack = Stream.<@Nullable String>of(
                        from == null || from.heldBy(List.of(call.from())) ? null : "is from " + call.from(),
                        to == null || to.heldBy(List.of(call.to())) ? null : "is to " + call.to(),
                        differs("sipStatus", values.sipStatus, call.sipStatus()),
                        differs("endReason", values.endReason, call.endReason()),
                        differs("endedBy", values.endedBy, call.endedBy()),
                        differs("earlyMedia", values.earlyMedia, call.earlyMedia()),
                        differs("localHold", values.localHold, call.localHold()),
                        differs("remoteHold", values.remoteHold, call.remoteHold()),
                        differs(
                                "codec",
                                values.codec == null ? null : values.codec.name(),
                                audio == null ? null : audio.codec()),
                        differs("srtp", values.srtp, (audio == null || audio.codec() == null) ? null : audio.srtp()),
                        slow(call),
                        late(
                                values.maxReplyMs,
                                audio == null ? null : audio.replyMs(),
                                "a reply",
                                CallCondition.NO_REPLY),
                        late(
                                values.maxEchoMs,
                                audio == null ? null : audio.echoMs(),
                                "its echo",
                                "has no round trip: put an echo-test step before this one"),
                        poor(audio))
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
        String waited = waiting.lack(call);
        return (waited != null || lack == null) ? waited : "Call " + call.id() + " " + lack + ".";
    }

    private static @Nullable String differs(String field, @Nullable Object wanted, @Nullable Object found) {
        if (wanted == null || wanted.equals(found)) {
            return null;
        }
        return found == null ? "has no " + field : "has " + field + " " + shown(found) + ", not " + shown(wanted);
    }

    private static String shown(Object value) {
        return value instanceof Enum<?> constant ? Labels.of(constant) : value.toString();
    }

    private @Nullable String slow(CallView call) {
        Long ms = setupMs(call);
        if (values.maxSetupMs == null || (ms != null && ms <= values.maxSetupMs)) {
            return null;
        }
        return ms == null ? "has not been answered" : "was answered after " + ms + " ms";
    }

    private static @Nullable String late(@Nullable Long most, @Nullable Long ms, String what, String none) {
        if (most == null || (ms != null && ms <= most)) {
            return null;
        }
        return ms == null ? none : "had " + what + " after " + ms + " ms, and at most " + most + " are allowed";
    }

    private @Nullable String poor(@Nullable AudioStats audio) {
        if (values.minMos == null && values.maxLossPercent == null) {
            return null;
        }
        long due = audio == null ? 0 : audio.packetsReceived() + audio.packetsLost();
        if (audio == null || audio.mos() == null || due < ENOUGH_PACKETS) {
            return "has had " + due + " RTP packets, and it takes " + ENOUGH_PACKETS + " to judge";
        }
        double loss = 100.0 * audio.packetsLost() / due;
        boolean good = (values.minMos == null || audio.mos() >= values.minMos)
                && (values.maxLossPercent == null || loss <= values.maxLossPercent);
        return good
                ? null
                : String.format(Locale.ROOT, "has a MOS of %.2f, with %.1f%% of its packets lost", audio.mos(), loss);
    }
}
