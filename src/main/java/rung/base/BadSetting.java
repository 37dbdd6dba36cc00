package rung.base;

/** Ends the start with one sentence, which names the setting to change. */
public final class BadSetting extends RuntimeException {
    private static final long serialVersionUID = 1;

    public BadSetting(String sentence) {
        super(sentence);
    }
}
