package rung.ladder;

/** Escapes text for XML. */
public final class Markup {
    private Markup() {}

    /** Safe as element content and inside a double-quoted attribute, whatever bytes a peer sent. */
    public static String escape(String text) {
        return Plain.text(text)
                .replace("&", "&amp;")
                .replace("<", "&lt;")
                .replace(">", "&gt;")
                .replace("\"", "&quot;");
    }
}
