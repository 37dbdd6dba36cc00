package rung.paste;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What a log or a mail puts before every line of a message, such as "> ", a time stamp or a container's name. */
final class Margin {
    private static final int LONGEST = 300;
    private static final int MOST_LINES_TO_CSEQ = 200;
    private static final int LEAST_HEADERS = 3;
    /** A number that is part of a name, as in pbx-2 or kamailio[812], tells writers apart. Any other may change. */
    private static final Pattern PIECE =
            Pattern.compile("(Header|Body)\\b|([A-Za-z]{2,}+[-_\\[]?[0-9]++)|( *+[0-9]++)|(\\s++)|(.)", Pattern.DOTALL);

    private static final Pattern TIME = Pattern.compile("[0-9]{2}:[0-9]{2}:[0-9]{2}");
    private static final Pattern WORD = Pattern.compile("([\\w./-]++)|(\\s++)|(.)", Pattern.DOTALL);
    private static final char PANE_EDGE = '│';

    private final String sample;
    private final Pattern own;
    private final @Nullable Pattern others;

    private Margin(String sample) {
        this.sample = sample;
        // sngrep draws the call beside the message, so only the edge of its pane is on every line.
        boolean pane = sample.charAt(sample.length() - 1) == PANE_EDGE;
        own = Pattern.compile(pane ? ".{" + (sample.length() - 1) + "}" + PANE_EDGE : shape(sample));
        others = pane ? null : otherWriters(sample);
    }

    /**
     * The margin of the lines that follow a start line; null if they have none but spaces. The start line's own is
     * often longer, so it is read off the CSeq header, which every message has.
     */
    static @Nullable Margin of(String beforeStartLine, List<PasteLine> below) {
        List<PasteLine> near = below.subList(0, Math.min(below.size(), MOST_LINES_TO_CSEQ));
        for (PasteLine line : near) {
            Matcher cseq = StartLine.CSEQ.matcher(line.text());
            if (cseq.find()) {
                String before = line.text().substring(0, cseq.start());
                if (before.isBlank()) {
                    return null;
                }
                // Another program's message may stand amid this one, with another margin.
                Margin margin = tried(before, near);
                if (margin != null && (margin.rest(beforeStartLine) != null || !margin.ofAnother(beforeStartLine))) {
                    return margin;
                }
            }
        }
        return tried(beforeStartLine, near);
    }

    String sample() {
        return sample;
    }

    /** What follows the margin; null if the line does not have it. */
    @Nullable
    String rest(String line) {
        Matcher found = own.matcher(line);
        return found.lookingAt() ? line.substring(found.end()) : null;
    }

    /** Whether a line that lacks this margin has one of the same log. */
    boolean ofAnother(String line) {
        return others != null && others.matcher(line).lookingAt();
    }

    private static @Nullable Margin tried(String text, List<PasteLine> near) {
        if (text.isBlank() || text.length() > LONGEST) {
            return null;
        }
        Margin margin = new Margin(text.stripTrailing());
        long headers = near.stream()
                .map(line -> margin.rest(line.text()))
                .filter(rest -> rest != null
                        && PasteMargins.HEADER.matcher(rest.stripLeading()).lookingAt())
                .limit(LEAST_HEADERS)
                .count();
        return headers == LEAST_HEADERS ? margin : null;
    }

    private static String shape(String sample) {
        return PIECE.matcher(sample).replaceAll(piece -> {
            // chan_sip's debug lines count headers, and then the lines of the body.
            String shape = piece.group(1) != null ? "(?:Header|Body)" : Pattern.quote(piece.group());
            shape = piece.group(3) != null ? " *+[0-9]++" : piece.group(4) != null ? "\\s*+" : shape;
            return Matcher.quoteReplacement(shape);
        });
    }

    /** A time stamp of the same form, or another name in the same frame, as in "rung-1 |". */
    private static @Nullable Pattern otherWriters(String sample) {
        Matcher time = TIME.matcher(sample);
        int bar = sample.indexOf(sample.startsWith("[") ? ']' : '|');
        int end = time.find() && (bar < 0 || time.end() < bar) ? time.end() : bar + 1;
        return end < 3
                ? null
                : Pattern.compile(WORD.matcher(sample.substring(0, end))
                        .replaceAll(piece -> Matcher.quoteReplacement(
                                piece.group(1) != null
                                        ? "[\\w./-]++"
                                        : piece.group(2) != null ? "\\s++" : Pattern.quote(piece.group()))));
    }
}
