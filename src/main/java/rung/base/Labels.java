package rung.base;

import java.util.Locale;

/** Enum constants as the API, the metrics and findings spell them. */
public final class Labels {
    private Labels() {}

    /** {@code NO_ANSWER} is written {@code no-answer}. */
    public static String of(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
