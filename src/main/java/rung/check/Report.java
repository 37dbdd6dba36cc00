package rung.check;

import java.util.List;

/** The result of a line check. {@code detail} names the first step that failed, as a problem document would. */
public record Report(String phone, boolean passed, String detail, long ms, List<Step> steps) {
    static Report of(String phone, long ms, List<Step> steps) {
        return steps.stream()
                .filter(Step::failed)
                .findFirst()
                .map(step ->
                        new Report(phone, false, "The " + step.name() + " step failed. " + step.detail(), ms, steps))
                .orElseGet(() -> new Report(phone, true, "All " + steps.size() + " steps passed.", ms, steps));
    }
}
