package rung.media.wav;

import static java.util.Objects.requireNonNullElse;

import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.function.LongConsumer;
import rung.base.FileSignatures;
import rung.media.codec.G711;
import rung.media.codec.Pcm;
import rung.media.codec.Resampler;

/**
 * Turns a WAV file into a mono clip as it arrives. It reads the chunks itself, because javax.sound cannot say what a file that it
 * refuses holds, and trusts sizes that streaming writers leave unset.
 */
final class WavReader {
    static final int PCM = 1;

    private static final int FLOAT = 3;
    private static final int A_LAW = 6;
    private static final int MU_LAW = 7;
    private static final int EXTENSIBLE = 0xFFFE;
    private static final Map<Integer, String> ENCODINGS = Map.ofEntries(
            Map.entry(PCM, "PCM"),
            Map.entry(2, "Microsoft ADPCM"),
            Map.entry(FLOAT, "floating-point samples"),
            Map.entry(A_LAW, "A-law"),
            Map.entry(MU_LAW, "µ-law"),
            Map.entry(0x11, "IMA ADPCM"),
            Map.entry(0x31, "GSM 6.10"),
            Map.entry(0x55, "MP3"),
            Map.entry(0x28F, "G.722"));

    private static final int SIGNATURE_BYTES = 128;
    private static final int FORMAT_BYTES = 26;
    private static final int BUFFER_BYTES = 16_384;

    private WavReader() {}

    private record Layout(int encoding, int channels, int rate, int bits) {}

    static Clip read(InputStream body, Clip clip, LongConsumer reserve) throws IOException {
        InputStream in = new BufferedInputStream(body);
        in.mark(SIGNATURE_BYTES);
        byte[] start = in.readNBytes(SIGNATURE_BYTES);
        if (start.length < 12
                || !tag(start, 0).matches("RIFF|RF64")
                || !tag(start, 8).equals("WAVE")) {
            throw refusal(requireNonNullElse(FileSignatures.describe(start), "binary data with no WAV header"));
        }
        in.reset();
        skip(in, 12);
        Layout layout = null;
        byte[] early = null;
        for (byte[] head = in.readNBytes(8); head.length == 8; head = in.readNBytes(8)) {
            long size = Integer.toUnsignedLong(littleEndian(head).getInt(4));
            long rest = size + size % 2;
            if (tag(head, 0).equals("fmt ")) {
                byte[] format = in.readNBytes((int) Math.min(size, FORMAT_BYTES));
                rest -= format.length;
                layout = format.length >= 16 ? layout(littleEndian(format)) : layout;
                if (layout != null && early != null) {
                    return samples(new ByteArrayInputStream(early), early.length, layout, clip);
                }
            } else if (tag(head, 0).equals("data")) {
                if (layout != null) {
                    // No size means that it was written to a pipe, with no going back.
                    return samples(in, size == 0 ? Long.MAX_VALUE : size, layout, clip);
                }
                early = keep(in, size, reserve);
                rest -= early.length;
            }
            skip(in, rest);
        }
        throw refusal("a WAV file that is cut short or damaged: it has no " + (layout == null ? "fmt" : "data")
                + " chunk (curl's -d damages a file; --data-binary does not)");
    }

    private static Layout layout(ByteBuffer format) {
        int encoding = format.getChar(0);
        if (encoding == EXTENSIBLE && format.capacity() >= FORMAT_BYTES) {
            encoding = format.getChar(24); // The subformat's GUID starts with the plain code.
        }
        return new Layout(encoding, format.getChar(2), format.getInt(4), format.getChar(14));
    }

    /** For samples that come before their format. The growing buffer and its copy take up to three times their size. */
    private static byte[] keep(InputStream in, long size, LongConsumer reserve) throws IOException {
        ByteArrayOutputStream kept = new ByteArrayOutputStream();
        while (kept.size() < size) {
            byte[] part = in.readNBytes((int) Math.min(BUFFER_BYTES, size - kept.size()));
            if (part.length == 0) {
                break;
            }
            reserve.accept(3L * part.length);
            kept.write(part);
        }
        return kept.toByteArray();
    }

    private static void skip(InputStream in, long bytes) throws IOException {
        for (long left = bytes, read = 1; left > 0 && read > 0; left -= read) {
            read = in.readNBytes((int) Math.min(BUFFER_BYTES, left)).length;
        }
    }

    private static void check(Layout layout) {
        boolean readable = switch (layout.encoding) {
            case PCM -> layout.bits == 8 || layout.bits == 16 || layout.bits == 24 || layout.bits == 32;
            case FLOAT -> layout.bits == 32 || layout.bits == 64;
            case A_LAW, MU_LAW -> layout.bits == 8;
            default -> false;
        };
        if (!readable || layout.channels < 1 || layout.channels > 8 || layout.rate < 8000 || layout.rate > 192_000) {
            throw refusal("a WAV file of " + (layout.bits > 0 ? layout.bits + "-bit " : "")
                    + ENCODINGS.getOrDefault(layout.encoding, "format 0x" + Integer.toHexString(layout.encoding))
                    + " at " + Integer.toUnsignedString(layout.rate) + " Hz with " + layout.channels
                    + (layout.channels == 1 ? " channel" : " channels"));
        }
    }

    private static Clip samples(InputStream in, long size, Layout layout, Clip clip) throws IOException {
        check(layout);
        Resampler resampler = Resampler.whole();
        Pcm mixed = new Pcm();
        int frame = layout.bits / 8 * layout.channels;
        byte[] buffer = new byte[BUFFER_BYTES / frame * frame];
        ByteBuffer bytes = littleEndian(buffer);
        int count;
        for (long left = size;
                (count = in.readNBytes(buffer, 0, (int) Math.min(buffer.length, left))) > 0;
                left -= count) {
            short[] samples = mixed.reset(layout.rate, count / frame);
            for (int at = 0; at + frame <= count; at += frame) {
                int sum = 0;
                for (int channel = 0; channel < layout.channels; channel++) {
                    sum += sample(bytes, at + channel * layout.bits / 8, layout);
                }
                samples[at / frame] = (short) (sum / layout.channels);
            }
            clip.add(resampler.convert(mixed, clip.rate()));
        }
        clip.add(resampler.finish());
        if (clip.size() == 0) {
            throw refusal("a WAV file with no samples in it");
        }
        return clip;
    }

    private static int sample(ByteBuffer bytes, int at, Layout layout) {
        return switch (layout.encoding) {
            case A_LAW -> G711.A_LAW.decode(bytes.get(at));
            case MU_LAW -> G711.MU_LAW.decode(bytes.get(at));
            case FLOAT -> {
                double level = layout.bits == 32 ? bytes.getFloat(at) : bytes.getDouble(at);
                yield (int) Math.max(Short.MIN_VALUE, Math.min(Short.MAX_VALUE, Math.round(level * 32_768)));
            }
            default ->
                layout.bits == 8 ? ((bytes.get(at) & 0xFF) - 128) << 8 : bytes.getShort(at + layout.bits / 8 - 2);
        };
    }

    private static ByteBuffer littleEndian(byte[] bytes) {
        return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }

    private static String tag(byte[] file, int at) {
        return new String(file, at, 4, StandardCharsets.ISO_8859_1);
    }

    private static UnsupportedAudioException refusal(String what) {
        return new UnsupportedAudioException("The body is " + what + ". Send a WAV file of PCM, floating point, µ-law"
                + " or A-law, at 8 to 192 kHz, with up to 8 channels, as with curl --data-binary @file.wav.");
    }
}
