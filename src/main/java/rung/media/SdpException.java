package rung.media;

/** An offer or answer that cannot be used. The message is a sentence fit for the Warning of a 488. */
public final class SdpException extends Exception {
    private static final long serialVersionUID = 1;

    SdpException(String sentence) {
        super(sentence, null, false, false);
    }
}
