package rung.paste;

/** A paste in which no SIP message can be read. The message is a sentence that names the line. */
public final class UnreadablePasteException extends Exception {
    private static final long serialVersionUID = 1;

    UnreadablePasteException(String sentence) {
        super(sentence, null, false, false);
    }

    UnreadablePasteException(PasteLine line, String cause) {
        this("Line " + line.number() + " (" + line.quoted() + "): " + cause);
    }
}
