package rung.testing;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.ShortBuffer;
import javax.sound.sampled.AudioFileFormat;
import javax.sound.sampled.AudioFormat;
import javax.sound.sampled.AudioInputStream;
import javax.sound.sampled.AudioSystem;

/** Makes and measures sine tones in WAV files of 8 kHz, 16 bits and one channel. */
public final class Tones {
    private static final int RATE = 8000;
    private static final int HEADER = 44;

    private Tones() {}

    public static byte[] wav(int hertz, int seconds) {
        return wav(hertz, 1000 * seconds, RATE);
    }

    /** At another sample rate, which {@link #frequency} cannot read. */
    public static byte[] wav(int hertz, int ms, int rate) {
        ByteBuffer pcm = ByteBuffer.allocate(rate / 500 * ms).order(ByteOrder.LITTLE_ENDIAN);
        for (int i = 0; pcm.hasRemaining(); i++) {
            pcm.putShort((short) (8000 * Math.sin(2 * Math.PI * hertz * i / rate)));
        }
        ByteArrayOutputStream wav = new ByteArrayOutputStream();
        AudioFormat format = new AudioFormat(rate, 16, 1, true, false);
        try (var in = new AudioInputStream(new ByteArrayInputStream(pcm.array()), format, pcm.capacity() / 2)) {
            AudioSystem.write(in, AudioFileFormat.Type.WAVE, wav);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return wav.toByteArray();
    }

    /** The strongest frequency of the last quarter second, to 10 Hz; 0 if that is silent or the file is shorter. */
    public static int frequency(byte[] wav) {
        int window = RATE / 4;
        if (wav.length < HEADER + 2 * window) {
            return 0;
        }
        ShortBuffer samples = ByteBuffer.wrap(wav, (wav.length & ~1) - 2 * window, 2 * window)
                .order(ByteOrder.LITTLE_ENDIAN)
                .asShortBuffer();
        int strongest = 0;
        double most = 100.0 * window;
        for (int hertz = 100; hertz < RATE / 2; hertz += 10) {
            double real = 0;
            double imaginary = 0;
            for (int i = 0; i < window; i++) {
                real += samples.get(i) * Math.cos(2 * Math.PI * hertz * i / RATE);
                imaginary += samples.get(i) * Math.sin(2 * Math.PI * hertz * i / RATE);
            }
            if (Math.hypot(real, imaginary) > most) {
                most = Math.hypot(real, imaginary);
                strongest = hertz;
            }
        }
        return strongest;
    }
}
