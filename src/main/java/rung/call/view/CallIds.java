package rung.call.view;

import java.util.regex.Pattern;

/** A call's id is "c" and a number that rises with each call. */
public final class CallIds {
    private static final Pattern FORM = Pattern.compile("c[1-9][0-9]{0,17}");

    private CallIds() {}

    public static String format(long number) {
        return "c" + number;
    }

    /** Zero, which no call has, if the text is not an id. */
    public static long number(String id) {
        return FORM.matcher(id).matches() ? Long.parseLong(id, 1, id.length(), 10) : 0;
    }
}
