package rung.call.view;

import java.time.Instant;
import org.jspecify.annotations.Nullable;
import rung.base.Fault;
import rung.base.Labels;
import rung.base.Problem;
import rung.base.Withheld;
import rung.media.stream.AudioStats;

/**
 * A call as the API shows it, and as it is stored once it has ended.
 *
 * @param flow null if no message of the call was ever sent
 * @param sipStatus the latest response to the INVITE that began it
 * @param withheld the latest digest or way in clear that a peer asked for and did not get
 * @param load the load run that placed it
 */
public record CallView(
        String id,
        String phone,
        CallDirection direction,
        CallState state,
        @Nullable String flow,
        String callId,
        String localTag,
        @Nullable String remoteTag,
        String from,
        String to,
        @Nullable Integer sipStatus,
        @Nullable String sipReason,
        boolean earlyMedia,
        boolean localHold,
        boolean remoteHold,
        @Nullable EndedBy endedBy,
        @Nullable EndReason endReason,
        @Nullable Fault fault,
        @Nullable Withheld withheld,
        Instant started,
        @Nullable Instant answered,
        @Nullable Instant ended,
        String dtmfReceived,
        boolean recording,
        @Nullable String load,
        @Nullable AudioStats audio) {

    public boolean failed() {
        return endReason != null && endReason.failure();
    }

    /** The 409 for a command that this state does not allow. */
    public Problem conflict(String why) {
        return Problem.conflict("Call " + id + " (" + Labels.of(direction) + ", " + phone + ") is " + Labels.of(state)
                + ": " + why + ".");
    }

    public CallView withAudio(@Nullable AudioStats stats) {
        return stats == null
                ? this
                : new CallView(
                        id,
                        phone,
                        direction,
                        state,
                        flow,
                        callId,
                        localTag,
                        remoteTag,
                        from,
                        to,
                        sipStatus,
                        sipReason,
                        earlyMedia,
                        localHold,
                        remoteHold,
                        endedBy,
                        endReason,
                        fault,
                        withheld,
                        started,
                        answered,
                        ended,
                        dtmfReceived,
                        recording,
                        load,
                        stats);
    }
}
