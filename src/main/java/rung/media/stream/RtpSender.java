package rung.media.stream;

import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;
import rung.media.codec.Codec;
import rung.media.dtmf.DtmfSender;
import rung.media.negotiation.Agreement;
import rung.media.negotiation.PayloadTypes;
import rung.media.rtp.RtpPacket;
import rung.media.srtp.SrtpContext;
import rung.media.wav.Clip;

/** Makes the RTP packet for each slot of a stream: a key press if there is one, and otherwise sound. */
final class RtpSender {
    /** How long after sending digits of its own an echo stays quiet, so that two echoes do not go on for ever. */
    private static final long OWN_DIGITS_NANOS = 1_000_000_000;

    private final AudioSource sound;
    private final DtmfSender dtmf = new DtmfSender();
    private final boolean echoes;
    private final long epoch = System.nanoTime();
    private final int firstTimestamp = ThreadLocalRandom.current().nextInt();
    private @Nullable SrtpContext srtp;
    private int ssrc;
    private long index;
    private int packets;
    private int octets;
    private boolean resuming = true;
    private boolean echoesSound;
    private int ownDigitRequests;
    private long echoFrom = epoch;

    RtpSender(AudioMode mode) {
        sound = new AudioSource(mode);
        echoes = mode == AudioMode.ECHO;
        newSource();
    }

    /** Starts low, so that SRTP's rollover counter cannot turn before the peer has seen a packet. */
    private void newSource() {
        ssrc = ThreadLocalRandom.current().nextInt();
        index = ThreadLocalRandom.current().nextInt(1, 0x8000);
        packets = 0;
        octets = 0;
    }

    void apply(Agreement agreement, boolean peerMoved) {
        SrtpContext next = SrtpContext.following(srtp, agreement.ourKey());
        if (next != null && (peerMoved || srtp == null) && index > 0xFFFF) {
            newSource(); // A new listener takes the rollover counter to be 0.
        }
        srtp = next;
        if (!agreement.send()) {
            abandon("The far end put the call on hold before all was sent.");
            resuming = true;
        } else if (!agreement.sendsEvents()) {
            dtmf.abandon("The far end withdrew telephone-event before all digits were sent.");
        }
    }

    void play(Clip clip, CompletableFuture<Void> done) {
        sound.play(clip, done);
    }

    void sendDtmf(String digits, CompletableFuture<Void> done) {
        var sent = new CompletableFuture<Void>();
        dtmf.add(digits, sent);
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

    void arrived(short[] samples, int count, boolean loud) {
        sound.arrived(samples, count);
        echoesSound = echoes && loud;
    }

    void arrived(char key, long now) {
        if (echoes && ownDigitRequests == 0 && now - echoFrom >= 0) {
            dtmf.echo(key);
        }
    }

    void abandon(String why) {
        sound.abandon(why);
        dtmf.abandon(why);
    }

    /** Fills the buffer with the packet of the slot at this time. Returns the key whose press it begins, if any. */
    @Nullable
    Character write(ByteBuffer packet, short[] scratch, Agreement agreement, long slot) {
        int count = agreement.ptime() * Codec.SAMPLES_PER_MS;
        int timestamp = timestamp(slot);
        sound.fill(scratch, count);
        DtmfSender.Event event = dtmf.next(timestamp, count);
        if (event != null) {
            RtpPacket.begin(packet, event.first(), agreement.theirs().eventType(), index, event.timestamp(), ssrc);
            packet.putInt(event.payload()).flip();
        } else {
            PayloadTypes.Payload payload = agreement.payload();
            RtpPacket.begin(packet, resuming, payload.type(), index, timestamp, ssrc);
            payload.codec().encode(scratch, count, RtpPacket.bytes(packet), RtpPacket.HEADER);
            packet.position(RtpPacket.HEADER + count).flip();
            resuming = false;
        }
        packets++;
        octets += packet.limit() - RtpPacket.HEADER;
        if (srtp != null) {
            srtp.protect(packet, index);
        }
        index++;
        return event != null && event.first() ? event.key() : null;
    }

    /** The stream's clock follows real time, through holds too (RFC 3550 §5.1). */
    int timestamp(long time) {
        return firstTimestamp + (int) ((time - epoch) / Codec.NANOS_PER_SAMPLE);
    }

    boolean speaks() {
        return sound.isOurOwn();
    }

    boolean sounds() {
        return speaks() || echoesSound;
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
