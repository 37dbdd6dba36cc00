package rung.media.wav;

/** A file that cannot be played. The message says what the file is. */
public final class UnsupportedAudioException extends RuntimeException {
    private static final long serialVersionUID = 1;

    UnsupportedAudioException(String sentence) {
        super(sentence);
    }
}
