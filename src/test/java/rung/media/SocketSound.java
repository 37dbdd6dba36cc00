package rung.media;

import static rung.media.stream.EngineFixture.until;

import rung.media.codec.Coding;
import rung.testing.Events;

/** Notes as the audio socket carries them. */
final class SocketSound {
    private SocketSound() {}

    static byte[] note(int hertz, int rate, int ms) {
        return Wavs.bytes(Wavs.sine(hertz, Wavs.LEVEL, rate, ms));
    }

    /** Until the newest tenth of a second is that note, loud and unbroken. */
    static void awaitNote(Events client, int hertz, int rate) {
        int count = rate / 10;
        until(() -> {
            short[] heard = Wavs.shorts(client.sound());
            return heard.length >= count && Wavs.amplitude(Coding.last(heard, count), hertz, rate) > 0.85 * Wavs.LEVEL;
        });
    }
}
