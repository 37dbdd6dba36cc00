package rung.paste;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds where the message starts in a paste, and strips what a log, a mail or a ticket put around its lines. */
final class PasteMargins {
    static final Pattern HEADER = Pattern.compile("[A-Za-z][\\w.!%*+`'~-]*+[ \\t]*+:.*", Pattern.DOTALL);
    private static final Pattern START = Pattern.compile("(?<![\\w/-])(?:[A-Za-z][\\w.!%*+`~-]{0,40}+ ++"
            + "[A-Za-z][\\w+.-]{0,20}+:\\S{1,2000}+ ++(?i:SIP/2\\.0)\\s*+$|(?i:SIP/2\\.0) ++[1-6][0-9]{2}(?: |$))");
    private static final int LONGEST_MARGIN = 300;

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
            Matcher start = START.matcher(lines.get(at).text());
            if (!start.find()) {
                continue;
            }
            tries++;
            Set<String> notes = new LinkedHashSet<>();
            List<PasteLine> stripped = from(lines, at, start.start(), notes);
            // A log line may quote a start line. The real one is followed by a header.
            boolean real = stripped.stream()
                    .skip(1)
                    .filter(line -> !line.blank())
                    .limit(1)
                    .anyMatch(line -> HEADER.matcher(line.text()).matches()
                            && !START.matcher(line.text()).find());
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

    static boolean isStartLine(PasteLine line) {
        return START.matcher(line.text()).lookingAt();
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
        if (!margin.isBlank()) {
            notes.add("Text at the start of lines (\""
                    + margin.strip().substring(0, Math.min(40, margin.strip().length())) + "\") was removed.");
            rest = column > LONGEST_MARGIN ? rest : withoutPrefix(rest, margin.stripTrailing());
        }
        // The first header shows the indentation: a selection often starts after the start line's own.
        int indent = rest.stream()
                .filter(line -> !line.blank())
                .findFirst()
                .map(PasteMargins::indent)
                .orElse(0);
        PasteText.note(margin.isBlank() && column + indent > 0, "Indentation was removed.", notes);
        List<PasteLine> stripped =
                new ArrayList<>(List.of(first.with(first.text().substring(column))));
        for (PasteLine line : rest) {
            stripped.add(line.with(line.text().substring(Math.min(indent, indent(line)))));
        }
        return singleSpaced(stripped, notes);
    }

    /** Removes a prefix such as "> " or a time stamp, whose digits may differ from line to line. */
    private static List<PasteLine> withoutPrefix(List<PasteLine> lines, String prefix) {
        StringBuilder shape = new StringBuilder();
        for (String part : prefix.split("[0-9]+", -1)) {
            shape.append(shape.isEmpty() ? "" : "[0-9]++").append(Pattern.quote(part));
        }
        Pattern pattern = Pattern.compile(shape.toString());
        return lines.stream()
                .map(line -> {
                    Matcher found = pattern.matcher(line.text());
                    return found.lookingAt() ? line.with(line.text().substring(found.end())) : line;
                })
                .toList();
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

    private static int indent(PasteLine line) {
        return line.text().length() - line.text().stripLeading().length();
    }

    private static UnreadablePasteException noStartLine(List<PasteLine> filled) {
        if (filled.isEmpty()) {
            return new UnreadablePasteException(
                    "The body is empty. Send one SIP message, as in curl --data-binary @message.txt.");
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
