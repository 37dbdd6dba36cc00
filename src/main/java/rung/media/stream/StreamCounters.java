package rung.media.stream;

import java.net.InetSocketAddress;
import java.util.EnumMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import rung.base.Hosts;
import rung.media.codec.Codec;
import rung.media.negotiation.Agreement;
import rung.media.rtp.EModel;
import rung.media.rtp.ReceptionStats;
import rung.media.timeline.Delays;
import rung.media.timeline.Delivery;
import rung.media.timeline.DtmfMode;
import rung.media.timeline.Ignored;
import rung.media.timeline.Keypresses;
import rung.media.timeline.Moments;
import rung.media.timeline.SoundKind;
import rung.media.timeline.Sounds;
import rung.media.timeline.Timeline;
import rung.media.timeline.Track;
import rung.media.timeline.Track.Before;
import rung.media.timeline.Track.Content;

/**
 * The one place where a stream's figures and timeline pass between threads. The lock is never held across I/O. Times
 * are those of {@link System#nanoTime}, or in {@code ms} those of {@link #wall}.
 */
final class StreamCounters {
    private final long wallOffset = System.currentTimeMillis() * 1_000_000 - System.nanoTime();
    private final Track incoming = new Track();
    private final Track outgoing = new Track();
    private final Moments moments = new Moments();
    private final Sounds sounds = new Sounds();
    private final Delays delays = new Delays();
    private final Keypresses keypresses = new Keypresses();
    private final Delivery delivery = new Delivery(outgoing);
    private final Map<Ignored.Cause, Long> ignored = new EnumMap<>(Ignored.Cause.class);

    private @Nullable Agreement agreement;
    private @Nullable Codec receivedCodec;
    private boolean answered;
    private boolean wasTwoWay;
    private boolean ended;
    private long clockedAt;
    private long sendingNanos;
    private long expectingNanos;
    private @Nullable String local;
    private @Nullable String remote;
    private long sent;
    private long received;
    private long lost;
    private double jitterMs;
    private boolean heard;
    private boolean heardAfterAnswer;
    private boolean spoke;
    private double roundTripMs;

    /** Whether what is being recognised is early media. */
    private boolean hearingEarly = true;

    synchronized void agreed(Agreement next) {
        if (!ended) {
            runClocks();
            agreement = next;
            moments.agreed(wall(clockedAt), next.payload().codec().name(), next.ourKey() != null);
            InetSocketAddress signalled = next.peer().rtpAddress();
            remote = remote != null || signalled == null ? remote : Hosts.format(signalled);
            track(clockedAt, false);
        }
    }

    synchronized void answered() {
        runClocks();
        answered = true;
        incoming.answered(wall(clockedAt));
        outgoing.answered(wall(clockedAt));
        track(clockedAt, true);
    }

    synchronized void end() {
        runClocks();
        ended = true;
    }

    private void runClocks() {
        if (ended) {
            return;
        }
        long now = System.nanoTime();
        if (agreement != null) {
            sendingNanos += agreement.send() ? now - clockedAt : 0;
            expectingNanos += agreement.receive() ? now - clockedAt : 0;
        }
        clockedAt = now;
    }

    /** Tells the tracks what the session now calls for. */
    private void track(long now, boolean answering) {
        if (agreement == null || ended) {
            return;
        }
        boolean twoWay = agreement.send() && agreement.receive();
        wasTwoWay |= twoWay && answered;
        // A peer that holds with sendonly may play music or not. One that only ever sends is an announcement.
        boolean announces =
                agreement.receive() && !wasTwoWay && agreement.peer().rtpAddress() != null;
        boolean changed = incoming.session(wall(now), twoWay || announces, remote);
        changed |= outgoing.session(wall(now), agreement.send(), remote);
        if (changed || answering) {
            delivery.beginPeriod(wall(now), sent, twoWay && answered);
        }
    }

    synchronized void local(String address) {
        local = address;
    }

    synchronized void remote(@Nullable InetSocketAddress address, long now) {
        remote = address == null ? remote : Hosts.format(address);
        track(now, false);
    }

    synchronized void sent(long now, boolean ownSound, boolean sound) {
        sent++;
        spoke |= ownSound;
        outgoing.packet(wall(now), sound ? Content.SOUND : Content.QUIET, 0, Before.UNKNOWN, 0);
    }

    synchronized void sentDigit(long now, char key, DtmfMode mode) {
        moments.digit(wall(now), key, true, mode);
    }

    /** False if the press has come in another way already. An INFO is on the ladder, and needs no place here. */
    synchronized boolean pressed(long ms, char key, DtmfMode mode) {
        boolean news = keypresses.isNew(key, mode, ms);
        if (news && mode != DtmfMode.INFO) {
            moments.digit(ms, key, false, mode);
        }
        return news;
    }

    synchronized void held(DtmfMode mode, long ms) {
        keypresses.held(mode, ms);
    }

    synchronized void earlyMediaOver() {
        hearingEarly = false;
    }

    synchronized void began(SoundKind kind, long ms) {
        sounds.began(kind, ms, hearingEarly);
    }

    synchronized Timeline.@Nullable Sound ended(long ms) {
        return sounds.ended(ms);
    }

    synchronized Timeline.@Nullable Sound currentSound() {
        return sounds.current(0);
    }

    synchronized void spoke(long untilMs) {
        delays.spoke(untilMs);
    }

    /** Null unless it is the reply to our sound. */
    synchronized Timeline.@Nullable ReplyDelay onset(long ms) {
        Long delayMs = delays.onset(ms, sounds.current(ms));
        return delayMs == null ? null : moments.replied(ms, delayMs);
    }

    synchronized void delays(Consumer<Delays> change) {
        change.accept(delays);
    }

    synchronized void counted(ReceptionStats reception, @Nullable Codec codec) {
        receivedCodec = codec != null ? codec : receivedCodec;
        received = reception.received();
        lost = reception.lost();
        jitterMs = reception.jitterMs();
    }

    synchronized boolean early(long now) {
        return incoming.early(wall(now));
    }

    /** Returns whether this is the first sound, or the first since the answer. */
    synchronized boolean received(long now, Content content, long lostBefore, Before before) {
        incoming.packet(wall(now), content, lostBefore, before, jitterMs);
        boolean news = content == Content.SOUND && (!heard || (!heardAfterAnswer && !early(now)));
        if (news) {
            heard = true;
            heardAfterAnswer = !early(now);
        }
        return news;
    }

    synchronized void ignored(long now, Ignored packet) {
        ignored.merge(packet.cause(), 1L, Long::sum);
        if (packet.cause() != Ignored.Cause.BEFORE_SDP) {
            incoming.ignored(wall(now), packet);
        }
    }

    synchronized void senderIdle(long now) {
        incoming.senderIdle(wall(now));
    }

    synchronized void block(long now, int reporter, long cumulativeLost, int highest, int behind) {
        delivery.block(wall(now), sent, reporter, cumulativeLost, highest, behind);
    }

    synchronized void foreignBlock(long now) {
        delivery.foreignBlock(wall(now), sent);
    }

    synchronized void noBlock(long now, boolean senderReport) {
        delivery.noBlock(wall(now), senderReport);
    }

    synchronized void roundTrip(double ms) {
        roundTripMs = ms;
    }

    synchronized AudioStats snapshot() {
        runClocks();
        Double mos = null;
        EModel.Scale scale = null;
        if (agreement != null && received > 0) {
            double delayMs = agreement.ptime() + 2 * jitterMs + roundTripMs / 2;
            scale = EModel.Scale.of(
                    receivedCodec != null ? receivedCodec : agreement.payload().codec());
            mos = hundredths(EModel.mos(scale, 100.0 * lost / (lost + received), delayMs));
        }
        long now = wall(clockedAt);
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
                remote,
                delivery.lost(),
                sendingNanos / 1_000_000,
                expectingNanos / 1_000_000,
                spoke,
                heardAfterAnswer,
                new EnumMap<>(ignored),
                moments.with(incoming, outgoing, sounds, now),
                scale,
                sounds.kinds(false),
                sounds.kinds(true),
                !ended && sounds.speaking(),
                delays.replyMs(),
                delays.echoMs());
    }

    long wall(long nanos) {
        return (nanos + wallOffset) / 1_000_000;
    }

    private static double hundredths(double value) {
        return Math.round(value * 100) / 100.0;
    }
}
