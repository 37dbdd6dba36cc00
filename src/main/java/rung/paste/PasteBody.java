package rung.paste;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Decides which of the lines after a pasted message's headers are its body, where Content-Length may not fit. */
final class PasteBody {
    static final Pattern SDP_LINE = Pattern.compile("[a-z]=.*", Pattern.DOTALL);
    /** What logs and tickets close a message with: a rule, Asterisk's marker, a code fence. */
    private static final Pattern CLOSING = Pattern.compile("<?-{6,}+>?|<--- .*|```|\\{code}|\\{noformat}|--end msg--");

    private PasteBody() {}

    /** @param declared the Content-Length, or -1 */
    static String read(List<PasteLine> lines, @Nullable String contentType, long declared, Set<String> forgiven) {
        String type = contentType == null ? "" : contentType.toLowerCase(Locale.ROOT);
        boolean sdp = type.startsWith("application/sdp");
        List<PasteLine> candidates = sdp ? sdpLines(lines) : lines;
        if (type.isEmpty() && declared <= 0) {
            candidates = declared < 0 ? sdpLines(lines) : List.of();
        }
        // Where the headers had trailing spaces the body has them too, and they could pass for its lost CRs.
        String fitting = sdp || forgiven.contains(Paste.SPACES) ? null : fitting(lines, declared);
        int kept = fitting != null ? (int) fitting.lines().count() : end(candidates);
        List<PasteLine> body = candidates.subList(0, Math.min(kept, candidates.size()));
        int last = body.isEmpty() ? -1 : lines.indexOf(body.get(body.size() - 1));
        lines.stream()
                .skip(last + 1L)
                .filter(line -> !line.blank())
                .findFirst()
                .ifPresent(
                        line -> forgiven.add("Text below the message, from line " + line.number() + ", was skipped."));
        if (fitting != null) {
            return fitting;
        }
        // SDP's nameless session is "s= " (RFC 8866 §5.3), the one trailing space that means something.
        UnaryOperator<String> trim = text -> text.strip().equals("s=") ? "s= " : text.strip();
        for (UnaryOperator<String> change : List.<UnaryOperator<String>>of(
                sdp ? trim : String::stripTrailing, String::stripTrailing, text -> text)) {
            String whole = fitting(changed(body, change), declared);
            if (whole != null && whole.lines().count() == body.size()) {
                PasteText.note(!changed(body, change).equals(body), Paste.SPACES, forgiven);
                return whole;
            }
        }
        return join(sdp ? changed(body, trim) : body);
    }

    /** The leading lines that make exactly the declared length, with CRLF or LF and with or without a last line end. */
    private static @Nullable String fitting(List<PasteLine> lines, long declared) {
        for (String lineEnd : List.of("\r\n", "\n")) {
            StringBuilder text = new StringBuilder();
            long length = 0;
            for (int i = 0; i < lines.size() && length < declared; i++) {
                text.append(lines.get(i).text());
                length += lines.get(i).text().getBytes(UTF_8).length;
                if (length < declared) {
                    text.append(lineEnd);
                    length += lineEnd.length();
                }
            }
            if (length == declared) {
                return text.toString();
            }
        }
        return null;
    }

    private static List<PasteLine> sdpLines(List<PasteLine> lines) {
        Predicate<PasteLine> sdp = line -> SDP_LINE.matcher(line.text().strip()).matches();
        List<PasteLine> filled = lines.stream().filter(line -> !line.blank()).toList();
        int end = 0;
        // One odd line amid SDP is a wrapped or broken line of it, which the reader should get to see.
        while (end < filled.size()
                && (sdp.test(filled.get(end)) || (end + 1 < filled.size() && sdp.test(filled.get(end + 1))))) {
            end++;
        }
        return filled.subList(0, end);
    }

    private static int end(List<PasteLine> lines) {
        int end = 0;
        for (int i = 0; i < lines.size(); i++) {
            PasteLine line = lines.get(i);
            if (closes(line) || (i > 0 && PasteMargins.isStartLine(line))) {
                break;
            }
            end = line.blank() ? end : i + 1;
        }
        return end;
    }

    private static List<PasteLine> changed(List<PasteLine> lines, UnaryOperator<String> change) {
        return lines.stream().map(line -> line.with(change.apply(line.text()))).toList();
    }

    static String join(List<PasteLine> lines) {
        return lines.stream().map(line -> line.text() + "\r\n").collect(Collectors.joining());
    }

    static boolean closes(PasteLine line) {
        return CLOSING.matcher(line.text().strip()).matches();
    }
}
