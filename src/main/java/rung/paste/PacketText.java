package rung.paste;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Reads a packet as tcpdump -A and ngrep -W byline print it: line by line, with a dot for a byte that is not text. */
final class PacketText {
    /** The line that tcpdump prints above each packet, or the second of two with -v. */
    private static final Pattern SUMMARY = Pattern.compile("\\.[\\w-]{1,20}+ > \\S{1,300}+ (?:SIP|Flags|UDP)");
    /** IP's and UDP's headers always have zero bytes. */
    private static final Pattern PACKET_HEADERS = Pattern.compile("[E`].{0,120}\\.\\.\\.");

    private static final Pattern DOTTED_START = Pattern.compile("SIP/2\\.0(?: [1-6][0-9]{2} .{0,200})?\\.$");
    /** The bytes of a packet's headers may be line feeds. */
    private static final int MOST_HEADER_LINES = 4;

    private static final int MOST_TRIES = 40;
    private static final int MOST_LINES_TO_CSEQ = 100;

    private PacketText() {}

    static List<PasteLine> lines(List<PasteLine> lines, Set<String> forgiven) {
        List<PasteLine> bare = withoutPacketHeaders(lines);
        PasteText.note(!bare.equals(lines), "What tcpdump printed before the message was skipped.", forgiven);
        List<PasteLine> restored = withoutDots(bare);
        PasteText.note(!restored.equals(bare), "Line ends that were written out as a dot were restored.", forgiven);
        return restored.equals(lines) ? lines : noteDots(restored, forgiven);
    }

    /** A letter that is not ASCII is two bytes or more, and is lost for good. */
    static List<PasteLine> noteDots(List<PasteLine> lines, Set<String> forgiven) {
        lines.stream()
                .dropWhile(line -> StartLine.column(line.text()) < 0)
                .skip(1)
                .takeWhile(line -> !SUMMARY.matcher(line.text()).find() && StartLine.column(line.text()) < 0)
                .filter(line -> line.text().contains(".."))
                .findFirst()
                .ifPresent(line -> forgiven.add("The dots in " + line.quoted()
                        + " were kept, but may stand for letters that are not ASCII. A hex dump would tell."));
        return lines;
    }

    private static List<PasteLine> withoutPacketHeaders(List<PasteLine> lines) {
        int summary = -MOST_HEADER_LINES - 1;
        boolean verbose = false;
        for (int at = 0, tries = 0; at + 1 < lines.size() && tries < MOST_TRIES; at++) {
            String text = lines.get(at).text();
            if (SUMMARY.matcher(text).find()) {
                summary = at;
                verbose = lines.get(at + 1).text().startsWith("\t");
            } else if (verbose && text.startsWith("\t")) {
                // With -v as well, a copy comes first, which may be cut short.
                summary = at;
            } else if (text.contains("SIP/2.0")) {
                tries++;
                int start =
                        StartLine.inPacket(lines.subList(at, Math.min(lines.size(), at + MOST_LINES_TO_CSEQ)).stream()
                                .map(PasteLine::text)
                                .collect(Collectors.joining("\n")));
                if (start < 0 || start >= text.length()) {
                    continue;
                }
                String before = text.substring(0, start);
                if (!before.isBlank()
                        && (at - summary <= MOST_HEADER_LINES
                                || PACKET_HEADERS.matcher(before.strip()).lookingAt())) {
                    List<PasteLine> rest = new ArrayList<>(lines.subList(at, lines.size()));
                    rest.set(0, lines.get(at).with(text.substring(start)));
                    return rest;
                } else if (before.isBlank()) {
                    break;
                }
            }
        }
        return lines;
    }

    private static List<PasteLine> withoutDots(List<PasteLine> lines) {
        int start = 0;
        while (start < lines.size()
                && !DOTTED_START.matcher(lines.get(start).text()).find()) {
            start++;
        }
        // A reason phrase may end in a full stop, but then the headers below it do not.
        if (start + 2 >= lines.size()
                || !lines.subList(start, start + 3).stream()
                        .allMatch(line -> line.text().endsWith("."))) {
            return lines;
        }
        List<PasteLine> restored = new ArrayList<>(lines.subList(0, start));
        int margin =
                Math.max(0, StartLine.column(lines.get(start).withoutEnd(".").text()));
        long left = Long.MAX_VALUE;
        for (PasteLine line : lines.subList(start, lines.size())) {
            // The body's last line keeps its dot if Content-Length leaves no room for a line end.
            int length = Math.max(0, line.text().length() - margin);
            restored.add(length == left ? line : line.withoutEnd("."));
            if (left > Integer.MAX_VALUE && line.text().strip().equals(".")) {
                left = PasteBody.declaredLength(restored.subList(start, restored.size()));
            } else {
                left -= length + 1;
            }
        }
        return restored;
    }
}
