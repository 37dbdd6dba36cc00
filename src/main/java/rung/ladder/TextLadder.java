package rung.ladder;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import rung.base.Hosts;
import rung.diagnosis.Finding;
import rung.ladder.Ladder.Column;
import rung.ladder.Ladder.Row;
import rung.wire.Capture;

/** A ladder in plain text, for a terminal or a ticket. */
public final class TextLadder {
    private static final int ARROW_COLUMNS = 7;
    private static final int PROSE_COLUMNS = 76;

    private final Ladder ladder;
    private final StringBuilder out = new StringBuilder();
    /** The columns between each lane's line and the next one's. */
    private final int[] gaps;

    private final int timeColumns;

    private TextLadder(Ladder ladder) {
        this.ladder = ladder;
        gaps = new int[ladder.columns().size()];
        for (int i = 0; i < gaps.length - 1; i++) {
            Column lane = ladder.columns().get(i);
            gaps[i] = Math.max(Plain.width(lane.name()), address(lane).length()) + 1;
        }
        int widestTime = 0;
        for (Row row : ladder.rows()) {
            int left = Math.min(row.from(), row.to());
            gaps[left] = Math.max(gaps[left], Plain.width(row.label()) + ARROW_COLUMNS);
            widestTime = Math.max(widestTime, row.time().length());
        }
        timeColumns = widestTime;
    }

    /** With {@code messages}, the full text of each message follows the picture. */
    public static String render(Ladder ladder, boolean messages) {
        TextLadder text = new TextLadder(ladder);
        ladder.heading().forEach(text::line);
        if (!ladder.rows().isEmpty()) {
            text.line("");
            text.laneTitles(Column::name);
            text.laneTitles(TextLadder::address);
            ladder.rows().forEach(text::arrow);
        }
        text.findings();
        if (messages) {
            ladder.rows().forEach(text::message);
        }
        return text.out.toString();
    }

    private void laneTitles(Function<Column, String> title) {
        StringBuilder line = new StringBuilder(" ".repeat(timeColumns + 2));
        for (int i = 0; i < gaps.length; i++) {
            String text = Plain.text(title.apply(ladder.columns().get(i)));
            line.append(text).append(" ".repeat(Math.max(0, gaps[i] + 1 - Plain.width(text))));
        }
        line(line.toString());
    }

    private void arrow(Row row) {
        int left = Math.min(row.from(), row.to());
        int right = Math.max(row.from(), row.to());
        String time = row.time();
        StringBuilder line = new StringBuilder(" ".repeat(timeColumns - time.length()) + time + "  ");
        for (int lane = 0; lane < gaps.length; lane++) {
            if (lane == left) {
                int columns = left == right
                        ? gaps[left]
                        : Arrays.stream(gaps, left, right).sum() + right - left - 1;
                line.append('|').append(shaft(row, columns));
            } else if (lane < left || lane >= right) {
                line.append('|').append(" ".repeat(gaps[lane]));
            }
        }
        line.append("  ").append(row.aside());
        row.findings().forEach(number -> line.append(" [").append(number).append(']'));
        line(line.toString());
    }

    private static String shaft(Row row, int columns) {
        String label = " " + row.label() + " ";
        int rest = columns - Plain.width(label) - 3;
        if (row.from() == row.to()) {
            return "<-'" + label + " ".repeat(rest);
        }
        Band band = row.band();
        String stroke = band == null ? "-" : band.state().carries() ? "=" : ".";
        return row.from() < row.to()
                ? stroke.repeat(3) + label + stroke.repeat(rest - 1) + ">"
                : "<" + stroke.repeat(2) + label + stroke.repeat(rest);
    }

    private void findings() {
        List<Finding> findings = ladder.findings();
        for (int i = 0; i < findings.size(); i++) {
            Finding finding = findings.get(i);
            line("");
            line("[" + (i + 1) + "] " + Plain.title(finding));
            for (String paragraph : List.of(finding.detail(), finding.advice())) {
                Plain.wrap(paragraph, PROSE_COLUMNS).forEach(part -> line("    " + part));
            }
        }
    }

    private void message(Row row) {
        Arrow arrow = row.arrow();
        if (arrow != null) {
            Capture capture = arrow.traced().capture();
            line("");
            line("--- " + row.time() + " " + capture.transport() + " " + Hosts.format(capture.source()) + " -> "
                    + Hosts.format(capture.destination()));
            line(Plain.text(arrow.message().raw()));
        }
    }

    private void line(String text) {
        out.append(text.stripTrailing()).append('\n');
    }

    private static String address(Column lane) {
        return Objects.requireNonNullElse(lane.address(), "");
    }
}
