package rung.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.stream.IntStream;

/** Where each header and the body lie in a message or a MIME part, found in one pass that makes no strings. */
@SuppressWarnings("EnumOrdinal") // The table never leaves memory.
final class HeaderIndex {
    /** The headers whose first occurrence is remembered, because every message is asked for them. */
    enum Known {
        VIA("Via"),
        FROM("From"),
        TO("To"),
        CALL_ID("Call-ID"),
        CSEQ("CSeq"),
        CONTENT_LENGTH("Content-Length");

        final String label;

        Known(String label) {
            this.label = label;
        }
    }

    private static final Known[] KNOWN = Known.values();
    private static final int SPAN = 4;
    /** What each name of one character stands for. A name is a token, and so ASCII. */
    private static final String[] SHORT_NAMES = IntStream.range(0, 128)
            .mapToObj(letter -> Header.fullName(Character.toString(letter)))
            .toArray(String[]::new);

    private final byte[] bytes;

    /** For each known header its index plus one; then for each header the ends of its name and of its value. */
    private int[] table = new int[KNOWN.length + 12 * SPAN];

    private int count;
    private int strayLine = -1;
    private int bodyStart;

    HeaderIndex(byte[] bytes, int start, int end) {
        this.bytes = bytes;
        int at = start;
        while (at < end) {
            int newline = Syntax.find(bytes, at, end, '\n');
            int line = at;
            at = Math.min(newline + 1, end);
            if (newline == line || (newline == line + 1 && bytes[line] == '\r')) {
                break;
            }
            add(line, Syntax.trimEnd(bytes, line, newline));
        }
        bodyStart = at;
    }

    private void add(int line, int end) {
        if (count > 0 && (bytes[line] == ' ' || bytes[line] == '\t')) {
            // A folded line continues the value above it (RFC 3261 §7.3.1).
            if (end > line) {
                int slot = slot(count - 1);
                table[slot + 2] = Syntax.skipSpace(bytes, table[slot + 2], end);
                table[slot + 3] = end;
            }
            return;
        }
        int nameEnd = Syntax.skipToken(bytes, line, end);
        int colon = Syntax.skipSpace(bytes, nameEnd, end);
        if (nameEnd == line || colon == end || bytes[colon] != ':') {
            strayLine = strayLine < 0 ? line : strayLine;
            return;
        }
        int slot = slot(count++);
        if (slot + SPAN > table.length) {
            table = Arrays.copyOf(table, table.length * 2);
        }
        table[slot] = line;
        table[slot + 1] = nameEnd;
        table[slot + 2] = Syntax.skipSpace(bytes, colon + 1, end);
        table[slot + 3] = end;
        for (Known known : KNOWN) {
            if (table[known.ordinal()] == 0 && is(count - 1, known.label)) {
                table[known.ordinal()] = count;
                break;
            }
        }
    }

    private static int slot(int index) {
        return KNOWN.length + index * SPAN;
    }

    int count() {
        return count;
    }

    /** The offset of the first line that is no header, else -1. */
    int strayLine() {
        return strayLine;
    }

    int bodyStart() {
        return bodyStart;
    }

    /** The header's index, else -1. */
    int first(Known known) {
        return table[known.ordinal()] - 1;
    }

    /** The index of the next header of that full name, else -1. */
    int next(String fullName, int from) {
        for (int i = from; i < count; i++) {
            if (is(i, fullName)) {
                return i;
            }
        }
        return -1;
    }

    private boolean is(int index, String fullName) {
        int start = table[slot(index)];
        int end = table[slot(index) + 1];
        return end - start == 1
                ? SHORT_NAMES[bytes[start]].equalsIgnoreCase(fullName)
                : Syntax.spells(bytes, start, end, fullName);
    }

    int valueStart(int index) {
        return table[slot(index) + 2];
    }

    int valueEnd(int index) {
        return table[slot(index) + 3];
    }

    String name(int index) {
        int start = table[slot(index)];
        return new String(bytes, start, table[slot(index) + 1] - start, UTF_8);
    }

    String value(int index) {
        String value = new String(bytes, valueStart(index), valueEnd(index) - valueStart(index), UTF_8);
        return value.indexOf('\n') < 0 ? value : unfold(value);
    }

    private static String unfold(String value) {
        StringBuilder joined = new StringBuilder(value.length());
        for (String line : value.split("\n")) {
            if (!line.isBlank()) {
                joined.append(joined.isEmpty() ? "" : " ").append(line.strip());
            }
        }
        return joined.toString();
    }
}
