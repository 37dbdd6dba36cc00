package rung.ladder;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import rung.diagnosis.Finding;
import rung.ladder.Ladder.Column;
import rung.ladder.Ladder.Row;
import rung.wire.WireMessage;

/**
 * A ladder as one SVG file that needs no font, script or style sheet from elsewhere. It is styled by attributes alone,
 * so it looks the same under a strict Content-Security-Policy and in tools that know no CSS.
 */
public final class SvgLadder {
    private static final String FONT = "ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace";
    private static final double COLUMN = 7.3;
    private static final int MARGIN = 20;
    private static final int LINE = 17;
    private static final int ROW = 30;
    private static final int LANE_HEAD = 40;
    private static final int LEAST_GAP = 200;
    private static final int LEAST_WIDTH = 640;
    private static final String INK = "#1f2328";
    private static final String QUIET = "#656d76";
    private static final String RULE = "#c8ced5";
    private static final String ERROR = "#c4232b";
    private static final String WARNING = "#946200";
    private static final List<String> TRANSACTIONS = List.of("#0b62c4", "#17753a", "#7a45c9", "#0c7480", "#a1480a");

    private final Ladder ladder;
    private final boolean messages;
    private final StringBuilder out = new StringBuilder();
    private final Map<String, String> colours = new HashMap<>();
    private final int[] laneX;
    private final int timeEnd;
    private final int asideX;
    private final int width;
    private int y = MARGIN;

    private SvgLadder(Ladder ladder, boolean messages) {
        this.ladder = ladder;
        this.messages = messages;
        List<Column> lanes = ladder.columns();
        int[] gaps = new int[lanes.size()];
        int timeWidth = 0;
        int asideWidth = 0;
        for (Row row : ladder.rows()) {
            int left = Math.min(row.from(), row.to());
            gaps[left] = Math.max(gaps[left], pixels(row.label()) + 48);
            timeWidth = Math.max(timeWidth, pixels(row.time()));
            asideWidth = Math.max(
                    asideWidth, pixels(row.aside()) + 24 * row.findings().size() + 8);
        }
        timeEnd = MARGIN + timeWidth;
        laneX = new int[lanes.size()];
        int right = timeEnd;
        for (int i = 0; i < laneX.length; i++) {
            int half = boxWidth(lanes.get(i)) / 2;
            laneX[i] = i == 0
                    ? Math.max(timeEnd + 20, MARGIN + half)
                    : Math.max(laneX[i - 1] + Math.max(gaps[i - 1], LEAST_GAP), right + 12 + half);
            right = laneX[i] + half;
        }
        asideX = laneX.length == 0 ? right : laneX[laneX.length - 1] + gaps[laneX.length - 1] + 16;
        int headingWidth =
                ladder.heading().stream().mapToInt(SvgLadder::pixels).max().orElse(0);
        width = Math.max(Math.max(LEAST_WIDTH, MARGIN + headingWidth), Math.max(right, asideX + asideWidth)) + MARGIN;
    }

    /** With {@code messages}, each arrow carries its message's full text as a tooltip. */
    public static String render(Ladder ladder, boolean messages) {
        SvgLadder svg = new SvgLadder(ladder, messages);
        for (String line : ladder.heading()) {
            svg.prose(MARGIN, QUIET, "", line);
        }
        svg.lanes();
        ladder.rows().forEach(svg::row);
        svg.y += ROW / 2;
        for (int i = 0; i < ladder.findings().size(); i++) {
            svg.finding(i + 1);
        }
        int height = svg.y + MARGIN;
        return format("""
                        <svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %1$d %2$d" \
                        font-family="%s" font-size="12" role="img" aria-label="SIP ladder">
                        <rect width="100%%" height="100%%" fill="#fff"/>
                        """, svg.width, height, FONT) + svg.out + "</svg>\n";
    }

    private void lanes() {
        y += LINE;
        int bottom = y + LANE_HEAD + ROW * ladder.rows().size() + ROW / 2;
        for (int i = 0; i < laneX.length; i++) {
            Column lane = ladder.columns().get(i);
            int x = laneX[i];
            int box = boxWidth(lane);
            add("<g class=\"lane\"><path d=\"M%d %dV%d\" stroke=\"%s\"/>", x, y, bottom, RULE);
            add(
                    "<rect x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\" rx=\"6\" fill=\"%s\" stroke=\"%s\"/>",
                    x - box / 2, y, box, LANE_HEAD, lane.ours() ? "#e6f1fd" : "#f6f8fa", RULE);
            String centred = " text-anchor=\"middle\"";
            text(x, y + (lane.address() == null ? 24 : 17), INK, centred + " font-weight=\"bold\"", lane.name());
            if (lane.address() != null) {
                text(x, y + 32, QUIET, centred, lane.address());
            }
            out.append("</g>\n");
        }
        y += LANE_HEAD;
    }

    private void row(Row row) {
        y += ROW;
        Arrow arrow = row.arrow();
        if (arrow == null) {
            band(row, requireNonNull(row.band()));
        } else {
            arrow(row, arrow);
        }
        text(timeEnd, y + 4, QUIET, " text-anchor=\"end\"", row.time());
        text(asideX, y + 4, QUIET, "", row.aside());
        int x = asideX + pixels(row.aside()) + 18;
        for (int number : row.findings()) {
            badge(x, y, number);
            x += 24;
        }
        out.append("</g>\n");
    }

    private void arrow(Row row, Arrow arrow) {
        WireMessage message = arrow.message();
        String colour = colour(message);
        int from = laneX[row.from()];
        int to = laneX[row.to()];
        int back = to > from ? -9 : 9;
        add(
                "<g class=\"row\" data-seq=\"%d\"%s>",
                arrow.traced().seq(), arrow.traced().retransmission() ? " opacity=\".6\"" : "");
        if (messages) {
            add("<title>%s</title>", Markup.escape(message.raw()));
        }
        add(
                "<path d=\"%s\" fill=\"none\" stroke=\"%s\" stroke-width=\"1.4\"%s/>",
                from == to ? format("M%d %dh20v12h-12", from, y - 12) : format("M%d %dH%d", from, y, to + back),
                colour,
                message.status() == null ? "" : " stroke-dasharray=\"5 3\"");
        add("<path d=\"M%d %dl%d -4v8z\" fill=\"%s\"/>", to, y, back, colour);
        label(row, y - 6, colour);
    }

    private void band(Row row, Band band) {
        String colour = switch (band.health()) {
            case GOOD -> "#17753a";
            case POOR -> WARNING;
            case NONE -> ERROR;
            case IDLE -> QUIET;
        };
        int from = laneX[row.from()];
        int to = row.from() == row.to() ? from + 40 + pixels(row.label()) : laneX[row.to()];
        int neck = to + (to > from ? -9 : 9);
        add(
                "<g class=\"band\"><path d=\"M%d %dH%dL%d %dL%d %dH%dz\" fill=\"%s\" %s/>",
                from,
                y - 11,
                neck,
                to,
                y - 1,
                neck,
                y + 9,
                from,
                colour,
                band.state().carries()
                        ? "fill-opacity=\".13\""
                        : "fill-opacity=\".03\" stroke=\"" + colour + "\" stroke-dasharray=\"2 3\"");
        label(row, y + 3, colour);
    }

    /** It stays within the first gap, so that no lane runs through it. */
    private void label(Row row, int baseline, String colour) {
        int left = Math.min(row.from(), row.to());
        int middle = row.from() == row.to()
                ? laneX[left] + 28 + pixels(row.label()) / 2
                : (laneX[left] + laneX[left + 1]) / 2;
        text(middle, baseline, colour, " text-anchor=\"middle\"", row.label());
    }

    /** A transaction's messages share a colour; only what is malformed is red. */
    private String colour(WireMessage message) {
        if (message.kind() == WireMessage.Kind.MALFORMED) {
            return ERROR;
        }
        return colours.computeIfAbsent(
                message.branch() + ("CANCEL".equals(message.method()) ? " CANCEL" : ""),
                transaction -> TRANSACTIONS.get(colours.size() % TRANSACTIONS.size()));
    }

    private void finding(int number) {
        Finding finding = ladder.findings().get(number - 1);
        int x = MARGIN + 28;
        int columns = (int) ((width - x - MARGIN) / COLUMN);
        y += LINE;
        out.append("<g class=\"finding\">");
        badge(MARGIN + 9, y + LINE - 4, number);
        prose(x, colour(finding), " font-weight=\"bold\"", Plain.title(finding));
        Plain.wrap(finding.detail(), columns).forEach(line -> prose(x, INK, "", line));
        Plain.wrap(finding.advice(), columns).forEach(line -> prose(x, QUIET, "", line));
        out.append("</g>\n");
    }

    private void badge(int x, int centreY, int number) {
        String colour = colour(ladder.findings().get(number - 1));
        add("<circle cx=\"%d\" cy=\"%d\" r=\"9\" fill=\"%s\"/>", x, centreY, colour);
        text(x, centreY + 4, "#fff", " text-anchor=\"middle\" font-weight=\"bold\"", String.valueOf(number));
    }

    private static String colour(Finding finding) {
        return switch (finding.severity()) {
            case ERROR -> ERROR;
            case WARNING -> WARNING;
            case INFO -> QUIET;
        };
    }

    private void prose(int x, String colour, String attributes, String line) {
        y += LINE;
        text(x, y, colour, attributes, line);
    }

    private void text(int x, int baseline, String colour, String attributes, String content) {
        add("<text x=\"%d\" y=\"%d\" fill=\"%s\"%s>%s</text>", x, baseline, colour, attributes, Markup.escape(content));
    }

    private void add(String template, Object... values) {
        out.append(format(template, values));
    }

    @SuppressWarnings("AnnotateFormatMethod") // That annotation is not on the class path.
    private static String format(String template, Object... values) {
        return String.format(Locale.ROOT, template, values);
    }

    private static int boxWidth(Column lane) {
        return Math.max(pixels(lane.name()), lane.address() == null ? 0 : pixels(lane.address())) + 20;
    }

    private static int pixels(String text) {
        return (int) Math.ceil(Plain.width(text) * COLUMN);
    }
}
