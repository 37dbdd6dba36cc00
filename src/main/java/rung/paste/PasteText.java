package rung.paste;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Turns a paste's bytes into lines: its encoding, its line ends, and the ways in which logs write line ends out. */
final class PasteText {
    private static final String BOM = "\uFEFF";
    private static final List<Charset> MARKED =
            List.of(Charset.forName("UTF-32LE"), Charset.forName("UTF-32BE"), UTF_8, UTF_16LE, UTF_16BE);
    private static final Pattern LINE_END = Pattern.compile("\\r{0,2}\\n|\\r");
    /** A CRLF as JSON, tshark, syslog, ngrep and editors show it, right after a start line. */
    private static final Pattern WRITTEN_OUT = Pattern.compile(
            "SIP/2\\.0(?: [1-6][0-9]{2} [^\\r\\n]{0,100}?)?(\\\\r\\\\n|\\\\n|#015#012|\\^M(?=[\\r\\n])|\\.(?=[\\r\\n]))");

    private PasteText() {}

    static List<PasteLine> lines(byte[] bytes, Set<String> forgiven) {
        String text = decode(bytes, forgiven);
        if (text.indexOf('\u00A0') >= 0) {
            // Web pages and mail put these where spaces were. Inside a quoted name one may be meant.
            String spaced = Pattern.compile("(\"[^\"\\r\\n]*+\")|\u00A0")
                    .matcher(text)
                    .replaceAll(found -> found.group(1) == null ? " " : "$1");
            note(!spaced.equals(text), "No-break spaces were read as spaces.", forgiven);
            text = spaced;
        }
        note(
                LINE_END.matcher(text).results().anyMatch(end -> !end.group().equals("\r\n")),
                "Line ends were changed to CRLF.",
                forgiven);
        List<PasteLine> lines = new ArrayList<>();
        for (String line : LINE_END.split(text, -1)) {
            lines.add(new PasteLine(lines.size() + 1, line));
        }
        Matcher writtenOut = WRITTEN_OUT.matcher(text);
        return writtenOut.find() ? restoreLineEnds(lines, writtenOut.group(1), forgiven) : lines;
    }

    static void note(boolean happened, String sentence, Set<String> forgiven) {
        if (happened) {
            forgiven.add(sentence);
        }
    }

    private static List<PasteLine> restoreLineEnds(List<PasteLine> lines, String mark, Set<String> forgiven) {
        List<PasteLine> filled = lines.stream().filter(line -> !line.blank()).toList();
        long marked = filled.stream().filter(line -> line.text().endsWith(mark)).count();
        boolean trailing = marked > 2;
        if (!trailing && mark.length() == 1) {
            return lines; // A reason phrase that ends in a full stop.
        }
        forgiven.add("Line ends that were written out as " + (mark.equals(".") ? "a dot" : mark) + " were restored.");
        List<PasteLine> restored = new ArrayList<>();
        for (PasteLine line : lines) {
            String text = line.text();
            if (trailing) {
                restored.add(text.endsWith(mark) ? line.with(text.substring(0, text.length() - mark.length())) : line);
                continue;
            }
            for (String part : text.split(Pattern.quote(mark), -1)) {
                restored.add(line.with(mark.startsWith("\\") ? unescapeJson(part) : part));
            }
        }
        return restored;
    }

    private static String unescapeJson(String text) {
        return Pattern.compile("\\\\(?:u(\\p{XDigit}{4})|([\"/\\\\t]))")
                .matcher(text)
                .replaceAll(escape -> Matcher.quoteReplacement(
                        escape.group(1) != null
                                ? Character.toString(Integer.parseInt(escape.group(1), 16))
                                : escape.group(2).replace('t', '\t')));
    }

    private static String decode(byte[] bytes, Set<String> forgiven) {
        String start = new String(bytes, 0, Math.min(bytes.length, 4), ISO_8859_1);
        for (Charset charset : MARKED) {
            if (start.startsWith(new String(BOM.getBytes(charset), ISO_8859_1))) {
                forgiven.add("A byte-order mark was removed.");
                note(!charset.equals(UTF_8), "The text was read as " + charset + ".", forgiven);
                return new String(bytes, charset).replaceFirst("^" + BOM + "*", "");
            }
        }
        // SIP starts in ASCII, so in UTF-16 every second byte is zero.
        if (bytes.length >= 4
                && (bytes[0] == 0) != (bytes[1] == 0)
                && (bytes[0] == 0) == (bytes[2] == 0)
                && (bytes[1] == 0) == (bytes[3] == 0)) {
            Charset charset = bytes[0] == 0 ? UTF_16BE : UTF_16LE;
            forgiven.add("The text was read as " + charset + ".");
            return new String(bytes, charset);
        }
        try {
            return UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
        } catch (CharacterCodingException e) {
            forgiven.add("The text is not UTF-8 and was read as Windows-1252; check any accented letters.");
            return new String(bytes, Charset.forName("windows-1252"));
        }
    }
}
