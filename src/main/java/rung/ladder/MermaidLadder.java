package rung.ladder;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.stream.Collectors;
import rung.diagnosis.Finding;
import rung.ladder.Ladder.Row;

/** A ladder as a Mermaid sequence diagram, for a wiki or a pull request. */
public final class MermaidLadder {
    private static final int NOTE_COLUMNS = 60;

    private MermaidLadder() {}

    public static String render(Ladder ladder) {
        StringBuilder out = new StringBuilder("sequenceDiagram\n");
        for (int i = 0; i < ladder.columns().size(); i++) {
            Ladder.Column column = ladder.columns().get(i);
            String address = column.ours() || column.address() == null ? "" : "<br/>" + escape(column.address());
            out.append("    participant L" + i + " as " + escape(column.name()) + address + "\n");
        }
        if (ladder.rows().isEmpty()) {
            return out.toString();
        }
        String note = "    Note over L0"
                + (ladder.columns().size() > 1 ? ",L" + (ladder.columns().size() - 1) : "") + ": ";
        out.append(note).append(lines(ladder.heading())).append('\n');
        for (Row row : ladder.rows()) {

            String aside = row.aside();
            out.append("    L" + row.from() + stroke(row) + "L" + row.to() + ": ")
                    .append(escape(row.time() + " " + row.label() + (aside.isEmpty() ? "" : " [" + aside + "]")))
                    .append('\n');
            row.findings().forEach(number -> out.append(note).append(finding(ladder, number)));
        }
        for (int number = 1; number <= ladder.findings().size(); number++) {
            int unplaced = number;
            if (ladder.rows().stream().noneMatch(row -> row.findings().contains(unplaced))) {
                out.append(note).append(finding(ladder, number));
            }
        }
        return out.toString();
    }

    /** Audio has an open head, or a cross where none got through. */
    private static String stroke(Row row) {
        Arrow arrow = row.arrow();
        if (arrow != null) {
            return arrow.message().status() == null ? "->>" : "-->>";
        }
        Band band = requireNonNull(row.band());
        return band.state().carries() ? "-)" : band.health() == Band.Health.IDLE ? "--)" : "--x";
    }

    private static String finding(Ladder ladder, int number) {
        Finding finding = ladder.findings().get(number - 1);
        return escape(Plain.title(finding)) + "<br/>" + lines(Plain.wrap(finding.detail(), NOTE_COLUMNS)) + "\n";
    }

    private static String lines(List<String> lines) {
        return lines.stream().map(MermaidLadder::escape).collect(Collectors.joining("<br/>"));
    }

    /** Anything that Mermaid, Markdown or HTML could take for syntax becomes a numeric entity. */
    private static String escape(String text) {
        StringBuilder out = new StringBuilder();
        Plain.line(text, Integer.MAX_VALUE).codePoints().forEach(c -> {
            if (Character.isLetterOrDigit(c) || " .,:()[]/@=+-_'?!".indexOf(c) >= 0) {
                out.appendCodePoint(c);
            } else {
                out.append('#').append(c).append(';');
            }
        });
        return out.toString();
    }
}
