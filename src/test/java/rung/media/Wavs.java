package rung.media;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.HexFormat;
import javax.sound.sampled.AudioFileFormat;
import javax.sound.sampled.AudioFormat;
import javax.sound.sampled.AudioInputStream;
import javax.sound.sampled.AudioSystem;
import javax.sound.sampled.UnsupportedAudioFileException;
import rung.media.codec.Codec;
import rung.media.wav.Clip;

/** WAV files and G.711 by way of the JDK, which shares no code with Rung's. */
public final class Wavs {
    public static final int LEVEL = 10_000;

    private Wavs() {}

    /** Half a second of a tone. */
    public static byte[] tone(int hertz, String encoding, int rate, int bits, int channels) {
        ByteBuffer pcm = ByteBuffer.allocate(rate / 2 * 2 * channels).order(ByteOrder.LITTLE_ENDIAN);
        for (int i = 0; pcm.hasRemaining(); i++) {
            int frame = i / channels;
            pcm.putShort((short) (LEVEL * Math.sin(2 * Math.PI * hertz * frame / rate)));
        }
        var source = new AudioInputStream(
                new ByteArrayInputStream(pcm.array()), new AudioFormat(rate, 16, channels, true, false), rate / 2);
        var wanted = new AudioFormat(
                new AudioFormat.Encoding(encoding), rate, bits, channels, bits / 8 * channels, rate, false);
        var file = new ByteArrayOutputStream();
        try {
            AudioSystem.write(AudioSystem.getAudioInputStream(wanted, source), AudioFileFormat.Type.WAVE, file);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return file.toByteArray();
    }

    /** A PCM file rewritten as an editor might: WAVE_FORMAT_EXTENSIBLE, an odd-sized chunk first, and tags last. */
    public static byte[] extensible(byte[] plain) {
        ByteBuffer file = ByteBuffer.allocate(plain.length + 48).order(ByteOrder.LITTLE_ENDIAN);
        file.put(plain, 0, 12).putInt(4, file.capacity() - 8);
        file.put("JUNK".getBytes(US_ASCII)).putInt(3).putInt(0);
        file.put("fmt ".getBytes(US_ASCII)).putInt(40).putShort((short) 0xFFFE).put(plain, 22, 14);
        file.putShort((short) 22).put(plain, 34, 2).putInt(3);
        file.put(HexFormat.of().parseHex("0100000000001000800000aa00389b71")).put(plain, 36, plain.length - 36);
        return file.put("LIST".getBytes(US_ASCII))
                .putInt(4)
                .put("INFO".getBytes(US_ASCII))
                .array();
    }

    /** The samples of a file, as far as its header says they go. */
    public static short[] samples(byte[] wav) {
        try (AudioInputStream in = AudioSystem.getAudioInputStream(new ByteArrayInputStream(wav))) {
            return shorts(in.readAllBytes());
        } catch (IOException | UnsupportedAudioFileException e) {
            throw new AssertionError(e);
        }
    }

    public static short[] samples(Clip clip) {
        short[] samples = new short[clip.size()];
        for (int i = 0; i < samples.length; i++) {
            samples[i] = clip.sample(i);
        }
        return samples;
    }

    public static short[] decode(Codec codec, byte[] codes) {
        var law = codec == Codec.PCMU ? AudioFormat.Encoding.ULAW : AudioFormat.Encoding.ALAW;
        var coded = new AudioInputStream(
                new ByteArrayInputStream(codes), new AudioFormat(law, 8000, 8, 1, 1, 8000, false), codes.length);
        try (var in = AudioSystem.getAudioInputStream(new AudioFormat(8000, 16, 1, true, false), coded)) {
            return shorts(in.readAllBytes());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static short[] shorts(byte[] bytes) {
        short[] samples = new short[bytes.length / 2];
        ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).asShortBuffer().get(samples);
        return samples;
    }

    public static byte[] bytes(short[] samples) {
        ByteBuffer bytes = ByteBuffer.allocate(2 * samples.length).order(ByteOrder.LITTLE_ENDIAN);
        bytes.asShortBuffer().put(samples);
        return bytes.array();
    }

    public static short[] sine(int hertz, int level, int rate, int ms) {
        short[] samples = new short[rate / 1000 * ms];
        for (int i = 0; i < samples.length; i++) {
            samples[i] = (short) (level * Math.sin(2 * Math.PI * hertz * i / rate));
        }
        return samples;
    }

    /** By how many decibels one frequency outweighs all else. The samples must hold whole cycles of it. */
    public static double purity(short[] samples, int hertz, int rate) {
        double all = 0;
        for (short sample : samples) {
            all += (double) sample * sample / samples.length;
        }
        double note = Math.pow(amplitude(samples, hertz, rate), 2) / 2;
        return 10 * Math.log10(note / Math.max(all - note, 1e-3));
    }

    /** From the header. */
    public static int rate(byte[] wav) {
        return ByteBuffer.wrap(wav).order(ByteOrder.LITTLE_ENDIAN).getInt(24);
    }

    /** The most that one frequency reaches in any 20 ms of a mono file, which may still be growing. */
    public static double loudest(byte[] wav, int hertz) {
        int window = wav.length < 44 ? 0 : rate(wav) / 50;
        double most = 0;
        for (int at = 44; window > 0 && at + 2 * window <= wav.length; at += 2 * window) {
            most = Math.max(most, amplitude(shorts(Arrays.copyOfRange(wav, at, at + 2 * window)), hertz, rate(wav)));
        }
        return most;
    }

    /** The amplitude of one frequency in 8 kHz samples. */
    public static double amplitude(short[] samples, int hertz) {
        return amplitude(samples, hertz, 8000);
    }

    public static double amplitude(short[] samples, int hertz, int rate) {
        double real = 0;
        double imaginary = 0;
        for (int i = 0; i < samples.length; i++) {
            real += samples[i] * Math.cos(2 * Math.PI * hertz * i / rate);
            imaginary += samples[i] * Math.sin(2 * Math.PI * hertz * i / rate);
        }
        return 2 * Math.hypot(real, imaginary) / samples.length;
    }
}
