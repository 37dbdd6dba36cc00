package rung.diagnosis;

import org.jspecify.annotations.Nullable;

/**
 * One thing that a flow shows.
 *
 * @param code stable, for scripts
 * @param detail what happened, in the flow's own values
 * @param advice what to try
 * @param seq the message that shows it; null where nothing was sent
 */
public record Finding(
        String code,
        Severity severity,
        String detail,
        String advice,
        @Nullable Long seq) {

    public enum Severity {
        INFO,
        WARNING,
        ERROR
    }
}
