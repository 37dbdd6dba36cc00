package rung.media.stream;

import java.util.Map;
import org.jspecify.annotations.Nullable;
import rung.media.timeline.Ignored;
import rung.media.timeline.Timeline;

/**
 * A call's audio figures at one moment.
 *
 * @param heard whether sound arrived, not merely packets
 * @param mos the E-model's estimate, null until a packet has arrived
 * @param remotePacketsLost how many of our packets the peer's RTCP says it missed
 * @param sendingMs how long the negotiated direction had us send RTP
 * @param expectingMs how long the negotiated direction had us expect RTP
 * @param spoke whether we sent sound of our own, the tone or a clip, rather than only silence or an echo
 * @param heardAfterAnswer the same as {@code heard}, without early media. It and the two after it are null for a call
 *     that was stored with no timeline.
 */
public record AudioStats(
        @Nullable String codec,
        long packetsSent,
        long packetsReceived,
        long packetsLost,
        double jitterMs,
        boolean heard,
        @Nullable Double mos,
        boolean srtp,
        @Nullable String local,
        @Nullable String remote,
        @Nullable Long remotePacketsLost,
        long sendingMs,
        long expectingMs,
        boolean spoke,
        @Nullable Boolean heardAfterAnswer,
        @Nullable Map<Ignored.Cause, Long> packetsIgnored,
        @Nullable Timeline timeline) {

    public boolean soundAfterAnswer() {
        return Boolean.TRUE.equals(heardAfterAnswer);
    }
}
