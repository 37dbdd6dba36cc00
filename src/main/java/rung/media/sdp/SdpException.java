package rung.media.sdp;

/** An offer or answer that cannot be used. The message is a sentence fit for the Warning of a 488. */
public final class SdpException extends Exception {
    private static final long serialVersionUID = 1;
    private static final int LONGEST_QUOTE = 120;

    public SdpException(String sentence) {
        super(sentence, null, false, false);
    }

    /** A peer's text, made short and safe inside a quoted string of a SIP header. */
    public static String quote(String text) {
        String cut = text.length() > LONGEST_QUOTE ? text.substring(0, LONGEST_QUOTE) + "..." : text;
        return cut.replaceAll("[^ -~]|[\"\\\\]", "?");
    }
}
