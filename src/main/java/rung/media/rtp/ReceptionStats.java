package rung.media.rtp;

import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * Counts loss and jitter (RFC 3550 appendix A). A new SSRC, or a jump in sequence numbers, starts a new run of packets;
 * the loss of earlier runs is kept.
 */
public final class ReceptionStats {
    /** After a new SDP, the far end may take this long to switch from one stream to another. */
    public static final long SWITCH_MS = 500;

    private static final int MOST_LOST_IN_A_SWITCH = 5;

    /** No sender makes packets faster, so a longer hole than its time allows was never sent. */
    private static final long FASTEST_PACKET_NANOS = 5_000_000;

    private static final int MOST_LOST_AT_ONCE = 100;
    private static final int MAX_DROPOUT = 3000;

    /** A larger change in transit time is the sender's clock jumping, not the network. */
    private static final double MAX_TRANSIT_STEP_MS = 3000;

    private @Nullable SequenceWindow window;
    private int ssrc;
    private long first;
    private long inRun;
    private long skipped;
    /** A bit for each packet of the window that was skipped, counted back from the highest. */
    private long skippedBits;

    private long lostEarlier;
    private long received;
    private int afterJump = -1;

    private boolean timed;
    private long lastArrival;
    private int lastTimestamp;
    private double jitterMs;
    private int clockRate;

    private long expectedAtReport;
    private long inRunAtReport;

    /**
     * Counts a packet, unless it is a duplicate or far out of sequence. A hole of more than {@code mostLost} packets is
     * known to have been skipped and not lost.
     */
    public boolean count(int source, int sequence, long mostLost) {
        if (window == null || source != ssrc) {
            ssrc = source;
            return startRun(sequence, 1);
        }
        long index = window.extend(sequence);
        long ahead = index - window.highest();
        if (ahead > MAX_DROPOUT || ahead <= -SequenceWindow.SIZE) {
            // One such packet is a straggler; two in a row mean that the sender started afresh.
            boolean restarted = sequence == afterJump;
            afterJump = (sequence + 1) & 0xFFFF;
            return restarted && startRun(sequence, 2);
        }
        afterJump = -1;
        if (!window.add(index)) {
            return false;
        }
        if (ahead > 0) {
            skippedBits = ahead < SequenceWindow.SIZE ? skippedBits << ahead : 0;
        }
        if (ahead - 1 > mostLost) {
            skipped += ahead - 1;
            skippedBits |= (ahead < SequenceWindow.SIZE ? 1L << ahead : 0) - 2;
            timed = false;
        } else if (ahead < 0 && ((skippedBits >>> -ahead) & 1) != 0) {
            skipped--;
        }
        first = Math.min(first, index);
        inRun++;
        received++;
        return true;
    }

    /** For {@link #count}. A relay goes on counting through what it does not pass on, so the hole that a switch leaves is no loss. */
    public static long mostLost(boolean switching, long nanosSinceLast) {
        return switching ? MOST_LOST_IN_A_SWITCH : Math.max(MOST_LOST_AT_ONCE, nanosSinceLast / FASTEST_PACKET_NANOS);
    }

    private boolean startRun(int sequence, int packets) {
        lostEarlier = lost();
        window = new SequenceWindow(sequence);
        first = sequence - packets + 1L;
        window.add(first);
        inRun = packets;
        skipped = skippedBits = 0;
        received += packets;
        afterJump = -1;
        expectedAtReport = 0;
        inRunAtReport = 0;
        timed = false;
        return true;
    }

    /** Updates the jitter from a packet of sound (§6.4.1). Events repeat one timestamp, so they have no part in it. */
    public void time(int timestamp, int rate, long arrival) {
        double stepMs = Math.abs((arrival - lastArrival) / 1e6 - (timestamp - lastTimestamp) * 1e3 / rate);
        if (timed && rate == clockRate && stepMs < MAX_TRANSIT_STEP_MS) {
            jitterMs += (stepMs - jitterMs) / 16;
        }
        timed = true;
        clockRate = rate;
        lastArrival = arrival;
        lastTimestamp = timestamp;
    }

    /** Many senders stop their clock during a hold, so the next packet is not compared with the last. */
    public void pause() {
        timed = false;
    }

    public long received() {
        return received;
    }

    public long lost() {
        return lostEarlier + expected() - inRun;
    }

    public double jitterMs() {
        return jitterMs;
    }

    public boolean isFrom(int source) {
        return window != null && source == ssrc;
    }

    public boolean hasNews() {
        return inRun > inRunAtReport;
    }

    /** Writes a report block up to its jitter field (§6.4.1). */
    public void report(ByteBuffer packet) {
        long expected = expected() - expectedAtReport;
        long lost = expected - (inRun - inRunAtReport);
        expectedAtReport = expected();
        inRunAtReport = inRun;
        int fraction = lost <= 0 ? 0 : (int) Math.min(255, (lost << 8) / expected);
        packet.putInt(ssrc).putInt((fraction << 24) | (int) Math.min(expected() - inRun, 0x7F_FFFF));
        packet.putInt(window == null ? 0 : (int) window.highest()).putInt((int) (jitterMs * clockRate / 1000));
    }

    /** How many packets the current source has sent, by their numbers. */
    public long expected() {
        return window == null ? 0 : window.highest() - first + 1 - skipped;
    }
}
