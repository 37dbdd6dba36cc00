package rung.media.stream;

import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;
import rung.base.Hosts;
import rung.media.negotiation.Agreement;
import rung.media.rtp.EModel;
import rung.media.rtp.ReceptionStats;

/** The one place where a stream's figures pass between threads. The lock is never held across I/O. */
final class StreamCounters {
    private @Nullable Agreement agreement;
    private boolean ended;
    private long agreedAt;
    private long sendingNanos;
    private long expectingNanos;
    private @Nullable String local;
    private @Nullable InetSocketAddress remote;
    private long sent;
    private long received;
    private long lost;
    private double jitterMs;
    private boolean heard;
    private boolean spoke;
    private @Nullable Long remoteLost;
    private double roundTripMs;

    synchronized void agreed(Agreement next) {
        if (!ended) {
            runClocks();
            agreement = next;
            remote = remote != null ? remote : next.peer().rtpAddress();
        }
    }

    synchronized void answered() {
        runClocks();
    }

    synchronized void end() {
        runClocks();
        ended = true;
    }

    private void runClocks() {
        long now = System.nanoTime();
        if (agreement != null && !ended) {
            sendingNanos += agreement.send() ? now - agreedAt : 0;
            expectingNanos += agreement.receive() ? now - agreedAt : 0;
        }
        agreedAt = now;
    }

    synchronized void local(String address) {
        local = address;
    }

    synchronized void remote(@Nullable InetSocketAddress address) {
        remote = address != null ? address : remote;
    }

    synchronized void sent(boolean ownSound) {
        sent++;
        spoke |= ownSound;
    }

    synchronized void received(ReceptionStats reception) {
        received = reception.received();
        lost = reception.lost();
        jitterMs = reception.jitterMs();
    }

    synchronized void heard() {
        heard = true;
    }

    synchronized void remoteLost(long packets) {
        remoteLost = packets;
    }

    synchronized void roundTrip(double ms) {
        roundTripMs = ms;
    }

    synchronized AudioStats snapshot() {
        runClocks();
        Double mos = null;
        if (agreement != null && received > 0) {
            double delayMs = agreement.ptime() + 2 * jitterMs + roundTripMs / 2;
            mos = hundredths(EModel.mos(100.0 * lost / (lost + received), delayMs));
        }
        return new AudioStats(
                agreement == null ? null : agreement.payload().codec().name(),
                sent,
                received,
                lost,
                hundredths(jitterMs),
                heard,
                mos,
                agreement != null && agreement.ourKey() != null,
                local,
                remote == null ? null : Hosts.format(remote),
                remoteLost,
                sendingNanos / 1_000_000,
                expectingNanos / 1_000_000,
                spoke);
    }

    private static double hundredths(double value) {
        return Math.round(value * 100) / 100.0;
    }
}
