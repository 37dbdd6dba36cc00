package rung.media.hearing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import rung.testing.Installed;

/** Makes sound at 8 kHz without Rung's code. A level is the mean power of the whole, in dB of full scale. */
public final class Signals {
    public static final int PER_MS = 8;

    private static final String KEYS = "123A456B789C*0#D";
    private static final int[] ROWS = {697, 770, 852, 941};
    private static final int[] COLUMNS = {1209, 1336, 1477, 1633};

    private Signals() {}

    public static short[] silence(int ms) {
        return new short[ms * PER_MS];
    }

    /** A list such as {@code 480+620/500,0/500}, as Asterisk writes them: hertz and milliseconds, and * modulates. */
    public static short[] tones(String list, int dbfs) {
        return join(Arrays.stream(list.split(",")).map(part -> tone(part, dbfs)).toArray(short[][]::new));
    }

    /** The list over and over, for so long. */
    public static short[] cadence(String list, int dbfs, int ms) {
        short[] cycle = tones(list, dbfs);
        short[] sound = silence(ms);
        for (int i = 0; i < sound.length; i++) {
            sound[i] = cycle[i % cycle.length];
        }
        return sound;
    }

    private static short[] tone(String part, int dbfs) {
        String[] fields = part.split("/", -1);
        double[] hertz = Arrays.stream(fields[0].split("[+*]"))
                .mapToDouble(Double::parseDouble)
                .toArray();
        short[] sound = silence(Integer.parseInt(fields[1]));
        boolean modulated = part.contains("*");
        double level = rms(dbfs) * Math.sqrt(modulated ? 2 / 1.405 : 2.0 / hertz.length);
        for (int i = 0; i < sound.length; i++) {
            double sum = sine(hertz[0], i);
            for (int note = 1; note < hertz.length; note++) {
                sum = modulated ? sum * (1 + 0.9 * sine(hertz[note], i)) : sum + sine(hertz[note], i);
            }
            sound[i] = (short) (level * sum);
        }
        return sound;
    }

    public static short[] digits(String keys, int onMs, int offMs, int dbfs) {
        return tones(
                keys.chars()
                        .map(KEYS::indexOf)
                        .mapToObj(key -> ROWS[key / 4] + "+" + COLUMNS[key % 4] + "/" + onMs + ",0/" + offMs)
                        .collect(Collectors.joining(",")),
                dbfs);
    }

    /** HDLC flags on channel 2 of V.21, with which a fax begins to talk (T.30 §5.3.1). */
    public static short[] faxFlags(int ms, int dbfs) {
        short[] sound = silence(ms);
        double phase = 0;
        for (int i = 0; i < sound.length; i++) {
            int bit = i * 300 / 8000 % 8;
            phase += 2 * Math.PI * (bit == 0 || bit == 7 ? 1850 : 1650) / 8000;
            sound[i] = (short) (rms(dbfs) * Math.sqrt(2) * Math.sin(phase));
        }
        return sound;
    }

    public static short[] noise(int ms, int dbfs, Random random) {
        short[] sound = silence(ms);
        double level = rms(dbfs);
        for (int i = 0; i < sound.length; i++) {
            sound[i] = clip(level * random.nextGaussian());
        }
        return sound;
    }

    /** By espeak-ng, with no silence before or after it. */
    public static short[] speech(String voice, String text) {
        String espeak = Installed.require("espeak-ng").toString();
        String sox = Installed.require("sox").toString();
        String convert = " -R -V1 -t wav - -t raw -r 8000 -e signed -b 16 -L - gain -3"
                + " silence 1 0.001 1% reverse silence 1 0.001 1% reverse";
        try {
            byte[] raw = ProcessBuilder.startPipeline(List.of(
                            new ProcessBuilder(espeak, "-v", voice, "--stdout", text),
                            new ProcessBuilder((sox + convert).split(" "))))
                    .get(1)
                    .getInputStream()
                    .readAllBytes();
            short[] sound = new short[raw.length / 2];
            ByteBuffer.wrap(raw).order(ByteOrder.LITTLE_ENDIAN).asShortBuffer().get(sound);
            return sound;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static short[] join(short[]... parts) {
        short[] whole =
                new short[Arrays.stream(parts).mapToInt(part -> part.length).sum()];
        int at = 0;
        for (short[] part : parts) {
            System.arraycopy(part, 0, whole, at, part.length);
            at += part.length;
        }
        return whole;
    }

    /** As long as the first. */
    public static short[] mix(short[] one, short[] other) {
        short[] sum = one.clone();
        for (int i = 0; i < Math.min(one.length, other.length); i++) {
            sum[i] = clip(one[i] + other[i]);
        }
        return sum;
    }

    public static short[] gain(short[] sound, int decibels) {
        short[] changed = new short[sound.length];
        double factor = Math.pow(10, decibels / 20.0);
        for (int i = 0; i < sound.length; i++) {
            changed[i] = clip(factor * sound[i]);
        }
        return changed;
    }

    private static short clip(double level) {
        return (short) Math.max(-32768, Math.min(32767, level));
    }

    private static double rms(int dbfs) {
        return 32768 * Math.pow(10, dbfs / 20.0);
    }

    private static double sine(double hertz, int sample) {
        return Math.sin(2 * Math.PI * hertz * sample / 8000);
    }
}
