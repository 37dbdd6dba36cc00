package rung.call.view;

import java.time.Instant;
import org.jspecify.annotations.Nullable;
import rung.base.Fault;
import rung.base.Labels;
import rung.base.Problem;
import rung.base.Withheld;
import rung.media.stream.AudioStats;
import rung.media.timeline.Timeline;

/**
 * A call as the API shows it, and as it is stored. Text that a peer chose is cut to a length that lists can bear.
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

    private static final int MAX_TEXT = 1024;

    public CallView {
        callId = clip(callId);
        remoteTag = remoteTag == null ? null : clip(remoteTag);
        from = clip(from);
        to = clip(to);
        sipReason = sipReason == null ? null : clip(sipReason);
        fault = fault == null ? null : new Fault(fault.kind(), clip(fault.target()), clip(fault.detail()));
        withheld = withheld == null
                ? null
                : new Withheld(withheld.kind(), clip(withheld.target()), clip(withheld.detail()));
    }

    private static String clip(String text) {
        return text.length() <= MAX_TEXT ? text : text.substring(0, MAX_TEXT);
    }

    /** About what it holds of the heap, in bytes. */
    public int weight() {
        int text = callId.length() + from.length() + to.length() + dtmfReceived.length();
        text += (remoteTag == null ? 0 : remoteTag.length()) + (sipReason == null ? 0 : sipReason.length());
        text += fault == null ? 0 : fault.target().length() + fault.detail().length();
        text += withheld == null
                ? 0
                : withheld.target().length() + withheld.detail().length();
        Timeline timeline = audio == null ? null : audio.timeline();
        int spans = timeline == null
                ? 0
                : timeline.received().size() + timeline.sent().size();
        int moments = timeline == null ? 0 : timeline.moments();
        return 800 + 2 * text + 200 * spans + 64 * moments;
    }

    public boolean failed() {
        return endReason != null && endReason.failure();
    }

    /** The 409 for a command that this state does not allow. */
    public Problem conflict(String why) {
        return Problem.conflict("Call " + id + " (" + Labels.of(direction) + ", " + phone + ") is " + Labels.of(state)
                + ": " + why + ".");
    }

    /** The call, ended because Rung stopped with no time to hang up. */
    public CallView interrupted(Instant lastSeen) {
        return new CallView(
                id,
                phone,
                direction,
                CallState.ENDED,
                flow,
                callId,
                localTag,
                remoteTag,
                from,
                to,
                sipStatus,
                sipReason,
                false,
                localHold,
                remoteHold,
                EndedBy.LOCAL,
                EndReason.INTERRUPTED,
                fault,
                withheld,
                started,
                answered,
                lastSeen,
                dtmfReceived,
                recording,
                load,
                audio);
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
