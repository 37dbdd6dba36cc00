package rung.media.codec;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ShortBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Runs whole sounds through Rung's own codecs. */
public final class Coding {
    private Coding() {}

    public static List<byte[]> encode(Codec codec, String fmtp, short[] sound, int ms) {
        Encoder encoder = codec.encoder(fmtp);
        int frame = codec.sampleRate / 1000 * ms;
        List<byte[]> payloads = new ArrayList<>();
        Pcm pcm = new Pcm();
        byte[] payload = new byte[1500];
        for (int at = 0; at + frame <= sound.length; at += frame) {
            System.arraycopy(sound, at, pcm.reset(codec.sampleRate, frame), 0, frame);
            payloads.add(Arrays.copyOf(payload, encoder.encode(pcm, payload, 0)));
        }
        return payloads;
    }

    public static short[] decode(Codec codec, List<byte[]> payloads) {
        Decoder decoder = codec.decoder(true);
        ShortBuffer all = ShortBuffer.allocate(5760 * payloads.size());
        Pcm pcm = new Pcm();
        for (byte[] payload : payloads) {
            assertThat(decoder.decode(payload, 0, payload.length, pcm)).isTrue();
            all.put(pcm.samples(), 0, pcm.count());
        }
        return Arrays.copyOf(all.array(), all.position());
    }

    /** Whether a call that only examines its sound hears any. */
    public static boolean heard(Codec codec, List<byte[]> payloads) {
        Decoder decoder = codec.decoder(false);
        SoundDetector detector = new SoundDetector();
        Pcm pcm = new Pcm();
        boolean heard = false;
        for (byte[] payload : payloads) {
            assertThat(decoder.decode(payload, 0, payload.length, pcm)).isTrue();
            detector.listen(pcm);
            heard |= detector.hears();
        }
        return heard;
    }

    public static short[] last(short[] sound, int count) {
        return Arrays.copyOfRange(sound, sound.length - count, sound.length);
    }
}
