package rung.paste;

/** A line of a paste, with the number that it has there, whatever was stripped from it since. */
record PasteLine(int number, String text) {
    PasteLine with(String changed) {
        return new PasteLine(number, changed);
    }

    boolean blank() {
        return text.isBlank();
    }
}
