package rung.streams;

import static java.util.Objects.requireNonNullElse;

import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import rung.base.Hosts;
import rung.media.codec.Codec;
import rung.media.codec.Pcm;
import rung.media.codec.SoundDetector;
import rung.media.codec.StreamDecoder;
import rung.media.dtmf.DtmfReceiver;
import rung.media.rtp.Continuity;
import rung.media.rtp.EModel;
import rung.media.rtp.ReceptionStats;
import rung.media.rtp.RtpPacket;
import rung.media.timeline.Ignored;
import rung.media.timeline.Track;
import rung.media.timeline.Track.Before;
import rung.media.timeline.Track.Content;
import rung.streams.RtpSession.Term;
import rung.wire.Datagram;

/** Goes through one stream's packets as its receiver would. Each is told to the tracks that are given with it. */
final class StreamReading {

    private static final int COMFORT_NOISE = 13;

    /** Takes the sound of a packet. */
    interface Ear {
        void hear(ByteBuffer packet, int clockRate, Pcm sound, long nanos);
    }

    private enum Use {
        SOUND,
        EVENT,
        NOISE
    }

    /** What is known of one payload type. */
    private static final class Type {
        final Use use;
        final @Nullable String name;
        final @Nullable Codec codec;
        final int rate;
        final boolean agreed;
        long packets;

        Type(int number, Payloads payloads) {
            name = payloads.encoding(number);
            use = "TELEPHONE-EVENT".equals(name) ? Use.EVENT : "CN".equals(name) ? Use.NOISE : Use.SOUND;
            codec = payloads.codec(number);
            rate = payloads.clockRate(number);
            agreed = payloads.agreed(number) || number == COMFORT_NOISE;
        }
    }

    final CapturedStream stream;
    final StreamContents contents = new StreamContents();
    private final Signalling signalling;
    private final List<Term> terms;
    private final Payloads payloads;
    private final Map<Integer, Type> types = new HashMap<>();
    private final ReceptionStats reception = new ReceptionStats();
    private final Continuity continuity = new Continuity();
    private final SoundDetector detector = new SoundDetector();
    private final DtmfReceiver dtmf = new DtmfReceiver();
    private final @Nullable Ear ear;
    private final StreamDecoder decoder;
    private final Pcm sound = new Pcm();
    private @Nullable PlannedTrack own;
    private long first;
    private long last;
    private long packets;
    private long timed;
    private long decoded;
    private long longestDelta;
    private double jitterSum;
    private double highestJitter;
    private double stampedMs;
    private int lastTimestamp;

    /** {@code terms} are those of the side that it goes to, if that is known. */
    StreamReading(CapturedStream stream, Signalling signalling, List<Term> terms, @Nullable Ear ear) {
        this.stream = stream;
        this.signalling = signalling;
        this.terms = terms;
        this.ear = ear;
        decoder = new StreamDecoder(ear != null);
        payloads = new Payloads(stream, signalling);
    }

    void take(Datagram datagram, List<PlannedTrack> others) {
        long now = datagram.micros();
        ByteBuffer packet = ByteBuffer.wrap(datagram.bytes());
        int start = RtpPacket.payloadStart(packet);
        if (start < 0) {
            return;
        }
        if (own == null) {
            first = last = now;
            own = new PlannedTrack(
                    terms,
                    now / 1000,
                    signalling.sessions.isEmpty() && signalling.answeredMs == Long.MAX_VALUE
                            ? 0
                            : signalling.answeredMs,
                    Hosts.format(stream.source()));
        }
        packets++;
        longestDelta = Math.max(longestDelta, now - last);
        long lostEarlier = reception.lost();
        boolean fresh = reception.count(
                stream.ssrc(),
                RtpPacket.sequence(packet),
                ReceptionStats.mostLost(switching(now), (now - last) * 1000));
        last = Math.max(last, now);
        if (!fresh) {
            return;
        }
        Type type = types.computeIfAbsent(RtpPacket.type(packet), number -> new Type(number, payloads));
        type.packets++;
        continuity.next(packet, datagram.length() - start, type.rate > 0 ? type.rate : Pcm.NARROWBAND, now * 1000);
        contents.early(own.at(now / 1000).early(now / 1000));
        if (type.use == Use.SOUND && type.rate > 0) {
            time(packet, type.rate, now);
        }
        Content content = read(packet, start, type, !datagram.cut() && payloads.open(packet, start), now);
        Before before = continuity.afterPause() ? Before.PAUSE : continuity.afterHole() ? Before.HOLE : Before.UNKNOWN;
        for (int at = 0; at <= others.size(); at++) {
            Track track = (at < others.size() ? others.get(at) : own).at(now / 1000);
            if (type.agreed) {
                track.packet(now / 1000, content, reception.lost() - lostEarlier, before, reception.jitterMs());
            } else {
                track.ignored(
                        now / 1000,
                        new Ignored(
                                Ignored.Cause.WRONG_CODEC, 1, Hosts.format(stream.source()), RtpPacket.type(packet)));
            }
        }
    }

    /** Whether an offer or an answer has passed since just before the last packet. */
    private boolean switching(long now) {
        Long change = signalling.changes.floor(now / 1000);
        boolean switching = change != null && last / 1000 < change + ReceptionStats.SWITCH_MS;
        if (switching && now - last > ReceptionStats.SWITCH_MS * 1000) {
            reception.pause();
        }
        return switching;
    }

    private void time(ByteBuffer packet, int rate, long now) {
        if (RtpPacket.marker(packet) && continuity.afterPause()) {
            reception.pause();
        }
        stampedMs += timed == 0 ? 0 : (RtpPacket.timestamp(packet) - lastTimestamp) * 1e3 / rate;
        lastTimestamp = RtpPacket.timestamp(packet);
        reception.time(lastTimestamp, rate, now * 1000);
        timed++;
        jitterSum += reception.jitterMs();
        highestJitter = Math.max(highestJitter, reception.jitterMs());
    }

    /** What cannot be listened to is taken for sound, so that it is not blamed for silence. */
    private Content read(ByteBuffer packet, int start, Type type, boolean readable, long now) {
        int length = readable ? RtpPacket.payloadEnd(packet) - start : 0;
        if (type.codec != null
                && length > 0
                && decoder.decode(type.codec, 0, RtpPacket.bytes(packet), start, length, sound)) {
            decoded++;
            if (ear != null) {
                ear.hear(packet, type.rate, sound, now * 1000);
            }
            contents.hearing.tick(now / 1000);
            contents.hearing.heard(packet, type.rate, sound, now / 1000);
            detector.listen(sound);
            return detector.hears() ? Content.SOUND : Content.QUIET;
        }
        contents.hearing.passed(packet, type.use != Use.NOISE);
        if (type.use == Use.EVENT && length >= 4) {
            contents.event(dtmf.read(packet, start, type.rate), Instant.EPOCH.plus(now, ChronoUnit.MICROS));
        }
        return type.use == Use.EVENT ? Content.QUIET : type.use == Use.NOISE ? Content.COMFORT_NOISE : Content.SOUND;
    }

    boolean isAudio() {
        return payloads.media.equals("audio");
    }

    StreamView view(String id) {
        Map.Entry<Integer, Type> main = types.entrySet().stream()
                .max(Comparator.comparing((Map.Entry<Integer, Type> type) -> type.getValue().use == Use.SOUND)
                        .thenComparingLong(type -> type.getValue().packets))
                .orElse(null);
        long lost = Math.max(0, reception.lost());
        double jitter = jitterSum / Math.max(1, timed - 1);
        Codec codec = main == null ? null : main.getValue().codec;
        EModel.Scale scale = codec != null && timed > 1 ? EModel.Scale.of(codec) : null;
        double packetMs = Math.min(RtpPacket.MAX_PTIME, stampedMs / Math.max(1, timed - 1 + lost));
        return new StreamView(
                id,
                Hosts.format(stream.source()),
                Hosts.format(stream.destination()),
                Integer.toUnsignedLong(stream.ssrc()),
                payloads.media,
                main == null ? null : requireNonNullElse(main.getValue().name, "payload type " + main.getKey()),
                Instant.EPOCH.plus(first, ChronoUnit.MICROS),
                (last - first) / 1000,
                packets,
                lost,
                timed == 0 ? null : rounded(jitter),
                timed == 0 ? null : rounded(highestJitter),
                longestDelta / 1e3,
                scale != null
                        ? Math.round(100
                                        * EModel.mos(
                                                scale,
                                                100.0 * lost / (lost + reception.received()),
                                                Math.max(0, packetMs) + 2 * jitter))
                                / 100.0
                        : null,
                scale,
                contents.digits.stream()
                        .map(digit -> String.valueOf(digit.key()))
                        .collect(Collectors.joining()),
                payloads.encrypted(),
                decoded > 0,
                own == null ? List.of() : own.at(last / 1000).spans(last / 1000 + 1),
                contents.sounds(last / 1000));
    }

    private static double rounded(double ms) {
        return Math.round(ms * 1000) / 1000.0;
    }
}
