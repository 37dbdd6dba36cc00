package rung.media.stream;

import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;
import rung.media.codec.Codec;
import rung.media.codec.Pcm;
import rung.media.codec.SoundDetector;
import rung.media.codec.StreamDecoder;
import rung.media.dtmf.DtmfReceiver;
import rung.media.hearing.Hearing;
import rung.media.negotiation.Agreement;
import rung.media.rtp.Continuity;
import rung.media.rtp.OpusPlausibility;
import rung.media.rtp.ReceptionStats;
import rung.media.rtp.RtpPacket;
import rung.media.srtp.SrtpContext;
import rung.media.timeline.DtmfMode;
import rung.media.timeline.Ignored.Cause;
import rung.media.timeline.Track.Before;
import rung.media.timeline.Track.Content;
import rung.media.wav.WavRecorder;

/** Takes the datagrams that reach a stream's RTP port: checks, counts, listens to and records them. */
final class RtpReceiver {
    private static final int COMFORT_NOISE = 13;

    private static final long SWITCH_NANOS = ReceptionStats.SWITCH_MS * 1_000_000;

    private final Latch latch;
    private final RtpSender sender;
    private final StreamCounters counters;
    private final Audience audience;
    private final Recognised recognised;
    private final Hearing hearing;
    private final StreamDecoder decoder;
    private final ReceptionStats reception = new ReceptionStats();
    private final Continuity continuity = new Continuity();
    private final OpusPlausibility opus = new OpusPlausibility();
    private final SoundDetector detector = new SoundDetector();
    private final DtmfReceiver dtmf = new DtmfReceiver();

    private @Nullable WavRecorder recorder;
    private @Nullable SrtpContext srtp;
    private long lastArrival = System.nanoTime();
    private long settledFrom = lastArrival;
    private boolean early = true;

    /** With {@code kept}, the sound is recorded or sent back, and not only examined. */
    RtpReceiver(
            Latch latch,
            RtpSender sender,
            StreamCounters counters,
            Audience audience,
            Recognised recognised,
            boolean kept) {
        this.latch = latch;
        this.sender = sender;
        this.counters = counters;
        this.audience = audience;
        this.recognised = recognised;
        hearing = recognised.hearing();
        decoder = new StreamDecoder(kept);
    }

    void recordTo(WavRecorder started) {
        recorder = started;
    }

    void apply(Agreement agreement, long now) {
        srtp = SrtpContext.following(srtp, agreement.theirKey());
        expectSwitch(now);
    }

    void expectSwitch(long now) {
        reception.pause();
        if (reception.received() > 0) {
            settledFrom = now + SWITCH_NANOS;
        }
    }

    ReceptionStats reception() {
        return reception;
    }

    @Nullable
    SrtpContext srtp() {
        return srtp;
    }

    /** Why the datagram was not used; null if it was. */
    @Nullable
    Cause read(ByteBuffer packet, InetSocketAddress source, Pcm scratch, Agreement agreement, long now) {
        int start = RtpPacket.payloadStart(packet);
        if (start < 0) {
            return Cause.NOT_RTP;
        }
        Cause refusal = latch.refusal(source, srtp != null, agreement.receive(), now);
        if (srtp != null && !srtp.unprotect(packet, start)) {
            return refusal == null ? Cause.SRTP_FAILED : refusal;
        }
        int length = RtpPacket.payloadEnd(packet) - start;
        if (length < 0 || refusal != null) {
            return length < 0 ? Cause.NOT_RTP : refusal;
        }
        int type = RtpPacket.type(packet);
        Codec codec = agreement.codec(type);
        boolean event = agreement.isEvent(type);
        boolean noise = codec == null && !event && type == COMFORT_NOISE;
        boolean usable = codec != null || event || noise;
        if (!usable && !latch.isFixedOn(source)) {
            return Cause.WRONG_CODEC;
        }
        if (latch.fix(source, now)) {
            counters.remote(source, now);
            expectSwitch(now);
        }

        // Payloads of any type use up sequence numbers.
        long lostEarlier = reception.lost();
        if (!reception.count(RtpPacket.ssrc(packet), RtpPacket.sequence(packet), mostLost(agreement, now))) {
            return Cause.DUPLICATE;
        }
        lastArrival = now;
        int clockRate = (codec != null ? codec : agreement.payload().codec()).clockRate;
        continuity.next(packet, length, clockRate, now);
        if (codec != null) {
            // Some senders stop their clock between talkspurts, which is no jitter.
            if (RtpPacket.marker(packet) && continuity.afterPause()) {
                reception.pause();
            }
            reception.time(RtpPacket.timestamp(packet), clockRate, now);
        }
        counters.counted(reception, codec);
        if (!usable || (codec != null && srtp == null && encrypted(codec, packet, start, length))) {
            return usable ? Cause.ENCRYPTED : Cause.WRONG_CODEC;
        }

        Content content = noise ? Content.COMFORT_NOISE : Content.QUIET;
        if (codec == null || length == 0) {
            hearing.passed(packet, event);
            if (event && length >= 4) {
                press(dtmf.read(packet, start, clockRate), agreement, now);
            }
        } else if (decoder.decode(codec, RtpPacket.ssrc(packet), RtpPacket.bytes(packet), start, length, scratch)) {
            audience.arrived(codec, packet, start, length, reception.jitterMs(), now);
            content = take(packet, codec, scratch, now);
        } else {
            return Cause.UNDECODABLE;
        }
        if (counters.received(now, content, reception.lost() - lostEarlier, before())) {
            recognised.news();
        }
        return null;
    }

    /** Such packets would sound as noise. */
    private boolean encrypted(Codec codec, ByteBuffer packet, int start, int length) {
        if (codec != Codec.OPUS) {
            return continuity.tagged();
        } else if (length > 0) {
            opus.next(packet.get(start));
        }
        return opus.random();
    }

    private Before before() {
        return continuity.afterPause() ? Before.PAUSE : continuity.afterHole() ? Before.HOLE : Before.UNKNOWN;
    }

    private long mostLost(Agreement agreement, long now) {
        boolean switching = lastArrival - settledFrom < 0 || !agreement.receive();
        return ReceptionStats.mostLost(switching, now - lastArrival);
    }

    private Content take(ByteBuffer packet, Codec codec, Pcm sound, long now) {
        if (early && !counters.early(now)) {
            early = false;
            detector.reset();
            hearing.finish();
            counters.earlyMediaOver();
        }
        if (codec != Codec.OPUS || srtp != null || opus.sure()) {
            detector.listen(sound);
        }
        sender.arrived(sound, detector.hears(), now);
        if (recorder != null) {
            recorder.received(packet, codec.clockRate, sound, now);
        }
        hearing.heard(packet, codec.clockRate, sound, counters.wall(now));
        return detector.hears() ? Content.SOUND : Content.QUIET;
    }

    private void press(@Nullable Character key, Agreement agreement, long now) {
        if (key != null) {
            if (agreement.sendsEvents()) {
                sender.arrived(key, now);
            }
            recognised.press(key, DtmfMode.RTP, counters.wall(now));
        } else {
            counters.held(DtmfMode.RTP, counters.wall(now));
        }
    }
}
