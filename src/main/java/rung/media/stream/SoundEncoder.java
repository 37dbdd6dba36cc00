package rung.media.stream;

import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import rung.media.codec.Encoder;
import rung.media.codec.Pcm;
import rung.media.negotiation.Agreement;
import rung.media.negotiation.PayloadTypes;
import rung.media.rtp.RtpPacket;

/**
 * Writes the payloads of one codec: copies of the steady sound, or whatever else is sent, encoded as it goes. The far
 * end's decoder follows one encoder's state, so the two take over from each other only while they are in step.
 */
final class SoundEncoder {
    private static final int LEAD_IN_MS = 60;
    private static final int LEAD_OUT_MS = 200;

    private final PayloadTypes.Payload format;
    private final int ptime;
    private final CompletableFuture<SteadySound> steady;
    private @Nullable Encoder live;
    private int liveMsLeft;
    private long packets;

    SoundEncoder(Agreement agreement, boolean tone) {
        format = agreement.payload();
        ptime = agreement.ptime();
        steady = SteadySound.of(format, ptime, tone);
    }

    boolean serves(Agreement agreement) {
        return format.equals(agreement.payload()) && ptime == agreement.ptime();
    }

    boolean ready() {
        return steady.isDone();
    }

    /** The steady sound that is next. */
    Pcm steady(Pcm scratch) {
        return steady.join().sound(packets, scratch);
    }

    void putSteady(ByteBuffer packet, Pcm scratch) {
        if (live == null) {
            steady.join().put(packets, packet);
        } else {
            encode(live, steady(scratch), packet);
            liveMsLeft -= ptime;
            live = liveMsLeft > 0 ? live : null;
        }
        packets++;
    }

    void put(ByteBuffer packet, Pcm sound) {
        if (live == null) {
            live = format.codec().encoder(format.parameters());
            Pcm earlier = new Pcm();
            for (long before = Math.max(0, packets - 1 - LEAD_IN_MS / ptime); before < packets; before++) {
                live.encode(steady.join().sound(before, earlier), RtpPacket.bytes(packet), packet.position());
            }
        }
        liveMsLeft = LEAD_OUT_MS;
        encode(live, sound, packet);
    }

    private static void encode(Encoder encoder, Pcm sound, ByteBuffer packet) {
        packet.position(packet.position() + encoder.encode(sound, RtpPacket.bytes(packet), packet.position()));
    }
}
