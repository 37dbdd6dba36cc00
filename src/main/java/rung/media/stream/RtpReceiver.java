package rung.media.stream;

import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import rung.media.codec.Codec;
import rung.media.dtmf.DtmfReceiver;
import rung.media.negotiation.Agreement;
import rung.media.rtp.ReceptionStats;
import rung.media.rtp.RtpPacket;
import rung.media.srtp.SrtpContext;
import rung.media.wav.WavRecorder;

/** Takes the datagrams that reach a stream's RTP port: checks, counts, listens to and records them. */
final class RtpReceiver {
    /** Sound is a level above -45 dB of full scale for 60 ms on end; line noise and clicks are not. */
    private static final double SOUND_POWER = Math.pow(Short.MAX_VALUE, 2) * Math.pow(10, -45 / 10.0);

    private static final int SOUND_SAMPLES = 60 * Codec.SAMPLES_PER_MS;

    private final Latch latch;
    private final RtpSender sender;
    private final StreamCounters counters;
    private final @Nullable WavRecorder recorder;
    private final ReceptionStats reception = new ReceptionStats();
    private final DtmfReceiver dtmf = new DtmfReceiver();
    private @Nullable SrtpContext srtp;
    private int loudSamples;
    private Consumer<Character> onDigit = key -> {};
    private Runnable onHeard = () -> {};

    RtpReceiver(Latch latch, RtpSender sender, StreamCounters counters, @Nullable WavRecorder recorder) {
        this.latch = latch;
        this.sender = sender;
        this.counters = counters;
        this.recorder = recorder;
    }

    void onDigit(Consumer<Character> listener) {
        onDigit = listener;
    }

    void onHeard(Runnable listener) {
        onHeard = listener;
        if (loudSamples >= SOUND_SAMPLES) {
            listener.run();
        }
    }

    void apply(Agreement agreement) {
        srtp = SrtpContext.following(srtp, agreement.theirKey());
        reception.pause();
    }

    ReceptionStats reception() {
        return reception;
    }

    @Nullable
    SrtpContext srtp() {
        return srtp;
    }

    /** False for a datagram that is not the peer's RTP. */
    boolean read(ByteBuffer packet, InetSocketAddress source, short[] scratch, Agreement agreement, long now) {
        int start = RtpPacket.payloadStart(packet);
        if (start < 0 || (srtp != null && !srtp.unprotect(packet, start))) {
            return false;
        }
        int length = RtpPacket.payloadEnd(packet) - start;
        Codec codec = agreement.codec(RtpPacket.type(packet));
        boolean event = agreement.isEvent(RtpPacket.type(packet));
        if (length < 0 || !fromPeer(source, codec != null || event, now)) {
            return false;
        }
        // Other payloads, such as comfort noise, use up sequence numbers too.
        if (!reception.count(RtpPacket.ssrc(packet), RtpPacket.sequence(packet))) {
            return true;
        }
        if (codec != null) {
            reception.time(RtpPacket.timestamp(packet), now);
        }
        counters.received(reception);
        if (event && length >= 4) {
            press(dtmf.read(packet, start), agreement, now);
        } else if (codec != null && length > 0 && wantsSamples()) {
            codec.decode(RtpPacket.bytes(packet), start, length, scratch);
            sender.arrived(scratch, length);
            if (recorder != null) {
                recorder.add(RtpPacket.ssrc(packet), RtpPacket.timestamp(packet), scratch, length, now);
            }
            listen(scratch, length);
        }
        return true;
    }

    private boolean wantsSamples() {
        return loudSamples < SOUND_SAMPLES || recorder != null || sender.echoes();
    }

    private boolean fromPeer(InetSocketAddress source, boolean negotiated, long now) {
        if (latch.isFixedOn(source)) {
            return true;
        }
        if (!negotiated || !latch.fix(source, srtp != null, now)) {
            return false;
        }
        counters.remote(source);
        return true;
    }

    private void press(@Nullable Character key, Agreement agreement, long now) {
        if (key != null) {
            if (agreement.sendsEvents()) {
                sender.arrived(key, now);
            }
            onDigit.accept(key);
        }
    }

    private void listen(short[] samples, int count) {
        if (loudSamples >= SOUND_SAMPLES) {
            return;
        }
        double sum = 0;
        double squares = 0;
        for (int i = 0; i < count; i++) {
            sum += samples[i];
            squares += (double) samples[i] * samples[i];
        }
        // The variance, since a constant offset (silence in the wrong law, say) makes no sound.
        double power = squares / count - Math.pow(sum / count, 2);
        loudSamples = power > SOUND_POWER ? loudSamples + count : 0;
        if (loudSamples >= SOUND_SAMPLES) {
            counters.heard();
            onHeard.run();
        }
    }
}
