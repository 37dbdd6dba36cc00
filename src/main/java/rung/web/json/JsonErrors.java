package rung.web.json;

import java.util.List;
import java.util.regex.Pattern;
import rung.base.Problem;
import tools.jackson.core.JacksonException;
import tools.jackson.core.TokenStreamLocation;
import tools.jackson.core.exc.InputCoercionException;
import tools.jackson.core.exc.StreamConstraintsException;
import tools.jackson.core.exc.UnexpectedEndOfInputException;
import tools.jackson.databind.exc.MismatchedInputException;
import tools.jackson.databind.exc.UnrecognizedPropertyException;

/** Says what is wrong with a body. Jackson's own messages quote values, which may be passwords, so none is passed on. */
final class JsonErrors {
    private static final Pattern FORM = Pattern.compile("\\s*\\w+=");

    private JsonErrors() {}

    static Problem syntax(JacksonException e, String body, int maxDepth) {
        String message = String.valueOf(e.getOriginalMessage());
        if (e instanceof StreamConstraintsException) {
            return Problem.badInput(
                    message.contains("nesting depth")
                            ? "The JSON is nested more than " + maxDepth + " levels deep (rung.limits.json-depth)."
                            : "A number or a field name in the JSON is too long.");
        }
        if (FORM.matcher(body).lookingAt()) {
            return Problem.badInput("The body is a form, not JSON: write {\"name\": \"value\"} for name=value.");
        }
        TokenStreamLocation at = e.getLocation();
        String where =
                at == null || at.getLineNr() < 1 ? "" : " at line " + at.getLineNr() + ", column " + at.getColumnNr();
        return Problem.badInput("The body is not valid JSON" + where + ": " + cause(e, message, body) + ".");
    }

    private static String cause(JacksonException e, String message, String body) {
        if (e instanceof UnexpectedEndOfInputException || message.startsWith("Unexpected end-of-input")) {
            return "it ends before every quote and bracket is closed";
        } else if (message.startsWith("Duplicate")) {
            return "a field is given twice; several values go in an array";
        } else if (message.startsWith("Trailing token")) {
            return "there is more text after the closing brace";
        } else if (message.startsWith("Illegal unquoted character")) {
            return "a line break or tab inside a string must be written \\r, \\n or \\t";
        } else if (message.contains("character escape")) {
            return "a backslash inside a string must be written \\\\";
        } else if (body.contains("“") || body.contains("”")) {
            return "it has curly quotes where JSON needs straight ones";
        } else if (message.contains("UTF-8")) {
            return "it is not UTF-8";
        } else if (message.contains("expecting comma")) {
            return "a comma is missing, or a quote inside a string is not written \\\"";
        } else if (message.contains("expecting a colon")) {
            return "a colon is missing after the field's name";
        } else if (message.startsWith("Unexpected character ('}'") || message.startsWith("Unexpected character (']'")) {
            return "a value is missing, or a comma stands before the closing bracket";
        }
        return "names and strings need double quotes, which a shell removes unless the body is in single quotes";
    }

    static Problem binding(JacksonException e) {
        if (e.getCause() instanceof Problem problem) {
            return problem;
        }
        String field = "\"" + Names.shown(path(e)) + "\"";
        if (e instanceof UnrecognizedPropertyException unknown) {
            List<String> known = unknown.getKnownPropertyIds() == null
                    ? List.of()
                    : unknown.getKnownPropertyIds().stream()
                            .map(String::valueOf)
                            .sorted()
                            .toList();
            return Problem.badInput("Unknown field " + field + ". "
                    + Names.nearest(unknown.getPropertyName(), known)
                            .map(name -> "Did you mean \"" + name + "\"? The fields are " + String.join(", ", known))
                            .orElse("This command takes no fields")
                    + ".");
        }
        if (e instanceof InputCoercionException) {
            return Problem.badInput("The number in the field " + field + " is out of range.");
        }
        if (e instanceof MismatchedInputException mismatch && mismatch.getTargetType() != null) {
            return Problem.badInput(
                    "The field " + field + " must be " + Names.expected(mismatch.getTargetType()) + ".");
        }
        return Problem.badInput("The field " + field + " has a value that it cannot take.");
    }

    private static String path(JacksonException e) {
        StringBuilder path = new StringBuilder();
        for (JacksonException.Reference step : e.getPath()) {
            if (step.getPropertyName() != null) {
                path.append(path.isEmpty() ? "" : ".").append(step.getPropertyName());
            } else if (step.getIndex() >= 0) {
                path.append('[').append(step.getIndex()).append(']');
            }
        }
        return path.toString();
    }
}
