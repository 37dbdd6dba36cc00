package rung.media.stream;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import rung.base.Threads;
import rung.media.codec.Codec;
import rung.media.codec.Encoder;
import rung.media.codec.Pcm;
import rung.media.codec.Sine;
import rung.media.negotiation.PayloadTypes;
import rung.media.rtp.RtpPacket;

/** The tone or silence in one codec and packet length, encoded once for all calls, as a loop of packets. */
final class SteadySound {
    private static final int HERTZ = 440;

    /** A quarter of full scale. */
    private static final int LEVEL = 8192;

    /** Eleven whole cycles. */
    private static final int PERIOD_MS = 25;

    /** A decoder is never quite in step where a loop's ends meet. G.722's is nearest for the loop that begins this late. */
    private static final int G722_SETTLING_MS = 220;

    private static final int SETTLING_MS = 100;

    private record Kind(Codec codec, int bitsASecond, int ptime, boolean tone) {}

    /** With every codec, packet length and bit rate in use, these take about 8 MB. */
    private static final Map<Kind, CompletableFuture<SteadySound>> MADE = new ConcurrentHashMap<>();

    private final Kind kind;
    private final Pcm period = new Pcm();
    private final byte[][] payloads;

    private SteadySound(Kind kind) {
        this.kind = kind;
        period.silence(kind.codec.sampleRate, PERIOD_MS);
        Sine.add(period, HERTZ, kind.tone ? LEVEL : 0, 0, PERIOD_MS);
        payloads = new byte[kind.ptime % PERIOD_MS == 0 ? 1 : kind.ptime % 5 == 0 ? 5 : PERIOD_MS][];

        Encoder encoder = kind.codec.loopEncoder(kind.bitsASecond);
        Pcm sound = new Pcm();
        byte[] payload = new byte[RtpPacket.MAX_PACKET];
        int settlingMs = kind.codec == Codec.G722 ? G722_SETTLING_MS : SETTLING_MS;
        for (int packet = -settlingMs / kind.ptime; packet < payloads.length; packet++) {
            int length = encoder.encode(sound(packet, sound), payload, 0);
            payloads[Math.floorMod(packet, payloads.length)] = Arrays.copyOf(payload, length);
        }
    }

    /** Loads the classes for other sound, which would otherwise hold up a media thread. */
    private void rehearse() {
        Pcm sound = sound(0, new Pcm());
        byte[] payload = new byte[RtpPacket.MAX_PACKET];
        int length = kind.codec.encoder(null).encode(sound, payload, 0);
        kind.codec.decoder(true).decode(payload, 0, length, sound);
    }

    /** Opus takes many packet slots to make, so that is not left to a media thread. */
    static CompletableFuture<SteadySound> of(PayloadTypes.Payload format, int ptime, boolean tone) {
        Codec codec = format.codec();
        return MADE.computeIfAbsent(new Kind(codec, codec.loopBits(format.parameters()), ptime, tone), kind -> {
            if (codec != Codec.OPUS) {
                return CompletableFuture.completedFuture(new SteadySound(kind));
            }
            Executor maker = task -> Threads.daemon("rung-opus-tone", task).start();
            var made = CompletableFuture.supplyAsync(() -> new SteadySound(kind), maker);
            made.thenAcceptAsync(SteadySound::rehearse, maker);
            return made;
        });
    }

    /** Fills the buffer with the sound of a packet, counted from any start. */
    Pcm sound(long packet, Pcm sound) {
        int count = period.rate() / 1000 * kind.ptime;
        short[] samples = sound.reset(period.rate(), count);
        int phase = Math.floorMod(packet * count, period.count());
        for (int i = 0; i < count; i++) {
            samples[i] = period.samples()[(phase + i) % period.count()];
        }
        return sound;
    }

    void put(long packet, ByteBuffer into) {
        into.put(payloads[Math.floorMod(packet, payloads.length)]);
    }
}
