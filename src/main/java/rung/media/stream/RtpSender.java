package rung.media.stream;

import static java.util.Objects.requireNonNull;

import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;
import rung.media.codec.Pcm;
import rung.media.dtmf.DtmfSender;
import rung.media.negotiation.Agreement;
import rung.media.negotiation.PayloadTypes;
import rung.media.rtp.RtpPacket;
import rung.media.srtp.SrtpContext;
import rung.media.timeline.DtmfMode;
import rung.media.wav.WavRecorder;

/** Makes the RTP packet for each slot of a stream: a key press if there is one, and otherwise sound. */
final class RtpSender {
    /** How long after sending digits of its own an echo stays quiet, so that two echoes do not go on for ever. */
    private static final long OWN_DIGITS_NANOS = 1_000_000_000;

    private final AudioMode mode;
    private final AudioSource sound;
    private final DtmfSender dtmf = new DtmfSender();
    private final StreamCounters counters;

    private long epoch = System.nanoTime();
    private int epochTimestamp = ThreadLocalRandom.current().nextInt();
    private int clockRate = Pcm.NARROWBAND;

    private @Nullable SoundEncoder encoder;
    private @Nullable SrtpContext srtp;
    private @Nullable WavRecorder recorder;
    private @Nullable EchoTest test;
    private int ssrc;
    private long index;
    private int packets;
    private int octets;
    private boolean resuming = true;
    private int ownDigitRequests;
    private long echoFrom = epoch;

    /** Whether those digits are in the sound, so that an echo must keep that back too. */
    private boolean ownTones;

    /** The key press that the last packet carried. */
    private DtmfSender.@Nullable Slot key;

    RtpSender(AudioMode mode, AudioSource sound, StreamCounters counters) {
        this.mode = mode;
        this.sound = sound;
        this.counters = counters;
        newSource();
    }

    void recordTo(WavRecorder started) {
        recorder = started;
    }

    /** Starts low, so that SRTP's rollover counter cannot turn before the peer has seen a packet. */
    private void newSource() {
        ssrc = ThreadLocalRandom.current().nextInt();
        index = ThreadLocalRandom.current().nextInt(1, 0x8000);
        packets = 0;
        octets = 0;
    }

    void apply(Agreement agreement, boolean peerMoved, long now) {
        if (encoder == null || !encoder.serves(agreement)) {
            encoder = new SoundEncoder(agreement, mode == AudioMode.TONE);
        }
        sound.agreed(agreement.payload().codec());

        SrtpContext next = SrtpContext.following(srtp, agreement.ourKey());
        if (next != null && (peerMoved || srtp == null) && index > 0xFFFF) {
            newSource(); // A new listener takes the rollover counter to be 0.
        }
        srtp = next;
        if (!agreement.send()) {
            abandon("The far end put the call on hold before all was sent.");
            resuming = true;
        } else if (!agreement.sendsEvents() && dtmf.hasEvents()) {
            dtmf.abandon("The far end withdrew telephone-event before all digits were sent.");
        }
    }

    void test(EchoTest next) {
        if (test != null && test.running()) {
            throw new IllegalStateException("An echo test is running on this call already.");
        }
        test = next;
    }

    void sendDtmf(String digits, boolean inband, CompletableFuture<Void> done) {
        var sent = new CompletableFuture<Void>();
        dtmf.add(digits, inband, sent);
        ownTones = inband || (ownTones && !returnsDigits(System.nanoTime()));
        ownDigitRequests++;
        sent.whenComplete((nothing, failure) -> {
            ownDigitRequests--;
            echoFrom = System.nanoTime() + OWN_DIGITS_NANOS;
            if (failure == null) {
                done.complete(null);
            } else {
                done.completeExceptionally(failure);
            }
        });
    }

    void arrived(Pcm heard, boolean loud, long now) {
        if (!ownTones || returnsDigits(now)) {
            sound.arrived(heard, loud);
        }
    }

    void arrived(char pressed, long now) {
        if (mode == AudioMode.ECHO && returnsDigits(now)) {
            dtmf.echo(pressed);
        }
    }

    private boolean returnsDigits(long now) {
        return ownDigitRequests == 0 && now - echoFrom >= 0;
    }

    void abandon(String why) {
        sound.abandon(why);
        dtmf.abandon(why);
        if (test != null) {
            test.abandon(why);
        }
    }

    boolean ready() {
        return encoder != null && encoder.ready();
    }

    /** Fills the buffer with the packet of the slot at this time. */
    void write(ByteBuffer packet, Pcm scratch, Agreement agreement, long slot, long now) {
        PayloadTypes.Payload payload = agreement.payload();
        int rate = payload.codec().sampleRate;
        int ms = agreement.ptime();
        int timestamp = timestamp(slot);
        if (payload.codec().clockRate != clockRate) {
            // The clock goes on from where the last packet ended, at the new rate (RFC 7160 §4.2).
            epochTimestamp = timestamp;
            epoch = slot;
            clockRate = payload.codec().clockRate;
            resuming = true;
        }
        test = test != null && test.running() ? test : null;
        Pcm next = test != null ? test.next(scratch, rate, ms, now) : sound.next(scratch, rate, ms);
        key = dtmf.next(timestamp, ms);
        if (key != null && !key.inband()) {
            PayloadTypes.Events events = requireNonNull(agreement.events());
            RtpPacket.begin(packet, key.first(), events.type(), index, key.timestamp(), ssrc);
            packet.putInt(key.event(events.clockRate()));
        } else {
            RtpPacket.begin(packet, resuming, payload.type(), index, timestamp, ssrc);
            put(packet, key != null ? key.tones(scratch, rate) : next, scratch, slot);
            resuming = false;
        }
        packet.flip();
        packets++;
        octets += packet.limit() - RtpPacket.HEADER;
        if (srtp != null) {
            srtp.protect(packet, index);
        }
        index++;
    }

    private void put(ByteBuffer packet, @Nullable Pcm next, Pcm scratch, long slot) {
        SoundEncoder current = requireNonNull(encoder);
        if (recorder != null) {
            recorder.sent(next != null ? next : current.steady(scratch), slot);
        }
        if (next != null) {
            current.put(packet, next);
        } else {
            current.putSteady(packet, scratch);
        }
    }

    /** The packet that was last written has left. */
    void count(long now) {
        boolean own = test != null || sound.ownSound() || (key != null && key.inband());
        counters.sent(now, own, own || sound.anySound());
        if (key != null && key.first()) {
            counters.sentDigit(now, key.key(), key.inband() ? DtmfMode.INBAND : DtmfMode.RTP);
        }
        int loudMs = key != null && ownDigitRequests > 0 ? key.downMs() : test == null ? sound.loudMs() : -1;
        if (loudMs >= 0) {
            counters.spoke(counters.wall(now) + loudMs);
        }
    }

    /** The stream's clock follows real time, through holds too (RFC 3550 §5.1). */
    int timestamp(long time) {
        return epochTimestamp + (int) Pcm.samplesIn(time - epoch, clockRate);
    }

    /** How many packets have been sent since the one with this sequence number. */
    int sentSince(int sequence) {
        return (int) (index - 1 - sequence) & 0xFFFF;
    }

    int ssrc() {
        return ssrc;
    }

    int packets() {
        return packets;
    }

    int octets() {
        return octets;
    }

    @Nullable
    SrtpContext srtp() {
        return srtp;
    }
}
