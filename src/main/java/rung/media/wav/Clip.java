package rung.media.wav;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongConsumer;
import rung.media.codec.Pcm;

/** Sound ready to be played into a call. It is kept in blocks, so that it can grow without being copied. */
public final class Clip {
    private static final int BLOCK = 16_384;

    private final List<short[]> blocks = new ArrayList<>();
    private final int rate;
    private final LongConsumer reserve;
    private int size;

    Clip(int rate, LongConsumer reserve) {
        this.rate = rate;
        this.reserve = reserve;
    }

    /**
     * Throws {@link UnsupportedAudioException}. A large file takes a while: keep this off the SIP thread.
     *
     * @param rate the sample rate to convert it to
     * @param reserve is told of each further number of bytes before they are taken, and may throw
     */
    public static Clip read(InputStream wav, int rate, LongConsumer reserve) throws IOException {
        return WavReader.read(wav, new Clip(rate, reserve), reserve);
    }

    public static Clip read(byte[] wav) {
        try {
            return read(new ByteArrayInputStream(wav), Pcm.NARROWBAND, bytes -> {});
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public Duration length() {
        return Duration.ofNanos(size * 1_000_000_000L / rate);
    }

    public int rate() {
        return rate;
    }

    /** In samples. */
    public int size() {
        return size;
    }

    public short sample(int index) {
        return blocks.get(index / BLOCK)[index % BLOCK];
    }

    void add(Pcm sound) {
        for (int i = 0; i < sound.count(); i++) {
            add(sound.samples()[i]);
        }
    }

    private void add(short sample) {
        if (size % BLOCK == 0) {
            reserve.accept((long) BLOCK * Short.BYTES);
            blocks.add(new short[BLOCK]);
        }
        blocks.get(size / BLOCK)[size++ % BLOCK] = sample;
    }
}
