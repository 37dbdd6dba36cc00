package rung.wire;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.List;
import java.util.regex.Pattern;

/**
 * Text as an editor or a shell saved it.
 *
 * @param text with no byte-order mark
 * @param marked whether it had one
 */
public record SavedText(String text, Charset charset, boolean marked) {
    private static final Charset WINDOWS = Charset.forName("windows-1252");
    private static final String BOM = "\uFEFF";
    private static final List<Charset> UNICODE =
            List.of(Charset.forName("UTF-32LE"), Charset.forName("UTF-32BE"), UTF_8, UTF_16LE, UTF_16BE);
    /** Whole words outside ASCII, a byte that Windows-1252 lacks, or a letter in UTF-8 beside the stray bytes. */
    private static final Pattern OTHER_SCRIPT = Pattern.compile("\\P{ASCII}{4}|\uFFFD|[\u00C2\u00C3\u00E2]\\P{ASCII}");

    /** Never throws: what is no form of Unicode is taken for Windows-1252. */
    public static SavedText read(byte[] bytes) {
        String start = new String(bytes, 0, Math.min(bytes.length, 4), ISO_8859_1);
        for (Charset charset : UNICODE) {
            if (start.startsWith(new String(BOM.getBytes(charset), ISO_8859_1))) {
                String text = new String(bytes, charset).replaceFirst("^" + BOM + "*+", "");
                // A mark stays where it is when an editor saves the rest in another encoding.
                return charset.equals(UTF_8) && !isUtf8(bytes)
                        ? new SavedText(new String(bytes, 3, bytes.length - 3, WINDOWS), WINDOWS, true)
                        : new SavedText(text, charset, true);
            }
        }
        // All that Rung reads starts in ASCII, so the zero bytes give the others away.
        String zeros = start.replaceAll("[^\\x00]", "x").replace('\0', '0');
        Charset charset = switch (zeros) {
            case "x000" -> UNICODE.get(0);
            case "000x" -> UNICODE.get(1);
            case "x0x0" -> UTF_16LE;
            case "0x0x" -> UTF_16BE;
            default -> isUtf8(bytes) ? UTF_8 : WINDOWS;
        };
        return new SavedText(new String(bytes, charset), charset, false);
    }

    /** Whether the letters outside ASCII rest on a guess, since every code page has other ones. */
    public boolean guessed() {
        return charset.equals(WINDOWS);
    }

    /** Whether that guess is unlikely, as for Cyrillic, Japanese or a mixture of encodings. */
    public boolean doubtful() {
        return guessed() && OTHER_SCRIPT.matcher(text).find();
    }

    public static boolean isAscii(String text) {
        return text.chars().allMatch(c -> c < 0x80);
    }

    private static boolean isUtf8(byte[] bytes) {
        try {
            UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes));
            return true;
        } catch (CharacterCodingException e) {
            return false;
        }
    }
}
