package rung.media.stream;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import rung.media.rtp.EModel;
import rung.media.timeline.Ignored;
import rung.media.timeline.SoundKind;
import rung.media.timeline.Timeline;

/**
 * A call's audio figures at one moment.
 *
 * @param heard whether sound arrived, not merely packets
 * @param mos the E-model's estimate, null until a packet has arrived
 * @param remotePacketsLost how many of our packets the peer's RTCP says it missed
 * @param sendingMs how long the negotiated direction had us send RTP
 * @param expectingMs how long the negotiated direction had us expect RTP
 * @param spoke whether we sent sound of our own, the tone, a clip or a voice, rather than only silence or an echo
 * @param heardAfterAnswer the same as {@code heard}, without early media. It and the two after it are null for a call
 *     that was stored with no timeline.
 * @param sounds the kinds that have been recognised
 * @param speaking whether the far end is speaking now
 * @param replyMs how long after our latest sound had ended the far end's began; null until it has
 * @param echoMs the round trip by the latest echo test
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
        @Nullable Timeline timeline,
        EModel.@Nullable Scale mosScale,
        List<SoundKind> sounds,
        List<SoundKind> soundsAfterAnswer,
        Boolean speaking,
        @Nullable Long replyMs,
        @Nullable Long echoMs) {

    /** A stored call may lack the last six, and was then in G.711. */
    public AudioStats {
        mosScale = mos == null ? null : requireNonNullElse(mosScale, EModel.Scale.NARROWBAND);
        speaking = requireNonNullElse(speaking, false);
        sounds = requireNonNullElse(sounds, List.of());
        soundsAfterAnswer = requireNonNullElse(soundsAfterAnswer, List.of());
    }

    public boolean soundAfterAnswer() {
        return Boolean.TRUE.equals(heardAfterAnswer);
    }
}
