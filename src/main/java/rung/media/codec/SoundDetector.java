package rung.media.codec;

/** Sound is a level above -45 dB of full scale for 60 ms on end; line noise and clicks are not. */
public final class SoundDetector {
    private static final long SOUND_MICROS = 60_000;

    private long loudMicros;

    /** Takes the next samples. */
    public void listen(Pcm sound) {
        loudMicros = sound.loud() ? Math.min(SOUND_MICROS, loudMicros + sound.count() * 1_000_000L / sound.rate()) : 0;
    }

    /** Whether sound is going on. */
    public boolean hears() {
        return loudMicros == SOUND_MICROS;
    }

    public void reset() {
        loudMicros = 0;
    }
}
