package rung.streams;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;
import rung.media.rtp.EModel;
import rung.media.timeline.Span;
import rung.media.timeline.Timeline;

/**
 * One RTP stream as the API shows it.
 *
 * @param ssrc null for a call of our own whose packets were not kept
 * @param jitterMs the mean of RFC 3550's estimate; null where the clock rate is not known
 * @param maxDeltaMs the longest time between two packets
 * @param playable whether Rung can make sound of it
 */
public record StreamView(
        String id,
        String src,
        String dst,
        @Nullable Long ssrc,
        String media,
        @Nullable String codec,
        @Nullable Instant start,
        long ms,
        long packets,
        long lost,
        @Nullable Double jitterMs,
        @Nullable Double maxJitterMs,
        @Nullable Double maxDeltaMs,
        @Nullable Double mos,
        EModel.@Nullable Scale mosScale,
        String digits,
        boolean srtp,
        boolean playable,
        List<Span> timeline,
        List<Timeline.Sound> sounds) {}
