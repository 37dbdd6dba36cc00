package rung.check;

import static rung.ladder.Markup.escape;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.springframework.stereotype.Component;
import rung.explain.FlowLadders;
import rung.ladder.Ladder;
import rung.ladder.TextLadder;
import rung.trace.flow.Flows;

/** Writes a line check as JUnit XML: a test case for each step, with the ladder inside each failure. */
@Component
public class JUnitReport {
    private final Flows flows;
    private final FlowLadders ladders;

    JUnitReport(Flows flows, FlowLadders ladders) {
        this.flows = flows;
        this.ladders = ladders;
    }

    /** Reads the store, so keep it off the SIP thread. */
    public String of(Report report) {
        String suite = escape("rung." + report.phone());
        List<Step> steps = report.steps();
        StringBuilder xml = new StringBuilder("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n")
                .append("<testsuite name=\"" + suite + "\" tests=\"" + steps.size() + "\"")
                .append(" failures=\"" + steps.stream().filter(Step::failed).count() + "\" errors=\"0\"")
                .append(" skipped=\"" + steps.stream().filter(Step::skipped).count() + "\"")
                .append(" time=\"" + seconds(report.ms()) + "\">\n");
        for (Step step : steps) {
            xml.append("  <testcase classname=\"" + suite + "\" name=\"" + step.name() + "\"")
                    .append(" time=\"" + seconds(step.ms()) + "\">\n    ")
                    .append(outcome(step))
                    .append("\n  </testcase>\n");
        }
        return xml.append("</testsuite>\n").toString();
    }

    private String outcome(Step step) {
        String detail = escape(step.detail());
        if (step.skipped()) {
            return "<skipped message=\"" + detail + "\"/>";
        }
        String advice = step.advice() == null ? "" : "\n" + escape(step.advice());
        if (step.passed()) {
            return "<system-out>" + detail + advice + "</system-out>";
        }
        String type =
                step.findings().isEmpty() ? step.name() : step.findings().get(0).code();
        String ladder = step.flow() == null
                ? ""
                : flows.find(step.flow())
                        .map(flow -> "\n\n"
                                + TextLadder.render(
                                        ladders.of(
                                                Map.of(flow, step.findings()), true, false, Ladder.Time.START, false),
                                        false))
                        .orElse("");
        // A ladder ends with the findings' advice.
        String text = detail + (ladder.isEmpty() || step.findings().isEmpty() ? advice : "") + escape(ladder);
        return "<failure type=\"" + type + "\" message=\"" + detail + "\">" + text + "</failure>";
    }

    private static String seconds(long ms) {
        return String.format(Locale.ROOT, "%.3f", ms / 1e3);
    }
}
