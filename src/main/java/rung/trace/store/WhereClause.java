package rung.trace.store;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;
import rung.base.Problem;

/** A WHERE clause in the making. Text from a user only ever becomes a parameter. */
public final class WhereClause {
    private static final int MAX_SEARCH = 1000;

    private final StringBuilder sql = new StringBuilder("1");
    private final List<Object> parameters = new ArrayList<>();

    /** Adds the condition, with the value for each of its placeholders; or nothing if the value is null. */
    public WhereClause and(String condition, @Nullable Object value) {
        if (value != null) {
            sql.append(" AND ").append(condition);
            int placeholders = (int) condition.chars().filter(c -> c == '?').count();
            parameters.addAll(Collections.nCopies(placeholders, value));
        }
        return this;
    }

    /** The text occurs in the expression, whatever the case of its ASCII letters. */
    public WhereClause contains(String expression, @Nullable String text) {
        return and(expression + " LIKE ? ESCAPE '\\'", text == null ? null : containing("q", text));
    }

    /** The pattern for such a LIKE. {@code parameter} is what the user calls the text. */
    public static String containing(String parameter, String text) {
        if (text.length() > MAX_SEARCH) {
            throw Problem.badInput(parameter + " may have at most " + MAX_SEARCH + " characters.");
        }
        return "%" + text.replaceAll("[\\\\%_]", "\\\\$0") + "%";
    }

    public String sql() {
        return sql.toString();
    }

    /** This clause's parameters, and then the others. */
    public Object[] parameters(Object... others) {
        List<Object> all = new ArrayList<>(parameters);
        Collections.addAll(all, others);
        return all.toArray();
    }
}
