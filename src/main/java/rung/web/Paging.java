package rung.web;

import org.jspecify.annotations.Nullable;
import rung.base.Problem;

/** The size of a page of a list. */
final class Paging {
    private static final int DEFAULT = 100;
    private static final int MAX = 1000;

    private Paging() {}

    /** Checks the {@code limit} parameter, which may be absent. */
    static int limit(@Nullable Integer asked) {
        if (asked == null) {
            return DEFAULT;
        }
        if (asked < 1 || asked > MAX) {
            throw Problem.badInput("The parameter \"limit\" must be from 1 to " + MAX
                    + "; for more, pass each page's \"next\" as \"after\".");
        }
        return asked;
    }
}
