package rung.check;

import java.util.List;
import rung.diagnosis.Diagnosis;
import rung.media.stream.AudioStats;
import rung.media.timeline.SoundKind;
import rung.media.timeline.Span;
import rung.media.timeline.Timeline;

/** Decides when a line check has listened for long enough to judge the audio. */
final class Listening {
    private static final long SHORTEST_MS = 2000;

    /** Loss that is still too close to call after this much audio is judged as it stands. */
    private static final long LONGEST_MS = 10_000;

    /** Most equipment sends RTCP every 5 s. Only that tells whether our audio arrives, and why theirs has paused. */
    private static final long RTCP_MS = 6000;

    /** Standard deviations between the loss that was seen and the limit: wrong about one time in forty. */
    private static final double CERTAINTY = 2;

    /** The slowest cadences take this long to show: a second of ringback, five of pause, and the next ring. */
    private static final long CADENCE_MS = 7000;

    private Listening() {}

    /**
     * @param waitedMs since the answer
     * @param timeoutMs how long sound, or a report, may take to come
     * @param paused whether the sound has had a pause
     */
    static boolean enough(AudioStats audio, long waitedMs, long timeoutMs, boolean paused) {
        if (audio.soundsAfterAnswer().stream().anyMatch(SoundKind::failure)) {
            return true;
        }
        Timeline timeline = audio.timeline();
        if (waitedMs < SHORTEST_MS || timeline == null || !audio.soundAfterAnswer()) {
            return waitedMs >= Math.max(SHORTEST_MS, timeoutMs);
        }
        List<Span> spans =
                timeline.received().stream().filter(span -> !span.early()).toList();
        if (spans.isEmpty()) {
            return false;
        }
        Span last = spans.get(spans.size() - 1);
        long audibleMs = spans.stream()
                .dropWhile(span -> span.state() != Span.State.FLOWING && span.state() != Span.State.ON_HOLD)
                .mapToLong(Span::ms)
                .sum();
        if (waitedMs >= timeoutMs + LONGEST_MS + RTCP_MS) {
            return true;
        }
        if (last.state().fails()) {
            return last.ms() >= RTCP_MS;
        }
        boolean reported = audio.remotePacketsLost() != null
                || timeline.sent().stream().anyMatch(span -> span.state().fails() && span.ms() >= SHORTEST_MS);
        return audibleMs >= LONGEST_MS
                || (audibleMs >= SHORTEST_MS
                        && !mayYetFail(audio.soundsAfterAnswer(), paused && audibleMs < CADENCE_MS)
                        && lossIsClear(spans)
                        && (reported || waitedMs >= Math.min(RTCP_MS, timeoutMs)));
    }

    /** Bursts of sound may prove to be a busy tone, and a gateway's ringback may turn into one. */
    private static boolean mayYetFail(List<SoundKind> sounds, boolean bursts) {
        return !sounds.contains(SoundKind.SPEECH) && (bursts || sounds.contains(SoundKind.RINGBACK));
    }

    /** A score test of the share of lost packets against the limit. With none lost, it takes 130 packets. */
    private static boolean lossIsClear(List<Span> spans) {
        long lost = spans.stream().mapToLong(Span::lost).sum();
        long total = lost + spans.stream().mapToLong(Span::packets).sum();
        double limit = Diagnosis.POOR_LOSS_PERCENT / 100;
        return Math.abs(lost - limit * total) >= CERTAINTY * Math.sqrt(total * limit * (1 - limit));
    }
}
