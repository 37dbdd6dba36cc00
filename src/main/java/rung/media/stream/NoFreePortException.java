package rung.media.stream;

/** No RTP socket could be opened. The message names the setting to change. */
public final class NoFreePortException extends RuntimeException {
    private static final long serialVersionUID = 1;

    NoFreePortException(String sentence) {
        super(sentence, null, false, false);
    }
}
