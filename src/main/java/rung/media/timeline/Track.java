package rung.media.timeline;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import rung.media.timeline.Span.State;

/**
 * Turns the packets of one direction into spans. Packets gather in a short slice; a gap stays open until it ends,
 * because the packet after it tells whether the sender paused or the path failed. Times are milliseconds since the epoch.
 */
public final class Track {
    /** What a packet carries. */
    public enum Content {
        SOUND,
        QUIET,
        /** The sender says that it will send nothing until there is speech again (RFC 3389). */
        COMFORT_NOISE
    }

    /** What a packet's numbers say of the time before it. */
    public enum Before {
        UNKNOWN,
        /** The sender left it out (RFC 3551 §4.1). */
        PAUSE,
        /** The sender went on, and its packets did not come. */
        HOLE
    }

    public static final double HIGH_JITTER_MS = 30;

    private static final long SLICE_MS = 200;
    private static final long GAP_MS = 500;
    private static final long PACKET_MS = 20;

    /** An emptier and shorter slice is no more than the time between two steps of the signalling. */
    private static final long SHORTEST_MS = 100;

    /** Early media that is on its way when the answer comes is still early media. */
    private static final long IN_FLIGHT_MS = 200;

    /** How long a gap may pass for a pause: of a sender that has paused before, and of one whose RTCP says that it is. */
    private static final long LIKELY_PAUSE_MS = 5000;

    private static final long REPORTED_PAUSE_MS = 15_000;

    /** Loss is high from this share of about the last fifty packets, until it has halved. */
    private static final double HIGH_LOSS = 0.08;

    private static final int LOSS_MEMORY = 50;
    private static final int FEW_PACKETS = 2;

    private final Spans spans = new Spans();

    private boolean started;
    private boolean expected;
    private @Nullable String peer;
    private boolean early = true;
    private long earlyUntil = Long.MAX_VALUE;
    private long clock;

    private long sliceStart;
    private long lastEvent;
    private long packets;
    private long lost;
    private double jitterSum;
    private boolean sound;
    private @Nullable Ignored ignored;

    private long lastPacket = -1;
    private boolean comfortNoise;
    private long longestPause;
    private boolean idle;
    private double lossRate;
    private boolean lossy;
    private boolean undelivered;

    /** Offer and answer have settled whether audio is to flow, or the far end has moved. Returns whether that is news. */
    public boolean session(long now, boolean nowExpected, @Nullable String nowPeer) {
        boolean moved = !Objects.equals(peer, nowPeer);
        if (started && !moved && expected == nowExpected) {
            return false;
        }
        if (started) {
            cut(advance(now));
        } else {
            sliceStart = lastEvent = advance(now);
        }
        if (moved) {
            comfortNoise = idle = undelivered = false;
            longestPause = 0;
            early &= earlyUntil == Long.MAX_VALUE;
        }
        started = true;
        expected = nowExpected;
        peer = nowPeer;
        lastPacket = -1;
        return true;
    }

    public void answered(long now) {
        earlyUntil = Math.min(earlyUntil, Math.max(clock, now) + (lastPacket < 0 ? 0 : IN_FLIGHT_MS));
        advance(now);
    }

    /** Whether what comes now is early media. */
    public boolean early(long now) {
        advance(now);
        return early;
    }

    /**
     * A packet that was used.
     *
     * @param lostBefore how many it shows to be lost; -1 if it is itself one that was thought lost
     *
     */
    public void packet(long time, Content content, long lostBefore, Before before, double jitterMs) {
        long now = advance(time);
        long unplaced = lostBefore;
        // A sender that announces its pauses has no need of the benefit of the doubt.
        if (before == Before.PAUSE && expected && lastPacket >= 0 && !comfortNoise) {
            longestPause = Math.max(longestPause, Math.max(LIKELY_PAUSE_MS, 2 * (now - lastPacket)));
        }
        if (now - lastEvent >= GAP_MS) {
            boolean told = before != Before.UNKNOWN && lastPacket >= 0;
            close(now, !told ? gapState(now) : before == Before.PAUSE ? State.SILENT : State.MISSING);
            spans.addLost(lostBefore);
            unplaced = 0;
        } else {
            closeIfFull(now);
        }
        packets++;
        lost += unplaced;
        jitterSum += jitterMs;
        sound |= content == Content.SOUND;
        comfortNoise = content == Content.COMFORT_NOISE;
        idle = false;
        lastEvent = lastPacket = now;
        lossRate = Math.max(0, Math.min(2 * HIGH_LOSS, lossRate + (unplaced - lossRate) / LOSS_MEMORY));
        lossy = lossRate >= (lossy ? HIGH_LOSS / 2 : HIGH_LOSS);
    }

    public void ignored(long time, Ignored packet) {
        long now = advance(time);
        closeIfFull(now);
        ignored = Ignored.most(ignored, packet);
        lastEvent = now;
    }

    /** The sender's RTCP says that it has sent no more than has come, so a gap of this moment is its own doing. */
    public void senderIdle(long now) {
        if (lastPacket >= 0 && advance(now) - lastPacket >= SLICE_MS) {
            idle = true;
        }
    }

    /** The receiver's RTCP says that nothing has come since then. That holds until it says otherwise. */
    public void undelivered(long since, long now) {
        cut(advance(now));
        spans.amendSince(since, span -> span.state().carries() ? span.as(State.MISSING, false, span.lost()) : span);
        undelivered = true;
    }

    /** The receiver's RTCP says that of the {@code sent} packets since then, all but {@code missed} have come. */
    public void delivered(long since, long time, long sent, long missed) {
        long now = advance(time);
        boolean outage = undelivered;
        if (outage || missed > 0) {
            cut(now);
        }
        undelivered = false;
        if (!outage && missed > FEW_PACKETS && missed >= HIGH_LOSS * sent) {
            spans.amendSince(since, span -> span.as(span.state(), span.state().carries(), span.lost()));
        }
        spans.addLost(missed);
    }

    public List<Span> spans(long time) {
        long now = advance(time);
        return started ? spans.with(pending(now, gapState(now))) : List.of();
    }

    public boolean condensed() {
        return spans.condensed();
    }

    /** Callers on two threads may be a little out of step, so time is kept from running backwards. */
    private long advance(long time) {
        clock = Math.max(clock, time);
        if (early && clock >= earlyUntil) {
            if (started) {
                cut(Math.max(earlyUntil, lastEvent));
            }
            early = false;
        }
        return clock;
    }

    private void closeIfFull(long now) {
        if (now - lastEvent >= GAP_MS || (now - sliceStart >= SLICE_MS && !sliceEmpty())) {
            cut(now);
        }
    }

    private void cut(long now) {
        close(now, gapState(now));
    }

    private void close(long now, State gap) {
        List<Span> done = pending(now, gap);
        if (!done.isEmpty()) {
            done.forEach(spans::add);
            sliceStart = lastEvent = now;
            packets = lost = 0;
            jitterSum = 0;
            sound = false;
            ignored = null;
        }
    }

    /** The open slice, and any gap after it. */
    private List<Span> pending(long now, State gap) {
        List<Span> pending = new ArrayList<>(2);
        long gapStart = sliceStart;
        if (!sliceEmpty()) {
            gapStart = now - lastEvent >= GAP_MS ? lastEvent + PACKET_MS : now;
            pending.add(slice(gapStart));
        }
        if (now - gapStart >= SHORTEST_MS) {
            Instant start = Instant.ofEpochMilli(gapStart);
            pending.add(
                    new Span(expected ? gap : State.ON_HOLD, start, now - gapStart, early, peer, 0, 0, 0, false, null));
        }
        return pending;
    }

    private Span slice(long end) {
        State state;
        if (!expected) {
            state = State.ON_HOLD;
        } else if (packets == 0 || undelivered) {
            state = undelivered ? State.MISSING : State.REJECTED;
        } else {
            state = sound ? State.FLOWING : State.SILENT;
        }
        double jitter = packets == 0 ? 0 : jitterSum / packets;
        boolean impaired = state.carries() && (lossy || jitter >= HIGH_JITTER_MS);
        Instant start = Instant.ofEpochMilli(sliceStart);
        return new Span(state, start, end - sliceStart, early, peer, packets, lost, jitter, impaired, ignored);
    }

    private boolean sliceEmpty() {
        return packets == 0 && ignored == null;
    }

    private State gapState(long now) {
        long gapMs = now - (lastPacket < 0 ? sliceStart : lastPacket);
        return comfortNoise || gapMs < Math.max(longestPause, idle ? REPORTED_PAUSE_MS : 0)
                ? State.SILENT
                : State.MISSING;
    }
}
