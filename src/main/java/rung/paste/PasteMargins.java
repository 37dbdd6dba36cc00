package rung.paste;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/** Finds where the message starts in a paste, and strips what a log, a mail or a ticket put around its lines. */
final class PasteMargins {
    static final Pattern HEADER = Pattern.compile("[A-Za-z][\\w.!%*+`'~-]*+[ \\t]*+:.*", Pattern.DOTALL);
    private static final Pattern BLOB = Pattern.compile("\\[[0-9.]{1,9}[KM]?B blob data]");

    private PasteMargins() {}

    /** The lines from the start line on, each without its margin. */
    static List<PasteLine> strip(List<PasteLine> lines, Set<String> forgiven) throws UnreadablePasteException {
        List<PasteLine> filled = lines.stream().filter(line -> !line.blank()).toList();
        if (filled.size() == 1 && filled.get(0).text().contains("CSeq:")) {
            throw new UnreadablePasteException(
                    filled.get(0), "The message has no line breaks. curl -d @file removes them: use --data-binary.");
        }
        List<PasteLine> best = List.of();
        Set<String> bestNotes = Set.of();
        for (int at = 0, tries = 0; at < lines.size() && tries < 20; at++) {
            int column = StartLine.column(lines.get(at).text());
            if (column < 0) {
                continue;
            }
            tries++;
            Set<String> notes = new LinkedHashSet<>();
            List<PasteLine> stripped = from(lines, at, column, notes);
            // A log line may quote a start line. The real one is followed by a header.
            boolean real = stripped.stream()
                    .skip(1)
                    .filter(line -> !line.blank())
                    .limit(1)
                    .anyMatch(line -> HEADER.matcher(line.text()).matches() && StartLine.column(line.text()) < 0);
            if (real || best.isEmpty()) {
                best = stripped;
                bestNotes = notes;
            }
            if (real) {
                break;
            }
        }
        if (best.isEmpty()) {
            throw noStartLine(filled);
        }
        forgiven.addAll(bestNotes);
        return best;
    }

    private static List<PasteLine> from(List<PasteLine> lines, int at, int column, Set<String> notes) {
        PasteLine first = lines.get(at);
        String margin = first.text().substring(0, column);
        List<PasteLine> above = lines.subList(0, at);
        long text = above.stream().filter(line -> !line.blank()).count();
        PasteText.note(
                text > 0,
                "Text above the message (" + text + (text == 1 ? " line" : " lines") + ") was skipped.",
                notes);
        PasteText.note(text == 0 && at > 0, "Blank lines above the message were skipped.", notes);

        List<PasteLine> rest = lines.subList(at + 1, lines.size());
        Margin common = Margin.of(margin, rest);
        String shown = (margin.isBlank() && common != null ? common.sample() : margin).strip();
        PasteText.note(
                !shown.isEmpty(),
                "Text at the start of lines (\"" + shown.substring(0, Math.min(40, shown.length()))
                        + "\") was removed.",
                notes);
        rest = common == null ? rest : without(common, rest, notes);
        // The first header shows the indentation: a selection often starts after the start line's own.
        int indent = rest.stream()
                .filter(line -> !line.blank())
                .findFirst()
                .map(PasteLine::indent)
                .orElse(0);
        PasteText.note(margin.isBlank() && column + indent > 0, "Indentation was removed.", notes);
        List<PasteLine> stripped =
                new ArrayList<>(List.of(first.with(first.text().substring(column))));
        for (PasteLine line : rest) {
            stripped.add(line.with(line.text().substring(Math.min(indent, line.indent()))));
        }
        return singleSpaced(stripped, notes);
    }

    private static List<PasteLine> without(Margin margin, List<PasteLine> lines, Set<String> notes) {
        List<PasteLine> kept = new ArrayList<>();
        for (PasteLine line : lines) {
            String rest = margin.rest(line.text());
            if (rest == null && margin.ofAnother(line.text()) && !line.text().endsWith(" v=0")) {
                notes.add("Lines that other programs logged were skipped.");
            } else {
                kept.add(rest == null ? line : line.with(rest));
            }
        }
        return kept;
    }

    /** A CRLF that was taken for two line ends leaves a blank line after every line. */
    private static List<PasteLine> singleSpaced(List<PasteLine> lines, Set<String> notes) {
        if (lines.size() < 5
                || !lines.get(1).blank()
                || lines.get(2).blank()
                || !lines.get(3).blank()) {
            return lines;
        }
        notes.add("A blank line after every line was removed.");
        List<PasteLine> kept = new ArrayList<>();
        boolean spacer = false;
        for (PasteLine line : lines) {
            spacer = spacer && line.blank();
            if (!spacer) {
                kept.add(line);
            }
            spacer = !spacer;
        }
        return kept;
    }

    private static UnreadablePasteException noStartLine(List<PasteLine> filled) {
        if (filled.isEmpty()) {
            return new UnreadablePasteException(
                    "The body is empty. Send one SIP message, as in curl --data-binary @message.txt.");
        }
        for (PasteLine line : filled) {
            if (BLOB.matcher(line.text()).find()) {
                return new UnreadablePasteException(line, "journalctl left this entry out. Run it with --all.");
            }
        }
        PasteLine likeliest = filled.stream()
                .filter(line -> line.text().contains("SIP/") || line.text().contains("sip:"))
                .findFirst()
                .orElse(filled.get(0));
        return new UnreadablePasteException(
                likeliest,
                "A message starts with a request line (INVITE sip:bob@example.com SIP/2.0) or a status line"
                        + " (SIP/2.0 200 OK), and neither this line nor any other is one.");
    }
}
