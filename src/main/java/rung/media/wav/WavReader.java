package rung.media.wav;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import rung.media.codec.Codec;

/**
 * Turns a WAV file into 8 kHz mono. It reads the chunks itself, because javax.sound cannot say what a file that it
 * refuses holds, and trusts sizes that streaming writers leave unset.
 */
final class WavReader {
    static final int PCM = 1;

    private static final int A_LAW = 6;
    private static final int MU_LAW = 7;
    private static final int EXTENSIBLE = 0xFFFE;
    private static final Map<Integer, String> ENCODINGS = Map.ofEntries(
            Map.entry(PCM, "PCM"),
            Map.entry(2, "Microsoft ADPCM"),
            Map.entry(3, "floating-point samples"),
            Map.entry(A_LAW, "A-law"),
            Map.entry(MU_LAW, "µ-law"),
            Map.entry(0x11, "IMA ADPCM"),
            Map.entry(0x31, "GSM 6.10"),
            Map.entry(0x55, "MP3"),
            Map.entry(0x28F, "G.722"));

    private WavReader() {}

    private record Layout(int encoding, int channels, int rate, int bits) {}

    static short[] read(byte[] file) {
        if (file.length < 12 || !tag(file, 0).equals("RIFF") || !tag(file, 8).equals("WAVE")) {
            throw refusal(FileSignatures.describe(file));
        }
        ByteBuffer bytes = ByteBuffer.wrap(file).order(ByteOrder.LITTLE_ENDIAN);
        Layout layout = null;
        int data = -1;
        int dataLength = 0;
        for (int at = 12; at + 8 <= file.length && (layout == null || data < 0); ) {
            int body = at + 8;
            int size = (int) Math.min(Integer.toUnsignedLong(bytes.getInt(at + 4)), file.length - body);
            if (tag(file, at).equals("fmt ") && size >= 16) {
                layout = layout(bytes, body, size);
            } else if (tag(file, at).equals("data")) {
                data = body;
                dataLength = size == 0 ? file.length - body : size; // Written to a pipe, with no going back.
            }
            at = body + size + size % 2;
        }
        if (layout == null || data < 0) {
            throw refusal("a WAV file that is cut short or damaged: it has no " + (layout == null ? "fmt" : "data")
                    + " chunk (curl's -d damages a file; --data-binary does not)");
        }
        check(layout);
        short[] mono = mono(bytes, data, dataLength, layout);
        if (mono.length == 0) {
            throw refusal("a WAV file with no samples in it");
        }
        return Resampler.toTelephoneRate(mono, layout.rate);
    }

    private static Layout layout(ByteBuffer bytes, int at, int size) {
        int encoding = bytes.getChar(at);
        if (encoding == EXTENSIBLE && size >= 26) {
            encoding = bytes.getChar(at + 24); // The subformat's GUID starts with the plain code.
        }
        return new Layout(encoding, bytes.getChar(at + 2), bytes.getInt(at + 4), bytes.getChar(at + 14));
    }

    private static void check(Layout layout) {
        boolean readable = switch (layout.encoding) {
            case PCM -> layout.bits == 8 || layout.bits == 16 || layout.bits == 24;
            case A_LAW, MU_LAW -> layout.bits == 8;
            default -> false;
        };
        if (!readable || layout.channels < 1 || layout.channels > 2 || layout.rate < 8000 || layout.rate > 48000) {
            throw refusal("a WAV file of " + (layout.bits > 0 ? layout.bits + "-bit " : "")
                    + ENCODINGS.getOrDefault(layout.encoding, "format 0x" + Integer.toHexString(layout.encoding))
                    + " at " + Integer.toUnsignedString(layout.rate) + " Hz with " + layout.channels
                    + (layout.channels == 1 ? " channel" : " channels"));
        }
    }

    private static short[] mono(ByteBuffer bytes, int data, int length, Layout layout) {
        int width = layout.bits / 8;
        short[] mono = new short[length / (width * layout.channels)];
        int at = data;
        for (int frame = 0; frame < mono.length; frame++) {
            int sum = 0;
            for (int channel = 0; channel < layout.channels; channel++, at += width) {
                sum += switch (layout.encoding) {
                    case A_LAW -> Codec.PCMA.decode(bytes.get(at));
                    case MU_LAW -> Codec.PCMU.decode(bytes.get(at));
                    default -> width == 1 ? ((bytes.get(at) & 0xFF) - 128) << 8 : bytes.getShort(at + width - 2);
                };
            }
            mono[frame] = (short) (sum / layout.channels);
        }
        return mono;
    }

    private static String tag(byte[] file, int at) {
        return new String(file, at, 4, StandardCharsets.ISO_8859_1);
    }

    private static UnsupportedAudioException refusal(String what) {
        return new UnsupportedAudioException("The body is " + what + ". Send a WAV file of 8, 16 or 24-bit PCM, µ-law"
                + " or A-law, at 8 to 48 kHz, mono or stereo, as with curl --data-binary @file.wav.");
    }
}
