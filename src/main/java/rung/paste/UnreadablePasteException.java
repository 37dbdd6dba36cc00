package rung.paste;

/** A paste in which no SIP message can be read. The message is a sentence that names the line. */
public final class UnreadablePasteException extends Exception {
    private static final long serialVersionUID = 1;
    private static final int SHOWN_LENGTH = 80;

    UnreadablePasteException(String sentence) {
        super(sentence, null, false, false);
    }

    UnreadablePasteException(PasteLine line, String cause) {
        this("Line " + line.number() + " (\"" + shown(line.text().strip()) + "\"): " + cause);
    }

    private static String shown(String text) {
        String start = text.length() > SHOWN_LENGTH ? text.substring(0, SHOWN_LENGTH) + "..." : text;
        return start.replaceAll("\\p{Cc}", "?");
    }
}
