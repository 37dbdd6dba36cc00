package rung.media.timeline;

import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Reads from a far end's reception reports (RFC 3550 §6.4) what became of the packets that were sent to it, and writes
 * that into their track. A receiver counts as lost whatever went to another host meanwhile, or was dropped in a hold, so
 * each change of the session begins a period, and only what goes missing inside one is loss.
 */
public final class Delivery {
    private static final int MOST_REPORTERS = 8;

    /** A report made sooner than this may have crossed the first packets. */
    private static final long CROSSING_MS = 1000;

    /** What one receiver last said, and up to which of our packets its count has been accounted for. */
    private record Reporter(long lost, int highest, long settled) {}

    private final Track track;
    private final Map<Integer, Reporter> reporters = new LinkedHashMap<>();

    private boolean judged;
    private long sentBeforePeriod;
    private boolean confirmed;
    private long confirmedAt;
    private long sentAtConfirmation;
    private @Nullable Long lost;

    public Delivery(Track track) {
        this.track = track;
    }

    /** {@code twoWay} is false before the answer and in a hold, when the far end need not take what it is sent. */
    public void beginPeriod(long now, long sent, boolean twoWay) {
        judged = twoWay;
        sentBeforePeriod = sentAtConfirmation = sent;
        confirmed = false;
        confirmedAt = now;
    }

    /**
     * A report block about our packets.
     *
     * @param highest the highest sequence number that the reporter has
     * @param behind how many packets we have sent since that one
     */
    public void block(long now, long sent, int reporter, long cumulativeLost, int highest, int behind) {
        Reporter before = reporters.getOrDefault(reporter, new Reporter(0, -1, 0));
        long news = Math.max(0, cumulativeLost - before.lost);
        long missed = Math.max(0, news - Math.max(0, sentBeforePeriod - before.settled));
        // Some equipment leaves the field empty, and a relay may renumber the packets.
        boolean ours = highest != 0 && behind < sent;
        boolean inPeriod = ours ? sent - behind > sentBeforePeriod : news > 0;
        if (reporters.remove(reporter) == null && reporters.size() == MOST_REPORTERS) {
            reporters.remove(reporters.keySet().iterator().next());
        }
        reporters.put(reporter, new Reporter(cumulativeLost, highest, inPeriod ? sent : before.settled));
        lost = (lost == null ? 0 : lost) + missed;
        if (ours && highest == before.highest) {
            noBlock(now, true);
        } else {
            confirm(now, sent, judged ? missed : 0);
        }
    }

    /** A block about another SSRC, as from behind a relay that gives the stream a new one: something arrives. */
    public void foreignBlock(long now, long sent) {
        confirm(now, sent, 0);
    }

    /**
     * A report with no block, which says that nothing has come since the last. An empty receiver report also serves as
     * a keep-alive and as the head of a feedback packet, so it says nothing once a block has come.
     */
    public void noBlock(long now, boolean senderReport) {
        if (judged && (senderReport || !confirmed) && now - confirmedAt >= CROSSING_MS) {
            track.undelivered(confirmedAt, now);
        }
    }

    /** Null until a block about our packets has come. */
    public @Nullable Long lost() {
        return lost;
    }

    private void confirm(long now, long sent, long missed) {
        track.delivered(confirmedAt, now, sent - sentAtConfirmation, missed);
        confirmed = true;
        confirmedAt = now;
        sentAtConfirmation = sent;
    }
}
