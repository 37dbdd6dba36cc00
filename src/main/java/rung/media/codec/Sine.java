package rung.media.codec;

/** Makes sine tones. */
public final class Sine {
    private Sine() {}

    /** Adds a note to the first {@code ms} of the sound, as it is {@code elapsedMs} after it began. */
    public static void add(Pcm sound, int hertz, int level, int elapsedMs, int ms) {
        int perMs = sound.rate() / 1000;
        short[] samples = sound.samples();
        for (int i = 0; i < Math.min(sound.count(), ms * perMs); i++) {
            double angle = 2 * Math.PI * hertz * (elapsedMs * perMs + i) / sound.rate();
            samples[i] = Pcm.saturate(samples[i] + (int) Math.round(level * Math.sin(angle)));
        }
    }
}
